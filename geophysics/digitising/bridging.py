"""Finding where a line goes on after a gap, a label or a crossing.

Each stretch of ink ahead has a cost: the squares of how far it lies aside, turns and differs in
pen from what the line so far leads one to expect, each over what is usual.
"""

import cmath
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from geophysics.arrays import Complexes, Floats
from geophysics.digitising.following import (
    Pen,
    Section,
    centres,
    nearest_line,
    pen_of,
    stretch_through,
    unit,
)
from geophysics.digitising.ink import Ink
from geophysics.digitising.lines import distances, spaced
from geophysics.digitising.rulers import Ruler, ruler_through, ruler_under

HIGHEST_COST = 11.0
SURE_COST = 2.5
DOUBT_COST = 1.5  # two ways that differ by less are a fork
# In widths of the pen:
REACH = 50
LONG = 9  # a shorter stretch may be part of a figure
LOOK = 16


class End(NamedTuple):
    place: complex
    heading: complex
    curvature: float  # radians a pixel
    length_px: float  # that these were measured over


@dataclass(frozen=True)
class Way:
    """A stretch that the line may go on by."""

    sections: list[Section]
    cost: float
    bridge: Complexes  # the places between the line's end and its start

    @property
    def places(self) -> Complexes:
        return centres(self.sections)


def is_short(sections: list[Section], pen: Pen) -> bool:
    """By its span, because the figure 0 is a long stroke in a small space."""
    return _span_px(centres(sections[-100:])) < LONG * pen.width_px


def _span_px(places: Complexes) -> float:
    return float(np.abs(places - places[0]).max())


def end_of(line: Complexes, pen: Pen) -> End:
    """From a parabola through the last places: as many as one fits."""
    back_px = np.r_[0, np.abs(np.diff(line[::-1][:80])).cumsum()]
    for span_px in np.array([LOOK, LOOK / 2, LOOK / 4]) * pen.width_px:
        along = -back_px[: max(np.searchsorted(back_px, span_px), 3)]
        tail = line[::-1][: len(along)]
        is_curved = len(along) > 4 and -along[-1] > 3.5 * pen.width_px
        terms = np.vander(along, 3 if is_curved else 2, increasing=True)
        fitted = np.linalg.lstsq(terms, np.c_[tail.real, tail.imag])[0] @ np.array([1, 1j])
        if np.abs(terms @ fitted - tail).std() < 0.1 + 0.03 * pen.width_px:
            break
    curvature = 2 * (fitted[2] / fitted[1]).imag if is_curved else 0.0
    return End(fitted[0], unit(fitted[1]), curvature, -along[-1])


