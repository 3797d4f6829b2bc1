"""What the catalogues say of a campaign, or of a theme as a whole, whatever the standard."""

import math
import uuid
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple, Self

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from catalogue.metadata.addresses import Addresses
from catalogue.metadata.parties import Parties
from downloads.registry import FORMATS
from themes.campaigns.licences import Licence
from themes.doi import doi_url
from themes.models import Dataset
from themes.site import current_site
from themes.theme import Theme

BOX_DECIMALS = 5  # about a metre
# Catalogues list these. The campaign's page has the rest.
MAIN_FORMATS = {"gpkg": "GeoPackage", "csv": "CSV", "tif": "GeoTIFF", "native.zip": "SIGEOF (ZIP)"}


class Box(NamedTuple):
    """In WGS 84. Across the antimeridian, `east` is beyond 180°."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, extent: Sequence[float]) -> Self:
        scale = 10**BOX_DECIMALS
        west, south, east, north = (round(each * scale, 4) for each in extent)
        edges = (math.floor(west), math.floor(south), math.ceil(east), math.ceil(north))
        return cls(*(each / scale for each in edges))

    @property
    def wrapped(self) -> "Box":
        """Within ±180°, so that across the antimeridian `east` is less than `west`."""
        if self.east - self.west >= 360:
            return self._replace(west=-180.0, east=180.0)
        west, east = (round(each - 360, BOX_DECIMALS) if each > 180 else each for each in self[::2])
        return self._replace(west=west, east=east)

    @property
    def ring(self) -> list[tuple[float, float]]:
        """Anticlockwise from the south-west, which is how QGIS finds the corners."""
        west, south, east, north = self
        return [(west, south), (east, south), (east, north), (west, north), (west, south)]


@dataclass(frozen=True)
class Creator:
    name: str
    affiliation: str = ""
    orcid: str = ""
    is_person: bool = False

    @property
    def orcid_url(self) -> str:
        return self.orcid and f"https://orcid.org/{self.orcid}"

    @property
    def family_and_given(self) -> tuple[str, str] | None:
        """Only a comma says where a person's surnames end."""
        family, _comma, given = (each.strip() for each in self.name.partition(","))
        return (family, given) if self.is_person and family and given else None


class Link(NamedTuple):
    url: str
    title: str


class Download(NamedTuple):
    theme: Theme
    suffix: str
    url: str
    is_direct: bool  # over the theme's limit, `url` is the page that queues an export

    @property
    def media_type(self) -> str:
        return FORMATS[self.suffix].media_type.partition(";")[0]

    @property
    def link_type(self) -> str:
        return self.media_type if self.is_direct else "text/html"

    @property
    def title(self) -> str:
        return f"{self.theme.title}: {MAIN_FORMATS.get(self.suffix, self.suffix)}"


@dataclass(frozen=True, kw_only=True)
class Description:
    """What nobody has stated is empty. Texts hold only characters that XML allows."""

    addresses: Addresses
    idtr: int | None  # None for a theme
    url: str  # it is also the identifier
    title: str
    language: str
    parties: Parties
    counts: Mapping[Theme, int]
    box: Box
    epsgs: Sequence[int]
    issued: datetime  # when it first became public
    revised: datetime  # when its data last changed
    modified: datetime  # when anything here last changed
    warnings: Mapping[str, Sequence[str]]  # those of its datasets, by language
    is_synthetic: bool
    is_in_spain: bool = False
    version: int = 0
    report_title: str = ""
    abstract: str = ""
    lineage: str = ""
    keywords: Sequence[str] = ()
    creators: Sequence[Creator] = ()
    client: str = ""
    contractor: str = ""
    contact: str = ""
    year: int | None = None
    start: str = ""  # yyyy, yyyy-mm or yyyy-mm-dd
    end: str = ""
    line_spacing_m: float | None = None
    licence_text: str = ""
    licence: Licence | None = None
    doi: str = ""
    is_conformant: bool | None = None
    links: Sequence[Link] = ()
    documents: Sequence[Link] = ()

    @property
    def uuid(self) -> str:
        return uuid_of(self.url)

    @property
    def doi_url(self) -> str:
        return doi_url(self.doi)

    @property
    def wms_url(self) -> str:
        """A campaign's service shows only its own records."""
        return self.addresses.wms + ("" if self.idtr is None else f"&campaign={self.idtr}")

    @property
    def cited_title(self) -> str:
        return self.report_title or self.title

    @property
    def publisher_name(self) -> str:
        return current_site().publisher_name

    @property
    def is_high_value(self) -> bool:
        return is_high_value(self.licence)

    @property
    def period(self) -> str:
        """As an ISO 8601 interval, or one date."""
        return "/".join(dict.fromkeys(filter(None, (self.start, self.end))))

    def summary(self) -> str:
        """In the active language, from the data alone."""
        counted = (
            _("{theme}. Records: {count}.").format(theme=theme.title, count=count)
            for theme, count in self.counts.items()
        )
        return " ".join([f"{self.title.rstrip('.')}.", *counted, *self._warnings()])

    def account(self) -> str:
        """The abstract, or else the summary. Either ends with the data's warnings."""
        return "\n\n".join([self.abstract, *self._warnings()]) if self.abstract else self.summary()

    def subjects(self) -> list[str]:
        """Its keywords and, in the active language, its themes."""
        return list(dict.fromkeys([*self.keywords, *(str(each.title) for each in self.counts)]))

    def downloads(self, suffixes: Collection[str] = MAIN_FORMATS.keys()) -> Iterator[Download]:
        query = {} if self.idtr is None else {"campaign": self.idtr}
        for theme, count in self.counts.items():
            is_direct = theme.limit is None or count <= theme.limit
            page = self.url if query else self.addresses.map_of(theme)
            for suffix in (each for each in suffixes if each in theme.formats):
                file = self.addresses.route("api:download", theme.slug, suffix, **query)
                yield Download(theme, suffix, file if is_direct else page, is_direct)

    def _warnings(self) -> Sequence[str]:
        return self.warnings[(translation.get_language() or "en")[:2]]


def is_high_value(licence: Licence | None) -> bool:
    """Regulation 2023/138 asks for CC BY 4.0, or a licence no more restrictive."""
    return bool(licence and licence.is_permissive and current_site().catalogue.marks_high_value)


def warnings_of(datasets: Sequence[Dataset]) -> dict[str, list[str]]:
    found = {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            found[language] = [*dict.fromkeys(text for e in datasets for text in e.warnings)]
    return found


def uuid_of(url: str) -> str:
    return str(uuid.uuid5(uuid.NAMESPACE_URL, url))


def speaking(language: str) -> AbstractContextManager[None]:
    """Our own words follow the description's language, not the request's. English stands in."""
    return translation.override(language if language in dict(settings.LANGUAGES) else "en")
