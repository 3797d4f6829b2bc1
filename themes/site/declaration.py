from collections.abc import Mapping
from dataclasses import dataclass, field

from geodesy.territory import SPAIN, Territory
from themes.campaigns.licences import Licence

PRODUCT = "SIGEOF"


@dataclass(frozen=True)
class Publisher:
    name: str
    url: str = ""
    identifier: str = ""  # a URI, such as that of a register of public bodies
    ror: str = ""


@dataclass(frozen=True)
class Contact:
    email: str
    name: str = ""
    phone: str = ""


@dataclass(frozen=True)
class Catalogue:
    language: str = ""  # of the campaigns that name none
    licence: Licence | None = None  # of the metadata themselves
    marks_high_value: bool = True


@dataclass(frozen=True)
class Logo:
    content: bytes
    media_type: str


@dataclass(frozen=True)
class Page:
    """An address elsewhere, or the operator's own HTML."""

    url: str = ""
    html: str = ""


@dataclass(frozen=True)
class Site:
    name: str = PRODUCT
    address: str = ""  # without a final slash
    logo: Logo | None = None
    colours: Mapping[str, str] = field(default_factory=dict)
    publisher: Publisher | None = None
    contact: Contact | None = None
    catalogue: Catalogue = Catalogue()
    pages: Mapping[str, Mapping[str, Page]] = field(default_factory=dict)  # by kind and language
    territory: Territory = SPAIN
    stamp: str = ""  # changes with the file, and with those that it names

    @property
    def is_named(self) -> bool:
        return self.name != PRODUCT

    @property
    def publisher_name(self) -> str:
        """For citations. Where no organisation is named, the portal itself is the publisher."""
        return self.publisher.name if self.publisher else self.name

    @property
    def language(self) -> str:
        return self.catalogue.language or ("es" if self.territory.is_spain else "en")

    def url(self, path: str) -> str:
        """Only the path, where the public address is not known."""
        return self.address + path
