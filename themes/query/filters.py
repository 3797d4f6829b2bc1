"""The one filter: from parameters as a URL gives them to a selection."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime, time
from functools import cache
from typing import Any

from django.contrib.gis.geos import Point
from django.contrib.gis.measure import Distance
from django.db.models import F, Q, lookups
from django.utils.translation import gettext as _

from formats.text.dates import is_date, parse_date
from geodesy.territory import territory
from themes.fields import Field, Kind
from themes.history import number_as_then, turn_back
from themes.models import Dataset, Status
from themes.query import areas
from themes.query.published import Published
from themes.query.saved import SAVED, written_out
from themes.query.selection import Selection
from themes.query.text import LONGEST_SEARCH, Holds
from themes.theme import Theme
from themes.versions.lineage import followed

MAX_INTEGER = 2**63 - 1
NOT_TEXT = re.compile("[\0\ud800-\udfff]")  # PostgreSQL takes neither
COMPARISONS = {
    "": lookups.Exact,
    "__gte": lookups.GreaterThanOrEqual,
    "__lte": lookups.LessThanOrEqual,
}


class FilterError(Exception):
    """`faults` says what is wrong with each parameter."""

    def __init__(self, faults: Mapping[str, str]) -> None:
        super().__init__(" ".join(f"{name}: {fault}" for name, fault in faults.items()))
        self.faults = dict(faults)


@dataclass(frozen=True)
class Parameter:
    description: str
    example: str
    apply: Callable[[Selection, str], Selection]  # raises ValueError
    kind: Kind = Kind.TEXT
    is_list: bool = False  # of alternatives, separated by commas or given one by one


def select(
    theme: Theme, given: Iterable[tuple[str, str]] = (), published: Published | None = None
) -> Selection:
    """The public records that match every parameter. Calls for several themes share `published`."""
    known = parameters(theme)
    texts: dict[str, str] = {}
    faults: dict[str, str] = {}
    for name, text in written_out(given):
        if name not in known:
            faults[name] = _("There is no such parameter.")
        elif name in texts and not known[name].is_list:
            faults[name] = _("Give this parameter only once.")
        elif not text.strip() or NOT_TEXT.search(text):
            faults[name] = _("The value is empty or holds something that is not a character.")
        else:
            texts[name] = f"{texts[name]},{text}" if name in texts else text

    try:
        as_of = past_moment(texts.pop("as_of")) if "as_of" in texts else None
    except ValueError as error:
        raise FilterError(faults | {"as_of": str(error)}) from None
    if as_of:
        selection = _past(theme, as_of, any_version="dataset" in texts)
    else:
        selection = (published or Published.now()).selection(theme, any_version="dataset" in texts)
    # Ids are followed into the versions that the other parameters leave.
    for name, text in sorted(texts.items(), key=lambda pair: pair[0] == "ids"):
        try:
            selection = known[name].apply(selection, text)
        except ValueError as error:
            faults[name] = str(error)
    if faults:
        raise FilterError(faults)
    return replace(selection, withdrawn=_withdrawn(theme, as_of, texts)) if as_of else selection


def _withdrawn(theme: Theme, as_of: datetime, texts: Mapping[str, str]) -> tuple[Dataset, ...]:
    """Those that left a trace and that the filter would have searched. No record is looked at."""
    gone = Dataset.objects.filter(theme_slug=theme.slug, status=Status.WITHDRAWN)
    lasting = Q() if "dataset" in texts else Q(until=None) | Q(until__gt=as_of)
    datasets = tuple(gone.exclude(withdrawal={}).once_public(as_of, lasting).lean())
    turn_back((each.campaign for each in datasets), as_of)
    selection = Selection(theme, datasets)
    for name, text in texts.items():
        if selection.datasets and name != "ids":
            selection = parameters(theme)[name].apply(selection, text)
    return selection.datasets


def _past(theme: Theme, as_of: datetime, *, any_version: bool) -> Selection:
    of_theme = Dataset.objects.filter(theme_slug=theme.slug).lean()
    datasets = tuple(
        of_theme.public().once_public(as_of) if any_version else of_theme.current(as_of)
    )
    turn_back((each.campaign for each in datasets), as_of)
    number_as_then(datasets, as_of)
    return Selection(theme, datasets, as_of=as_of)


def past_moment(text: str) -> datetime:
    """A day stands for its end, and a time without a zone is UTC."""
    text = re.sub(r"(?<=:\d\d)(\.\d+)? (?=\d\d(:?\d\d)?$)", r"\1+", text.strip())  # a URL's bare +
    try:
        moment = datetime.fromisoformat(text)
        if not re.search("[Tt ]", text):
            moment = datetime.combine(moment, time.max)
        return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).astimezone(UTC)
    except (ValueError, OverflowError):
        raise ValueError(_("Give a date or a time, such as 2026-03-01T12:00Z.")) from None


def moment_in(options: Mapping[str, Any]) -> datetime | None:
    """For a route that takes `as_of` and no other filter."""
    try:
        return past_moment(options["as_of"]) if "as_of" in options else None
    except ValueError as error:
        raise FilterError({"as_of": str(error)}) from None


def select_record(theme: Theme, record_id: int, as_of: datetime | None = None) -> Selection:
    """One public record, even of a version that has been replaced. Empty if there is none."""
    if abs(record_id) > MAX_INTEGER:
        return Selection(theme, ())
    holding = Dataset.objects.public().filter(
        theme_slug=theme.slug, first_id__lte=record_id, first_id__gt=record_id - F("row_count")
    )
    datasets = tuple((holding.once_public(as_of) if as_of else holding).lean())
    if as_of:
        turn_back((each.campaign for each in datasets), as_of)
    number_as_then(datasets, as_of)
    return Selection(theme, datasets, as_of=as_of).where(Q(id=record_id))


@cache
def parameters(theme: Theme) -> dict[str, Parameter]:
    by_field = {
        field.name + suffix: _field_parameter(field, suffix)
        for field in theme.fields.values()
        for suffix in COMPARISONS
        if not (suffix and field.kind is Kind.CODES)
    }
    by_text = {
        f"{field.name}__contains": _text_parameter(field)
        for field in theme.fields.values()
        if field.kind is Kind.TEXT
    }
    return COMMON_PARAMETERS | by_field | by_text


def _number(text: str) -> float:
    try:
        if math.isfinite(number := float(text)):
            return number
    except ValueError:
        pass
    if "," in text:
        raise ValueError(_("{value!r}: give one number, with a decimal point.").format(value=text))
    raise ValueError(_("{value!r} is not a number.").format(value=text))


def _integer(text: str) -> int:
    try:
        if abs(integer := int(text)) <= MAX_INTEGER:
            return integer
    except ValueError:
        pass
    raise ValueError(_("{value!r} is not a whole number.").format(value=text))


def numbers(text: str, count: int) -> list[float]:
    parts = text.split(",")
    if len(parts) != count:
        raise ValueError(_("Give {count} numbers, separated by commas.").format(count=count))
    return [_number(part) for part in parts]


def integers(text: str) -> set[int]:
    return {_integer(part) for part in text.split(",")}


def _near(selection: Selection, text: str) -> Selection:
    lon, lat, radius_m = numbers(text, 3)
    circle = Q(geom__distance_lte=(Point(lon, lat, srid=4326), Distance(m=radius_m), "spheroid"))
    found = selection.within(areas.box_around(lon, lat, radius_m)).where(circle)
    return replace(found, near=(lon, lat))


def _ids(selection: Selection, text: str) -> Selection:
    return selection.with_ids(followed(selection.theme, integers(text), selection.datasets))


def _not_saved(_selection: Selection, _text: str) -> Selection:
    raise ValueError(_("Give one key, as a download's address has it."))


def _of_datasets(key: Callable[[Dataset], int | None]) -> Callable[[Selection, str], Selection]:
    def apply(selection: Selection, text: str) -> Selection:
        wanted = integers(text)
        return selection.among([each for each in selection.datasets if key(each) in wanted])

    return apply


def _year_bound(sign: int) -> Callable[[Selection, str], Selection]:
    def apply(selection: Selection, text: str) -> Selection:
        bound = _integer(text)
        years = ((each, each.campaign.year) for each in selection.datasets)
        return selection.among(
            [each for each, year in years if year and sign * (year - bound) >= 0]
        )

    return apply


def _field_parameter(field: Field, suffix: str) -> Parameter:
    def apply(selection: Selection, text: str) -> Selection:
        return selection.where(
            _field_condition(field, field.value(selection.datasets), suffix, text)
        )

    relation = {"": "", "__gte": ", at least", "__lte": ", at most"}[suffix]
    unit = f" ({field.unit})" if field.unit else ""
    return Parameter(f"{field.label.en}{unit}{relation}.", "", apply, field.kind)


def _text_parameter(field: Field) -> Parameter:
    def apply(selection: Selection, text: str) -> Selection:
        if len(text) > LONGEST_SEARCH:
            raise ValueError(_("Give at most {count} characters.").format(count=LONGEST_SEARCH))
        return selection.where(Q(Holds(field.value(selection.datasets), text)))

    return Parameter(
        f"{field.label.en}, holding this text whatever its case and accents.", "", apply
    )


def _field_condition(field: Field, value: Any, suffix: str, text: str) -> Q:
    comparison: Any = COMPARISONS[suffix]
    if field.kind is Kind.CODES:
        codes = integers(text.replace(";", ","))
        return Q(*(Q((f"{field.column}__regex", rf"\m{code}\M")) for code in codes))
    if field.kind is Kind.DATE:
        date = parse_date(text, "dmy") if is_date(text) else None
        if date is None:
            raise ValueError(_("{value!r} is not a date.").format(value=text))
        # A year or a month stands for all its days.
        if not suffix:
            return Q(lookups.StartsWith(value, date))
        return Q(comparison(value, (date + "-99-99")[:10] if suffix == "__lte" else date))
    read: dict[Kind, Callable[[str], Any]] = {Kind.INTEGER: _integer, Kind.NUMBER: _number}
    return Q(comparison(value, read.get(field.kind, str)(text)))


def _for_territory(spanish: dict[str, Parameter]) -> dict[str, Parameter]:
    """Elsewhere the examples are local, and only the places that the site describes are offered."""
    if (served := territory()).is_spain:
        return spanish
    west, south, east, north = served.view
    examples = {
        "bbox": f"{west},{south},{east},{north}",
        "polygon": f"POLYGON(({west} {south},{east} {south},{east} {north},{west} {south}))",
        "near": f"{(west + east) / 2:g},{(south + north) / 2:g},5000",
    }
    own = spanish | {key: replace(spanish[key], example=text) for key, text in examples.items()}
    del own["sheet200"]
    for key, places, description in (
        ("sheet", served.sheets, "The area of these map sheets, by code or name."),
        ("province", served.areas, "These administrative areas, by code or name."),
    ):
        if places:
            own[key] = replace(own[key], description=description, example=places[0].code)
        else:
            del own[key]
    return own


_IN_SPAIN = {
    "bbox": Parameter(
        "West, south, east and north, in degrees (EPSG:4326).",
        "-6.4,37.6,-6.1,37.8",
        lambda selection, text: selection.within(areas.box(*numbers(text, 4))),
    ),
    "polygon": Parameter(
        "An outline in WKT or GeoJSON, longitude first.",
        "POLYGON((-6.4 37.6,-6.1 37.6,-6.2 37.8,-6.4 37.6))",
        lambda selection, text: selection.within(areas.polygon(text)),
    ),
    "near": Parameter("Longitude, latitude and a radius in metres.", "-6.2,37.7,5000", _near),
    "sheet": Parameter(
        "The area of these 1:50,000 sheets, by full label.",
        "559,571B",
        lambda selection, text: selection.within(areas.sheets(text.split(","))),
        is_list=True,
    ),
    "sheet200": Parameter(
        "The area of these 1:200,000 sheets.",
        "48",
        lambda selection, text: selection.within(areas.sheets200(integers(text))),
        is_list=True,
    ),
    "province": Parameter(
        "These provinces, by name or INE code. The outlines are generalised.",
        "Huelva,41",
        lambda selection, text: selection.within(areas.provinces(text.split(","))),
        is_list=True,
    ),
    "campaign": Parameter(
        "These campaigns, by IDTR.", "56", _of_datasets(lambda each: each.campaign_id), is_list=True
    ),
    "dataset": Parameter(
        "These datasets, also where a later version has replaced them.",
        "7",
        _of_datasets(lambda each: each.pk),
        is_list=True,
    ),
    "year": Parameter(
        "Campaigns of these years.",
        "1996",
        _of_datasets(lambda each: each.campaign.year),
        is_list=True,
    ),
    "year__gte": Parameter(
        "Campaigns of this year or later.", "1990", _year_bound(1), Kind.INTEGER
    ),
    "year__lte": Parameter(
        "Campaigns of this year or earlier.", "1999", _year_bound(-1), Kind.INTEGER
    ),
    "ids": Parameter(
        "These records, by the ID that they have or had in any version.",
        "12,13",
        _ids,
        is_list=True,
    ),
    "as_of": Parameter(
        "The selection as it was public then: an ISO time, or a date, which stands for its end.",
        "2026-03-01T12:00:00Z",
        lambda selection, _text: selection,  # `select` starts from it
    ),
    SAVED: Parameter(
        "The key of a filter that was too long for the address that a download cites.",
        "",
        _not_saved,  # `select` writes out one that exists
    ),
}
COMMON_PARAMETERS = _for_territory(_IN_SPAIN)
