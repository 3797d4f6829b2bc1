"""Which campaigns a search of the records finds."""

from collections.abc import Mapping, Sequence

from django.conf import settings
from django.utils.translation import gettext as _

from api.ogc.common import days_of, flat_box
from catalogue.encodings.ogc_record import OPEN_END, TYPE, external_ids, interval
from catalogue.metadata.addresses import Addresses
from catalogue.metadata.campaigns import public_descriptions
from catalogue.metadata.description import Description, speaking
from formats.text.headings import heading_key
from themes.query.campaign_filter import MOST_WORDS, CampaignFilter
from themes.query.catalogue import entries
from themes.query.filters import FilterError
from themes.query.published import Published
from themes.registry import all_themes

OF_CATALOGUE = ("theme", "keyword", "licence")
PARAMETERS = ("q", "bbox", "datetime", "type", "ids", "externalIds", *OF_CATALOGUE)


def matching(options: Mapping[str, str], addresses: Addresses, published: Published) -> list[int]:
    """IDTRs, in order. An empty parameter asks for nothing. Raises FilterError."""
    given = {name: text for name, text in options.items() if text.strip()}
    found = CampaignFilter({n: given[n] for n in OF_CATALOGUE if n in given}, published).idtrs()
    if "type" in given and TYPE not in _listed(given["type"]):
        found = []
    if "ids" in given:
        wanted = set(_listed(given["ids"]))
        found = [each for each in found if str(each) in wanted]
    if "q" in given:
        worded = _with_any_term(given["q"], published)
        found = [each for each in found if each in worded]
    if "bbox" in given:
        box, listed = _box(given["bbox"]), entries(published)
        found = [each for each in found if _meets(listed[each].extent, box)]
    if given.keys() & {"datetime", "externalIds"}:
        days = days_of(given["datetime"]) if "datetime" in given else (None, None)
        ids = {each.lower() for each in _listed(given.get("externalIds", ""))}
        described = zip(found, public_descriptions(found, addresses, published), strict=True)
        found = [pk for pk, each in described if _is_during(each, *days) and _is_named(each, ids)]
    return found


def _listed(text: str) -> list[str]:
    return [each.strip() for each in text.split(",") if each.strip()]


def _with_any_term(text: str, published: Published) -> set[int]:
    """Commas part the terms. A term needs all its words, and a theme's title counts."""

    def searched(words: str) -> set[int]:
        try:
            return set(CampaignFilter({"search": words}, published).idtrs())
        except FilterError as error:
            raise FilterError({"q": error.faults["search"]}) from None

    def with_word(word: str) -> set[int]:
        key = heading_key(word)
        slugs = {slug for slug, title in titles if key and key in title}
        return searched(word) | {pk for pk, e in entries(published).items() if slugs & {*e.counts}}

    terms = [each.split() for each in _listed(text)]
    if not 0 < sum(map(len, terms)) <= MOST_WORDS:  # a pasted title, whose commas part nothing
        return searched(text)
    titles = []
    for language, _name in settings.LANGUAGES:
        with speaking(language):
            titles += [(slug, heading_key(str(e.title))) for slug, e in all_themes().items()]
    return {idtr for words in terms for idtr in set.intersection(*map(with_word, words))}


def _box(text: str) -> list[float]:
    """It may reach beyond the globe, as a map's view does."""
    try:
        box = flat_box(text)
    except ValueError as error:
        raise FilterError({"bbox": str(error)}) from None
    if box[1] > box[3]:
        raise FilterError({"bbox": _("The order is west, south, east, north.")})
    return box


def _meets(extent: Sequence[float], box: Sequence[float]) -> bool:
    west, south, east, north = box
    east += 360 * (east < west)  # across the antimeridian
    return (south <= extent[3] and extent[1] <= north) and any(
        west + turn <= extent[2] and extent[0] <= east + turn for turn in (-360, 0, 360)
    )


def _is_during(description: Description, first: str | None, last: str | None) -> bool:
    """As the standard has it, a record without a date matches any time."""
    start, end = interval(description)
    is_before = first and end != OPEN_END and end < first
    return not is_before and not (last and start != OPEN_END and start > last)


def _is_named(description: Description, ids: set[str]) -> bool:
    own = external_ids(description).items()
    return not ids or any(
        {value.lower(), f"{scheme}:{value}".lower()} & ids for scheme, value in own
    )
