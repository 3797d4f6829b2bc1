"""The public records of an area with their models, in two queries for each theme."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import shapely
from django.db.models import BinaryField, Case, F, Func, IntegerField, Q, When
from django.db.models.lookups import LessThan
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.measurements import Measurements
from geophysics.arrays import Floats
from processing.subsurface import columns
from processing.subsurface.columns import Columns
from themes.in_section import InSection
from themes.interpretation.query import preferred_of
from themes.models import Dataset, EarthModel, RecordModel
from themes.query.filters import select
from themes.query.published import Published
from themes.query.selection import Selection, centre
from themes.records.stored import StoredRecord
from themes.registry import all_themes
from themes.theme import Theme

ARRAY_HEADER_BYTES = 20
INLINE_BYTES = 2_000_000  # larger measurements are in the cache of arrays


class Owner(NamedTuple):
    """The record whose model gives a column."""

    dataset: Dataset
    id: int
    name: str
    is_automatic: bool


@dataclass
class Source:
    """A record, with no more than a section needs."""

    theme: Theme
    id: int
    dataset: Dataset
    name: str
    lon: Floats
    lat: Floats
    height_m: float | None
    text: str | None  # its measurements, if they are needed and not large
    link: RecordModel | None = None

    def measurements(self) -> Measurements:
        if self.text is not None:
            return Measurements.from_json(self.text) if self.text else Measurements()
        row = self.theme.model.from_db(None, ["id"], [self.id])
        return StoredRecord(row, self.dataset, {}).measurements

    def columns(self, count: int) -> Columns | None:
        """Of its model. A profile is cut into `count` of them."""
        assert self.link
        earth, span = self.link.model.earth, part_of(self.theme).span
        if not span:
            return columns.of_layers(earth, self.lon, self.lat)
        found = span(self.measurements(), earth, self.link.model.is_in_files)
        return columns.of_cells(earth, found, self.lon, self.lat, count)


def part_of(theme: Theme) -> InSection:
    assert theme.in_section, "see `section_themes`"
    return theme.in_section


def section_themes() -> list[Theme]:
    return [each for each in all_themes().values() if each.in_section]


def selections_of(given: Iterable[tuple[str, str]], omit: Collection[str] = ()) -> list[Selection]:
    pairs, published = list(given), Published.now()
    return [select(each, pairs, published) for each in section_themes() if each.slug not in omit]


def sources_of(selection: Selection, limit: int, remedy: str) -> list[Source]:
    theme, part = selection.theme, part_of(selection.theme)
    if not selection.datasets:
        return []
    assert theme.native, "only these records have names"
    wanted: dict[str, Any] = {
        "wkb": Func("geom", function="ST_AsBinary", output_field=BinaryField())
    }
    wanted["name_"] = theme.native.name.value(selection.datasets)
    if part.height:
        wanted["height"] = F(part.height.column)
    if part.span or part.borehole:
        size = Func("measurements", function="octet_length", output_field=IntegerField())
        wanted["text"] = Case(When(LessThan(size, INLINE_BYTES), then="measurements"))
    rows = _at_most(selection, selection.rows().values("id", "dataset_id", **wanted), limit, remedy)
    datasets = {each.pk: each for each in selection.datasets}
    rows.sort(key=lambda row: row["id"])
    shapes = shapely.from_wkb([bytes(row["wkb"]) for row in rows])
    ends = np.cumsum([0, *shapely.get_num_coordinates(shapes)]).tolist()
    lon, lat = shapely.get_coordinates(shapes).T
    return [
        Source(
            theme,
            row["id"],
            datasets[row["dataset_id"]],
            row["name_"] or "",
            lon[first:end],
            lat[first:end],
            row.get("height") or None,  # instruments write 0 for a height that they do not know
            row.get("text"),
        )
        for row, first, end in zip(rows, ends, ends[1:], strict=False)
    ]


def layered_columns(
    selection: Selection, limit: int, remedy: str, **only: Any
) -> Iterator[tuple[list[Owner], Columns]]:
    """Of thousands of soundings, with few objects for each. Models with equally many layers come
    together. `only` narrows the models."""
    theme, datasets = selection.theme, {each.pk: each for each in selection.datasets}
    if not datasets:
        return
    assert theme.native, "only these records have names"
    wanted = ("id", theme.native.name.value(selection.datasets), *(centre(theme, n) for n in "XY"))
    found = _at_most(selection, selection.rows().values_list(*wanted), limit, remedy)
    records, alike = {row[0]: row for row in found}, defaultdict(list)
    # Where most records are selected, reading the other models costs less than testing them all.
    is_most = 2 * len(records) > sum(each.row_count for each in selection.datasets)
    narrowed = replace(selection, areas=(), conditions=()) if is_most else selection
    links = preferred_of(narrowed, part_of(theme).quantity).filter(**only)
    names = (f"model__{n}" for n in ("kind", "is_fitted", "base_m", "doi_m"))
    packed = (
        Func(f"model__{n}", function="array_send", output_field=BinaryField())
        for n in ("depth_m", "values")
    )
    for row in links.values_list("record_id", "dataset_id", *names, *packed):
        if record := records.get(row[0]):
            alike[len(row[-1])].append(record + row[1:])
    for rows in alike.values():
        ids, texts, lon, lat, dataset_ids, kinds, fitted, *ends, tops, values = zip(
            *rows, strict=True
        )
        automatic = map(EarthModel.counts_as_automatic, kinds, fitted)
        owners = list(map(Owner, map(datasets.__getitem__, dataset_ids), ids, texts, automatic))
        numbers = (lon, lat, _unpacked(tops), _unpacked(values), *ends)
        yield owners, columns.of_soundings(*(np.array(each, float) for each in numbers))


def _unpacked(arrays: Sequence[bytes]) -> Floats:
    """Equally long, in PostgreSQL's binary form: a header, then a size before each number."""
    table = np.frombuffer(b"".join(arrays), np.uint8).reshape(len(arrays), -1)
    return table[:, ARRAY_HEADER_BYTES:].copy().view([("size", ">i4"), ("value", ">f8")])["value"]


def _at_most(selection: Selection, rows: Any, limit: int, remedy: str) -> list[Any]:
    if len(found := list(rows[: limit + 1])) > limit:
        message = _("{theme}: more than {limit} records lie here.")
        raise FormatError(Problem(message.format(theme=selection.theme.title, limit=limit), remedy))
    return found


def with_models(selection: Selection, sources: list[Source], **only: Any) -> list[Source]:
    """Those that have a public model of their theme's quantity. `only` narrows the models."""
    if not sources:
        return []
    datasets = tuple({each.dataset.pk: each.dataset for each in sources}.values())
    own = Selection(selection.theme, datasets, as_of=selection.as_of)
    links = preferred_of(own, part_of(selection.theme).quantity).filter(
        Q(record_id__in=[each.id for each in sources]), **only
    )
    unused = ("details", "parameters", "toggled_at", "chosen_at", "created_at")
    found = {each.record_id: each for each in links.defer(*(f"model__{n}" for n in unused))}
    return [replace(each, link=found[each.id]) for each in sources if each.id in found]