@dataclass(frozen=True)
class Search:
    ink: Ink
    pen: Pen
    line: Complexes  # so far, with only the places that had ink
    is_broken: bool  # into short stretches only, so the next may be short too
    beyond_px: float = 0.0  # nearer stretches have been tried

    def best(self) -> tuple[Way | None, bool]:
        """The way on, and whether there is another as likely."""
        ways = (e for e in self.ways() if not (self._is_rash(e) or self._is_another_line(e)))
        if (best := next(ways, None)) is None:
            return None, False
        for other in ways:
            if other.cost > best.cost + DOUBT_COST:
                break
            if self._diverge(best, other):
                return best, True
        return best, False

    def round_corner(self) -> Way | None:
        """The one other arm, where the ink ends in a sharp bend."""
        pen, tip = self.pen, self.line[-1]
        if (np.abs(self.ink_ahead - tip) > 6.5 * pen.width_px).any():
            return None
        headings = np.exp(1j * np.linspace(0, 2 * np.pi, 90, endpoint=False))
        ring = tip + 5 * pen.width_px * headings
        dark = self.ink.at(ring)
        is_arm = (
            (dark > 0.4 * pen.darkness) & (dark >= np.roll(dark, 1)) & (dark > np.roll(dark, -1))
        )
        is_arm &= distances(ring, self.line[-30:]) > pen.width_px
        if is_arm.sum() != 1:
            return None
        place, reach_px = ring[is_arm][0], LOOK * pen.width_px
        sections = stretch_through(
            self.ink, pen, place, headings[is_arm][0], reach_px / 3, reach_px
        )
        if not sections or is_short(sections, pen) or self._unlikeness(sections) > SURE_COST:
            return None
        apex = self.ink_ahead[len(self.ink_ahead) // 2] if len(self.ink_ahead) else tip
        joint = np.linspace(apex, sections[0].centre, 9).astype(complex)
        if (self.ink.at(joint) < 0.3 * pen.darkness).any():
            return None
        way = Way(sections[1:], SURE_COST, np.array([apex]))
        return None if self._is_ruled(way) else way

    def ways(self) -> list[Way]:
        """Cheapest first."""
        end, width_px = end_of(self.line, self.pen), self.pen.width_px
        found: list[Way] = []
        seen = self.line[-12:]
        limit_px = REACH * width_px
        for distance_px, place, heading in self._inked_places(end):
            if distance_px > limit_px:
                break
            if np.abs(seen - place).min() < 0.75 * self.pen.step_px:
                continue
            behind_px = distance_px + 3 * width_px
            sections = stretch_through(
                self.ink, self.pen, place, heading, behind_px, LOOK * width_px
            )
            seen = np.r_[seen, place, centres(sections)]
            way = self._way(end, sections)
            if way and way.cost < HIGHEST_COST:
                found.append(way)
                if way.cost < SURE_COST and not self._is_ruled(way):
                    limit_px = min(limit_px, 1.3 * distance_px + 2 * width_px)
        return sorted(found, key=lambda each: each.cost)

    def _inked_places(self, end: End) -> Iterator[tuple[float, complex, complex]]:
        """The darkest places across a widening fan ahead, nearest first, with a likely heading."""
        pen = self.pen
        distances_px = np.arange(self.beyond_px + pen.step_px, REACH * pen.width_px, pen.step_px)
        for rings_px in np.array_split(distances_px, 5):
            if not len(rings_px):
                continue
            bend = np.clip(0.35 * end.curvature * rings_px, -0.7, 0.7)[:, None]
            spread = 0.45 + np.abs(bend) + pen.width_px / rings_px[:, None]
            count = int(2.5 * (spread[-1, 0] * rings_px[-1]) / pen.sample_px / 2) + 3
            angles = bend + np.minimum(spread, 1.2) * np.linspace(-1, 1, count)
            places = end.place + end.heading * rings_px[:, None] * np.exp(1j * angles)
            dark = self.ink.at(places)
            middle = dark[:, 1:-1]
            is_peak = (
                (middle > 0.4 * pen.darkness) & (middle >= dark[:, :-2]) & (middle > dark[:, 2:])
            )
            for ring, index in zip(*np.nonzero(is_peak), strict=True):
                share = rings_px[ring] / (rings_px[ring] + 4 * pen.width_px)
                turn = (1 - share) * 2 * bend[ring, 0] + share * 1.7 * angles[ring, index + 1]
                heading = end.heading * cmath.exp(1j * turn)
                yield float(rings_px[ring]), complex(places[ring, index + 1]), heading

    def _way(self, end: End, sections: list[Section]) -> Way | None:
        pen, width_px = self.pen, self.pen.width_px
        if len(sections) < 2:
            return None
        ahead = (centres(sections) - end.place) / end.heading
        if ahead[0].real < 0.5 * pen.step_px:
            if np.abs(ahead).min() > max(pen.step_px, 0.7 * width_px):
                return None  # it passes by
            nearest = int(np.abs(ahead).argmin())
            sections = sections[nearest + 1 + (ahead[nearest].real < 0) :]
        elif len(sections) > 5:
            sections = sections[1:]  # what broke the line also bends its first section
        if len(sections) < 2 or abs(sections[0].centre - end.place) < self.beyond_px:
            return None
        places = centres(sections)
        start = end_of(places[::-1], pen)
        gap_px, length_px = abs(start.place - end.place), _span_px(places)
        chord = unit(start.place - end.place)
        leaving, arriving = cmath.phase(chord / end.heading), cmath.phase(-start.heading / chord)
        if max(abs(leaving), abs(arriving)) > 1.3:
            return None
        # A short stretch says little of its own heading, so the line's own bend stands in.
        blur = min(0.35 * width_px / start.length_px, 0.5) + 0.25 * width_px / max(end.length_px, 1)
        weights = np.array([end.length_px, start.length_px]) ** 2
        bend = gap_px * np.average([end.curvature, -start.curvature], weights=weights)
        turn = leaving + arriving
        unforeseen = abs(turn - np.clip(turn, *sorted([0.5 * bend, 1.3 * bend])))
        usual_turn = 0.1 + blur + 0.008 * gap_px / width_px + 0.2 * abs(bend)
        aside_px = gap_px * np.sin((leaving - arriving) / 2)
        usual_px = 0.3 + 0.2 * width_px + gap_px * (0.035 + 0.3 * blur + 0.1 * abs(turn))
        cost = (unforeseen / usual_turn) ** 2 + (aside_px / usual_px) ** 2 + turn**2
        cost += 4 * gap_px / (REACH * width_px) + self._unlikeness(sections)
        if (shortness := 1 - length_px / (LONG * width_px)) > 0:
            is_small_gap = gap_px < 7 * width_px
            cost += shortness * ((0 if is_small_gap else 3) if self.is_broken else 5)
            cost += (start.curvature + end.curvature) ** 2 * length_px**2 * 4
            if not (is_small_gap or self.is_broken):
                cost += 6 * shortness
        return Way(sections, float(cost), _bridge(end, start, pen.step_px))

    def _unlikeness(self, sections: list[Section]) -> float:
        pen, other = self.pen, pen_of(sections)
        wider = (other.width_px - pen.width_px) / (0.2 + 0.12 * pen.width_px)
        darker = np.log(other.darkness / pen.darkness) / 0.3
        tinted = np.abs(self._tint(centres(sections)) - self._tint(self.line[-16:])).sum() / 0.12
        return float(wider**2 + darker**2 + tinted**2)

    def _tint(self, places: Complexes) -> Floats:
        aside = 1j * unit(places[-1] - places[0]) * (self.pen.width_px + 2)
        sampled = places[:: max(len(places) // 5, 1)]
        return np.asarray(np.median([self.ink.tint(each, aside) for each in sampled], axis=0))

    def _is_rash(self, way: Way) -> bool:
        """A leap over lines like this one or over much bare paper, on little evidence."""
        if len(way.bridge) < LONG:
            return False
        if self.beyond_px and way.cost > 0.6 * HIGHEST_COST:
            return True
        bridge = way.bridge
        dark = self.ink.at(bridge) > 0.5 * self.pen.darkness
        crossed = 0
        for index in np.flatnonzero(dark[1:-1] & ~dark[:-2]) + 1:
            met = nearest_line(self.ink, bridge[index], 1)
            crossed += bool(met) and self._goes_on(met) and self._unlikeness(met) < 2
        aside = 1j * unit(bridge[-1] - bridge[0]) * self.pen.width_px * np.arange(-3, 3.1, 0.5)
        is_bare = self.ink.at(np.add.outer(bridge, aside)).max(axis=1) < 0.25 * self.pen.darkness
        return bool(way.cost + 3.5 * crossed + is_bare.sum() / 6 > HIGHEST_COST)

    def _goes_on(self, sections: list[Section]) -> bool:
        middle, reach_px = len(sections) // 2, LONG * self.pen.width_px
        place, before = sections[middle].centre, sections[middle - 1].centre
        whole = stretch_through(self.ink, self.pen, place, unit(place - before), reach_px, reach_px)
        return bool(whole) and not is_short(whole, self.pen)

    def _is_another_line(self, way: Way) -> bool:
        """Whether the stretch is better explained by some other ink behind it."""
        if self._is_ruled(way) or self._shuns_ruler(way):
            return True
        if way.cost < SURE_COST or len(way.sections) < 4:
            return False
        back = Search(
            self.ink, pen_of(way.sections, self.pen.is_dashed), way.places[::-1], self.is_broken
        ).ways()
        if not back or back[0].cost > way.cost - DOUBT_COST:
            return False
        own = spaced(np.r_[self.line[-100:], way.bridge, way.places], self.pen.step_px)
        apart_px = distances(back[0].places, own)
        return bool(
            np.median(apart_px) > 1.2 * self.pen.width_px + 1 and not self._is_glyph(back[0])
        )

    def _is_glyph(self, way: Way) -> bool:
        return not self.is_broken and is_short(way.sections, self.pen)

    def _is_ruled(self, way: Way) -> bool:
        """Part of a straight line, such as a graticule, that was there before this one came."""
        return bool(ruler_under(self.ink, pen_of(way.sections), way.places, self.line))

    @cached_property
    def ink_ahead(self) -> Complexes:
        end = end_of(self.line, self.pen)
        ahead = end.place + end.heading * self.pen.width_px * np.arange(1, 7.1, 0.5)
        return np.asarray(ahead[self.ink.at(ahead) > 0.4 * self.pen.darkness])

    @cached_property
    def ruler_ahead(self) -> Ruler | None:
        headings = np.exp(1j * np.linspace(0, np.pi, 150, endpoint=False))
        return ruler_through(self.ink, self.pen, self.ink_ahead, headings, self.line)

    def _shuns_ruler(self, way: Way) -> bool:
        """A line that has run into a ruled one goes on beyond it, unless it only grazes it."""
        if way.cost < SURE_COST and len(way.bridge) < 8:
            return False
        if not (ruler := self.ruler_ahead):
            return False
        is_on_ink = (self.ink.at(way.bridge) > 0.4 * self.pen.darkness).all()
        if self._is_glyph(way) and len(way.bridge) > 6 and not is_on_ink:
            return True  # such as a figure in the margin
        side = np.sign(ruler.aside_px(self.line[-12:]).mean())
        beyond_px = -side * ruler.aside_px(way.places)
        if np.abs(beyond_px).max() < 0.7 * self.pen.width_px:
            return True
        return bool(beyond_px[-1] < 0 and not is_on_ink)

    def _diverge(self, one: Way, other: Way) -> bool:
        """Side by side, and not one after the other."""
        if self._is_glyph(other) and not self._is_glyph(one):
            return False
        first, second = (np.abs(each.places - self.line[-1]) for each in (one, other))
        beside = other.places[(second > first.min()) & (second < first.max())]
        return len(beside) > 1 and distances(beside, one.places).max() > 1.2 * self.pen.width_px


def _bridge(end: End, start: End, step_px: float) -> Complexes:
    """A cubic that leaves and arrives as the two ends head."""
    gap_px = abs(start.place - end.place)
    t = np.linspace(0, 1, int(gap_px / step_px) + 2)[1:-1]
    leaving, arriving = (
        end.place + end.heading * gap_px / 3,
        start.place + start.heading * gap_px / 3,
    )
    return np.asarray(
        (1 - t) ** 3 * end.place
        + 3 * t * (1 - t) * ((1 - t) * leaving + t * arriving)
        + t**3 * start.place
    )
