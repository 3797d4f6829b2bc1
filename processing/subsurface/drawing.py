"""The layout of a section: traces above, then items by elevation, then those with no height."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from geophysics.arrays import Floats
from processing.subsurface import marks
from processing.subsurface.colours import Ends, round_steps
from processing.subsurface.legend import legend
from processing.subsurface.marks import Frame, Keys, number
from processing.subsurface.section import DEM, Item, Section
from processing.subsurface.sheet import FAINT, INK, MUTED, Box, Group, Line, Shape, Sheet, Text
from themes.in_section import Trace

LEFT_PX, RIGHT_PX, TITLE_PX, AXIS_PX = 58, 62, 26, 32
TRACE_PX, LABELS_PX, LEAST_PANEL_PX = 52, 62, 130
COLUMN_PX = (15, 12, 9, 7, 5, 4, 3, 2)
COLUMN_SHIFT_PX, LABEL_SHIFT_PX = 16, 120  # at most, from the true place
LABEL_STEP_PX, LABEL_TEXT_PX = 20, 9
LONGEST_NAME = 14
USUAL_DEPTH_M, DEPTH_MARGIN = 100, 1.15
BRIDGED_STEPS = 3  # a trace is broken where its points are further apart
GROUND_COLOUR = "#7a3e12"


@dataclass(frozen=True)
class Look:
    width_px: float
    height_px: float  # it grows where the panels need more
    depth_m: float | None = None
    ends: Ends = (None, None)  # of the colour scale
    site: str = ""  # for a file, whose links must be whole
    address: str = ""  # of the section on the map; a file also has a title and the warnings


def usual_depth_m(items: Sequence[Item]) -> float:
    """By the median, so that one deep sounding does not flatten the rest."""
    reaches_m = [each.reach_m for each in items if each.reach_m > 0] or [USUAL_DEPTH_M]
    return float(f"{DEPTH_MARGIN * np.median(reaches_m):.2g}")


def draw(section: Section, look: Look) -> Sheet:
    length_m, right = section.route.length_m, look.width_px - RIGHT_PX
    depth_m = look.depth_m or usual_depth_m(section.items)
    keys, panels = Keys.of(section.items, depth_m, look.ends), _panels(section)
    key, key_px = legend(section, keys, _notes(section, look, depth_m), LEFT_PX, look.width_px - 8)
    title, y = _title(section), TITLE_PX if look.address else 6.0
    groups = [Group(shapes=[Text(LEFT_PX, 17, title, size=13)] * bool(look.address))]
    for theme, trace in section.traces:
        box = Box(LEFT_PX, y, right, y := y + TRACE_PX * (1 + bool(look.address)))
        groups.append(Group(shapes=[*_trace(trace, theme.symbol.colour, box, length_m)]))
    room_px = (look.height_px - y - AXIS_PX - key_px) / len(panels) - LABELS_PX
    for by_depth, items in panels:
        box = Box(LEFT_PX, y + LABELS_PX, right, y := y + LABELS_PX + max(room_px, LEAST_PANEL_PX))
        ground = None if by_depth else section.ground
        heights_m = np.concatenate(
            [[0.0] * by_depth, *(each.ground_m for each in items if each.ground_m is not None)]
        )
        if ground is not None:
            heights_m = np.append(heights_m, ground[~np.isnan(ground[:, 1]), 1])
        low, high = heights_m.min() - depth_m, heights_m.max()
        frame = Frame(box, length_m, low, high + 0.03 * (high - low))
        groups.append(Group(shapes=[*_panel(frame, section, by_depth, items)]))
        groups += _items(frame, items, keys, look.site)
        if ground is not None:
            line = marks.lines(frame.x(ground[:, 0]), frame.y(ground[:, 1]), GROUND_COLOUR)
            groups.append(Group(shapes=[*line]))
    groups.append(
        Group(
            shapes=[
                *_distances(frame, section.route.bends_m),
                *(_lowered(e, y + AXIS_PX) for e in key),
            ]
        )
    )
    return Sheet(title, look.width_px, y + AXIS_PX + key_px, groups)


def describe(item: Item) -> str:
    source, n = item.source, item.nearest
    place = _("at {distance} m, {offset} m from the line").format(
        distance=number(item.distance_m[n], 0), offset=number(abs(item.offset_m[n]), 0)
    )
    parts = [source.name, str(source.theme.title), place]
    if link := source.link:
        parts.append(link.model.kind_label)
        parts += [_("Poor fit")] * link.model.is_poor
        parts += [_("Made for earlier readings")] * link.is_stale
    parts += [_("Height from the DEM")] * (item.height_from == DEM)
    return " · ".join(parts)


def _title(section: Section) -> str:
    text = _("Section of {length} m, with what lies within {width} m of it")
    return text.format(
        length=number(section.route.length_m, 0), width=number(section.half_width_m, 0)
    )


def _panels(section: Section) -> list[tuple[bool, list[Item]]]:
    """Whether each is by depth, and its items. Crossings go in the first."""
    placed = [each for each in section.items if each.ground_m is not None]
    apart = [e for e in section.items if e.ground_m is None and e.kind != "crossing"]
    panels = [(False, placed)] * bool(placed or (section.ground is not None and not apart))
    panels += [(True, apart)] * bool(apart or not panels)
    panels[0][1].extend(each for each in section.items if each.kind == "crossing")
    return panels


def _notes(section: Section, look: Look, depth_m: float) -> list[str]:
    notes = [_("Each name is followed by the distance from the line.")] * bool(section.items)
    if deeper := sum(each.reach_m > depth_m for each in section.items):
        text = _("Items that reach deeper than {depth} m: {count}.")
        notes.append(text.format(depth=number(depth_m), count=deeper))
    if section.as_of:
        notes.append(_("As it was public on {time} UTC.").format(time=f"{section.as_of:%F %R}"))
    if not look.address:
        return [" ".join(notes)]
    campaigns = {e.source.dataset.campaign_id: e.source.dataset.campaign for e in section.items}
    credits = "; ".join(
        ", ".join(filter(None, [f"{each.name} ({idtr})", each.licence]))
        for idtr, each in sorted(campaigns.items())
    )
    sources = [_("Campaigns: {names}.").format(names=credits)] * bool(credits)
    return [" ".join(notes), *section.warnings, *sources, look.address]


def _trace(trace: Trace, colour: str, box: Box, length_m: float) -> Iterator[Shape]:
    low, high = np.nanmin(trace.values), np.nanmax(trace.values)
    margin = 0.12 * (high - low) or 1
    frame = Frame(box, length_m, low - margin, high + margin)
    yield from _levels(frame, trace.unit, 1, 17)
    x, y = frame.x(trace.distance_m), frame.y(trace.values)
    known = np.flatnonzero(~np.isnan(y))
    gaps = np.flatnonzero(np.diff(known) > BRIDGED_STEPS) + 1
    yield from marks.lines(
        x[np.insert(known, gaps, 0)], np.insert(y[known], gaps, np.nan), colour, 1.4
    )
    yield from (
        Box(a - 1.3, b - 1.3, a + 1.3, b + 1.3, colour)
        for a, b in zip(x, y, strict=True)
        if not np.isnan(b)
    )
    yield Text(box.right + 5, box.top + 12, trace.label, colour=colour)


def _levels(frame: Frame, label: str, sign: int, step_px: float) -> Iterator[Shape]:
    left, top, right, bottom = frame.box[:4]
    for value in round_steps(frame.low, frame.high, (bottom - top) / step_px):
        y = float(frame.y(value))
        yield Line([(left, y), (right, y)], FAINT, 0.6)
        yield Text(left - 4, y + 3.5, number(sign * value), "end")
    yield frame.box._replace(stroke=MUTED)
    yield Text(14, (top + bottom) / 2, label, "middle", angle_deg=90)


def _panel(frame: Frame, section: Section, by_depth: bool, items: list[Item]) -> Iterator[Shape]:
    left, top, right, bottom = frame.box[:4]
    yield from _levels(
        frame, f"{_('Depth') if by_depth else _('Elevation')} (m)", 1 - 2 * by_depth, 24
    )
    for x in frame.x(section.route.bends_m[1:-1]).tolist():
        yield Line([(x, top), (x, bottom)], MUTED, 0.6, is_dashed=True)
    stretch = (bottom - top) / (frame.high - frame.low) / ((right - left) / frame.length_m)
    yield Text(right + 5, bottom - 16, _("Vertical"), colour=MUTED)
    yield Text(right + 5, bottom - 4, f"× {number(float(f'{stretch:.2g}'))}", colour=MUTED)
    if by_depth and any(each.kind != "crossing" for each in items):
        for n, word in enumerate(_("Height unknown").split()):
            yield Text(right + 3, top + 12 * n + 12, word, colour=GROUND_COLOUR, size=10)


def _distances(frame: Frame, vertices_m: Floats) -> Iterator[Shape]:
    left, _top, right, bottom = frame.box[:4]
    for distance_m in round_steps(0, frame.length_m, (right - left) / 60):
        x = float(frame.x(distance_m))
        yield Line([(x, bottom), (x, bottom + 4)], MUTED)
        if x < right - 15:
            yield Text(x, bottom + 15, number(distance_m), "middle")
    for n, x in enumerate(frame.x(vertices_m).tolist()):
        yield Text(x, bottom + 28, chr(ord("A") + n), "middle", size=12)
    yield from (Text(right + 7, bottom + 15, _("Distance")), Text(right + 9, bottom + 28, "(m)"))


def _items(frame: Frame, items: list[Item], keys: Keys, site: str) -> list[Group]:
    """Columns that would overlap are moved apart, and a line leads to each one's true place."""
    left, top, right, bottom = frame.box[:4]
    items = sorted(items, key=lambda each: each.distance_m[each.nearest])
    true_x = frame.x(np.array([each.distance_m[each.nearest] for each in items]))
    upright = [n for n, each in enumerate(items) if each.kind in ("column", "well")]
    widths = np.array([marks.width_of(items[n]) for n in upright])
    x = true_x.copy()
    x[upright], widths = _side_by_side(true_x[upright], widths, left, right)
    half = dict(zip(upright, widths / 2, strict=True))
    label_x = _apart(true_x, np.full(len(items), LABEL_STEP_PX), left, right)
    has_labels = len(items) * LABEL_STEP_PX <= right - left
    has_labels &= bool((np.abs(label_x - true_x) <= LABEL_SHIFT_PX).all())
    drawn = []
    for n, item in enumerate(items):
        source, colour = item.source, item.source.theme.symbol.colour
        group = Group(site + item.url, f"{source.theme.slug}/{source.id}", describe(item))
        ground_m = 0 if item.ground_m is None else item.ground_m[item.nearest]
        foot = top if item.kind == "crossing" else float(frame.y(ground_m))
        leader = [(label_x[n], top - 8), (true_x[n], top), (true_x[n], max(foot - 5, top))]
        group.shapes.append(Line([*leader[not has_labels :], (x[n], foot)], colour, 0.6))
        if has_labels:
            label = Text(label_x[n], top - 10, _label(item), "start", INK, LABEL_TEXT_PX, 35)
            group.shapes.append(label)
        if item.kind == "crossing":
            places = frame.x(item.distance_m).tolist()
            group.shapes += [Line([(e, top), (e, bottom)], colour, 1.6, True) for e in places]
        else:
            sides = x[n] + np.array([-half[n], half[n]]) if n in half else _sides(frame, item)
            draw_item = marks.well_marks if item.well else marks.model_marks
            group.shapes += draw_item(item, frame, sides, keys)
        drawn.append((item.kind != "profile", -abs(item.offset_m[item.nearest]), n, group))
    return [each[-1] for each in sorted(drawn)]  # profiles lie behind, and the nearest in front


