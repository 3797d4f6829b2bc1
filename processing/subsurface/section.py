"""What lies along a line: each theme's models, wells and crossings, with their heights."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np
from django.urls import reverse
from django.utils.translation import gettext as _

from formats.errors import FormatError
from geodesy.route import Route
from geophysics.arrays import Floats
from geophysics.grids import profiles
from processing.registry import all_tools
from processing.subsurface.columns import Columns
from processing.subsurface.sources import Source, part_of, sources_of, with_models
from themes.in_section import Borehole, Trace, WellCurve
from themes.query.selection import Selection
from themes.references import terrain
from themes.shared.wells.thinning import envelope
from themes.theme import Theme

MOST_SOUNDINGS, MOST_OTHERS = 2000, 300  # of each theme
PROFILE_COLUMNS, LEAST_COLUMNS = 80, 10  # fewer where it is a small part of the line
GROUND_POINTS = 400
LOG_POINTS = 400
OVERRUN_SHARE = 0.01  # of the length: a line drawn from one record to another takes in both
ACROSS_SHARE = 0.3  # a profile that the projection shortens to less than this runs across the line
DOUBTFUL_HEIGHT_M = 50
NAMED = 5
RECORD, DEM = "record", "dem"


@dataclass
class Item:
    """The arrays have an entry for each column of a model, for a well, or for each crossing."""

    source: Source
    distance_m: Floats
    offset_m: Floats  # to the right of the line
    columns: Columns | None = None
    well: Borehole | None = None
    log: WellCurve | None = None
    ground_m: Floats | None = None
    height_from: str | None = None

    @property
    def kind(self) -> str:
        if self.columns is None:
            return "well" if self.well else "crossing"
        return "profile" if len(self.distance_m) > 1 else "column"

    @property
    def nearest(self) -> int:
        """The entry that is nearest to the line, to a metre; of several, the middle one."""
        away_m = np.abs(self.offset_m)
        near = np.flatnonzero(away_m <= away_m.min() + 1)
        return int(near[len(near) // 2])

    @property
    def reach_m(self) -> float:
        if self.columns is not None:
            return float(self.columns.reach_m.max())
        return self.well.bottom_m if self.well else 0.0

    @property
    def url(self) -> str:
        return reverse("record", args=[self.source.theme.slug, self.source.id])


@dataclass
class Section:
    route: Route
    half_width_m: float
    as_of: datetime | None
    items: list[Item] = field(default_factory=list)
    traces: list[tuple[Theme, Trace]] = field(default_factory=list)
    ground: Floats | None = None  # rows of distance and height, from the DEM
    logs: list[str] = field(default_factory=list)  # the wells' curves, the commonest first
    log: str = ""
    warnings: list[str] = field(default_factory=list)

    @property
    def overrun_m(self) -> float:
        return min(self.half_width_m, OVERRUN_SHARE * self.route.length_m)

    def locate(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats, np.ndarray]:
        """Distances and offsets, and which lie in the band."""
        along_m, offset_m = self.route.locate(lon, lat)
        foot_m = along_m.clip(0, self.route.length_m)
        offset_m = np.copysign(np.hypot(offset_m, along_m - foot_m), offset_m)
        is_beside = np.abs(along_m - foot_m) <= self.overrun_m
        return foot_m, offset_m, is_beside & (np.abs(offset_m) <= self.half_width_m)


def section_along(
    selections: Sequence[Selection], route: Route, half_width_m: float | None = None, log: str = ""
) -> Section:
    half_width_m = half_width_m or profiles.usual_half_width_m(route.length_m)
    section = Section(route, half_width_m, selections[0].as_of if selections else None)
    area = route.area(half_width_m, section.overrun_m)
    for selection in selections:
        near = selection.within(area)
        if not near.datasets:
            continue
        if part_of(near.theme).trace_tool:
            _add_trace(section, selection.among(near.datasets))
        else:
            section.items += _items(section, near)
    section.items.sort(key=lambda each: each.distance_m[each.nearest])
    datasets = {each.source.dataset.pk: each.source.dataset for each in section.items}
    section.warnings += [text for each in datasets.values() for text in each.warnings]
    section.warnings = list(dict.fromkeys(section.warnings))
    _set_heights(section)
    _choose_log(section, log.upper())
    return section


def _add_trace(section: Section, selection: Selection) -> None:
    theme = selection.theme
    take = all_tools()[part_of(theme).trace_tool].trace
    assert take, "the theme names a tool that has one"
    try:
        trace = take(selection, section.route, section.half_width_m)
    except FormatError as error:  # the rest of the section is still worth having
        section.warnings.append(f"{theme.title}: {error}")
        return
    if trace:
        section.traces.append((theme, trace))
        section.warnings += trace.warnings


def _items(section: Section, selection: Selection) -> list[Item]:
    theme, part = selection.theme, part_of(selection.theme)
    limit = MOST_OTHERS if theme.is_line or part.borehole else MOST_SOUNDINGS
    sources = sources_of(selection, limit, _("Shorten the line, or narrow the band."))
    if not sources:
        return []
    if part.marks_crossings:
        met = ((each, section.route.crossings_m(each.lon, each.lat)) for each in sources)
        return [Item(each, places_m, 0 * places_m) for each, places_m in met if len(places_m)]
    if theme.is_line:
        modelled = with_models(selection, sources)
        items, lacking = list(_profiles(section, modelled)), len(sources) - len(modelled)
    else:
        items, lacking = _sites(section, selection, sources)
    if lacking:
        text = _("{theme}: records in the band with no public model: {count}.")
        if part.borehole:
            text = _("{theme}: records in the band with no log against depth: {count}.")
        section.warnings.append(text.format(theme=theme.title, count=lacking))
    return items


def _sites(section: Section, selection: Selection, sources: list[Source]) -> tuple[list[Item], int]:
    """Also how many in the band have nothing to show."""
    along_m, offset_m, inside = section.locate(*np.hstack([[e.lon, e.lat] for e in sources]))
    places = {e.id: (along_m[n : n + 1], offset_m[n : n + 1]) for n, e in enumerate(sources)}
    sources = [each for each, is_inside in zip(sources, inside, strict=True) if is_inside]
    if borehole := part_of(selection.theme).borehole:
        wells = ((each, borehole(each.measurements())) for each in sources)
        items = [Item(each, *places[each.id], well=well) for each, well in wells if well]
    else:
        modelled = with_models(selection, sources)
        items = [Item(each, *places[each.id], each.columns(1)) for each in modelled]
    return items, len(sources) - len(items)


def _profiles(section: Section, sources: list[Source]) -> Iterator[Item]:
    """The part of each that is in the band. One that runs across the line gives one column."""
    for source in sources:
        if (columns := source.columns(PROFILE_COLUMNS)) is None:
            text = _("The model of {name} does not lie under its line, and is left out.")
            section.warnings.append(text.format(name=source.name))
            continue
        along_m, offset_m, inside = section.locate(columns.lon, columns.lat)
        if not len(kept := np.flatnonzero(inside)):
            continue
        if np.ptp(along_m[kept]) < ACROSS_SHARE * np.ptp(offset_m[kept]):
            kept = kept[[np.abs(offset_m[kept]).argmin()]]
        kept = kept[np.argsort(along_m[kept], kind="stable")]
        worth = max(GROUND_POINTS * np.ptp(along_m[kept]) / section.route.length_m, LEAST_COLUMNS)
        kept = kept[np.linspace(0, len(kept) - 1, min(len(kept), round(worth))).round().astype(int)]
        yield Item(source, along_m[kept], offset_m[kept], columns[kept])


def _set_heights(section: Section) -> None:
    """The record's own height, else the DEM's where the record is. Never a neighbour's."""
    items = [each for each in section.items if each.kind != "crossing"]
    distance_m = np.linspace(0, section.route.length_m, GROUND_POINTS)
    placed = [each.source if each.columns is None else each.columns for each in items]
    places = np.hstack([section.route.at(distance_m), *([e.lon, e.lat] for e in placed)])
    ends = np.cumsum([GROUND_POINTS, *(len(each.lon) for each in placed)])
    line_m, *under = np.split(terrain.heights_m(*places), ends[:-1])
    if not np.isnan(line_m).all():
        section.ground = np.column_stack([distance_m, line_m])
    doubtful = []
    for item, dem_m in zip(items, under, strict=True):
        stated_m = item.source.height_m or (item.well and item.well.ground_m)
        own_m = np.array([stated_m or np.nan], float)
        if not stated_m and item.columns is not None:
            own_m = item.columns.ground_m
        if not np.isnan(own_m).any():
            item.ground_m, item.height_from = own_m, RECORD
            doubtful += [item.source.name] * bool(np.abs(own_m - dem_m).min() > DOUBTFUL_HEIGHT_M)
        elif not np.isnan(dem_m).any():
            item.ground_m, item.height_from = dem_m, DEM
    if doubtful:
        text = _("These records' heights differ from the DEM's by more than {limit} m: {names}.")
        names = ", ".join(doubtful[:NAMED] + ["…"] * (len(doubtful) > NAMED))
        section.warnings.append(text.format(limit=DOUBTFUL_HEIGHT_M, names=names))


def _choose_log(section: Section, wanted: str) -> None:
    wells = [(each, each.well) for each in section.items if each.well]
    counts = Counter(name for _item, well in wells for name in well.curves)
    section.logs = [name for name, _count in counts.most_common()]
    section.log = wanted or next(iter(section.logs), "")
    if wells and wanted and wanted not in counts:
        section.warnings.append(_("No well here has the log {name}.").format(name=wanted))
    for item, well in wells:
        if curve := well.curves.get(section.log):
            depth_m, values = (envelope(each, LOG_POINTS) for each in curve[:2])
            item.log = curve._replace(depth_m=depth_m, values=values)
