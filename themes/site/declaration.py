from collections.abc import Mapping
from dataclasses import dataclass, field

from geodesy.territory import SPAIN, Territory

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
    pages: Mapping[str, Mapping[str, Page]] = field(default_factory=dict)  # by kind and language
    territory: Territory = SPAIN
    stamp: str = ""  # changes with the file, and with those that it names

    @property
    def is_named(self) -> bool:
        return self.name != PRODUCT

    def url(self, path: str) -> str:
        """Only the path, where the public address is not known."""
        return self.address + path