def _label(item: Item) -> str:
    name, link = item.source.name, item.source.link
    name = name if len(name) <= LONGEST_NAME else f"{name[:6]}…{name[7 - LONGEST_NAME :]}"
    if link:
        name += "*" * link.model.is_automatic + "!" * (link.model.is_poor or link.is_stale)
    return f"{name} · {number(abs(item.offset_m[item.nearest]), 0)} m"


def _sides(frame: Frame, item: Item) -> Floats:
    """Halfway between a profile's columns, whose ends stay within the panel."""
    x = frame.x(item.distance_m)
    halves = np.diff(x) / 2
    sides = np.concatenate([x[:1] - halves[0], x[:-1] + halves, x[-1:] + halves[-1]])
    return sides.clip(frame.box.left, frame.box.right)


def _side_by_side(x: Floats, widths: Floats, left: float, right: float) -> tuple[Floats, Floats]:
    """Centres and widths. Crowded columns get thinner, and then overlap, rather than stray."""
    for column_px in COLUMN_PX:
        shifts = _apart(x, 1.12 * column_px * widths, left, right) - x
        if (np.abs(shifts) <= COLUMN_SHIFT_PX).all():
            break
    return x + shifts.clip(-COLUMN_SHIFT_PX, COLUMN_SHIFT_PX), column_px * widths


def _apart(x: Floats, widths: Floats, left: float, right: float) -> Floats:
    """The nearest centres, in least squares, at which things of these widths do not overlap."""
    from scipy.optimize import isotonic_regression

    if not len(x):
        return x
    packed = np.cumsum(widths) - widths / 2
    return np.asarray(isotonic_regression(x - packed).x.clip(left, right - widths.sum()) + packed)


def _lowered(shape: Shape, by: float) -> Shape:
    if isinstance(shape, Box):
        return shape._replace(top=shape.top + by, bottom=shape.bottom + by)
    if isinstance(shape, Line):
        return shape._replace(points=[(x, y + by) for x, y in shape.points])
    return shape._replace(y=shape.y + by)
