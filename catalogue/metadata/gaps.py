"""What a campaign still lacks, and for which standard."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from catalogue.metadata.description import Description
from catalogue.metadata.parties import DIR3, Parties
from geodesy.territory import territory
from themes.site import current_site


class Standard(Enum):
    INSPIRE = "INSPIRE"
    DCAT_AP = "DCAT-AP"
    HIGH_VALUE = "DCAT-AP HVD"
    DCAT_AP_ES = "DCAT-AP-ES"
    DATACITE = "DataCite"


@dataclass(frozen=True)
class Gap:
    name: str
    text: StrOrPromise
    standards: tuple[Standard, ...]


INSPIRE, DCAT_AP, HIGH_VALUE, DCAT_AP_ES, DATACITE = _ALL = tuple(Standard)

_OF_CAMPAIGN: dict[Gap, Callable[[Description], object]] = {
    Gap("name", _("A name"), _ALL): lambda it: it.title != f"IDTR {it.idtr}",
    Gap("abstract", _("An abstract"), (INSPIRE, DCAT_AP, HIGH_VALUE, DCAT_AP_ES)): (
        lambda it: it.abstract
    ),
    Gap("language", _("A description in Spanish"), (DCAT_AP_ES,)): lambda it: it.language == "es",
    Gap("lineage", _("A lineage"), (INSPIRE,)): lambda it: it.lineage,
    Gap("creators", _("Creators"), (DATACITE,)): lambda it: it.creators,
    Gap("licence", _("A licence"), (HIGH_VALUE, DCAT_AP_ES)): lambda it: it.licence_text,
    Gap("open-licence", _("A listed licence no stricter than CC BY 4.0"), (HIGH_VALUE,)): (
        lambda it: it.is_high_value or not it.licence_text
    ),
}
_OF_SITE: dict[Gap, Callable[[Parties], object]] = {
    Gap("publisher", _("The portal's publisher (publisher.name)"), _ALL): lambda it: it.publisher,
    Gap("contact", _("The portal's email (contact.email)"), (INSPIRE, HIGH_VALUE)): (
        lambda it: it.contact
    ),
    Gap("dir3", _("The publisher's DIR3 address (publisher.identifier)"), (DCAT_AP_ES,)): (
        lambda it: it.publisher and re.fullmatch(DIR3 + "[A-Z][A-Z0-9]{8}", it.publisher.identifier)
    ),
    Gap("catalogue-licence", _("A licence for the metadata (catalogue.licence)"), (DCAT_AP_ES,)): (
        lambda it: it.licence
    ),
}


def standards() -> list[Standard]:
    """Those that apply to this portal."""
    applies = {
        DCAT_AP_ES: territory().is_spain,
        HIGH_VALUE: current_site().catalogue.marks_high_value,
    }
    return [each for each in Standard if applies.get(each, True)]


def gaps(description: Description, standard: Standard | None = None) -> list[Gap]:
    """Its own and the portal's, for one standard or for all that apply."""
    found = [*campaign_gaps(description), *site_gaps(description.parties)]
    return [each for each in found if standard is None or standard in each.standards]


def campaign_gaps(description: Description) -> list[Gap]:
    return _applying([gap for gap, has in _OF_CAMPAIGN.items() if not has(description)])


def site_gaps(parties: Parties) -> list[Gap]:
    """What only the operator can mend, in the site's file."""
    return _applying([gap for gap, has in _OF_SITE.items() if not has(parties)])


def _applying(found: list[Gap]) -> list[Gap]:
    own = standards()
    cut = (Gap(e.name, e.text, tuple(s for s in e.standards if s in own)) for e in found)
    return [each for each in cut if each.standards]
