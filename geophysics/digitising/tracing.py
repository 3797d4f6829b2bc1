"""A whole contour from one click."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import chain

import numpy as np
import shapely

from geophysics.arrays import Complexes
from geophysics.digitising.bridging import LONG, REACH, SURE_COST, Search, is_short
from geophysics.digitising.following import (
    Pen,
    Section,
    centres,
    follow,
    is_dashed,
    nearest_line,
    pen_of,
    unit,
)
from geophysics.digitising.ink import Ink
from geophysics.digitising.lines import as_shape, simplified
from geophysics.digitising.rulers import is_frame, ruler_under

MOST_ROUNDS, ROUND_STEPS = 2000, 25  # each way; a round ends early where the line breaks
RETREATS = 4


class Stop(StrEnum):
    CLOSED = "closed"
    EDGE = "edge"  # of the scan
    FRAME = "frame"  # a straight line, with nothing beyond
    FADED = "faded"  # the ink ends
    TANGLE = "tangle"  # it runs into other ink
    FORK = "fork"  # two ways on are as likely
    ITSELF = "itself"
    TRACED = "traced"  # it meets a contour that is already traced
    LENGTH = "length"


@dataclass(frozen=True)
class Trace:
    places: Complexes  # a closed one ends where it starts
    stops: tuple[Stop, Stop]  # at its first place, and at its last


def trace(
    ink: Ink, click: complex, snap_px: float = 6, traced: Sequence[Complexes] = ()
) -> Trace | None:
    """Both ways along the line nearest to the click. None if there is no line within `snap_px`."""
    if not (ink.holds(click) and (seed := nearest_line(ink, click, snap_px))):
        return None
    others = shapely.STRtree([as_shape(each) for each in traced])
    pen = pen_of(seed, is_dashed(ink, seed))
    onward = _Walk(ink, pen, others, [_Leg(list(seed))])
    last = onward.run()
    if last is Stop.CLOSED:
        return Trace(simplified(onward.ring()), (last, last))
    back = _Walk(ink, pen, others, onward.reversed_legs())
    first = back.run()
    if first is Stop.CLOSED:
        return Trace(simplified(back.ring()), (first, first))
    return Trace(simplified(back.places()[::-1]), (first, last))


@dataclass
class _Leg:
    """An unbroken stretch, and the bridge that led to it."""

    sections: list[Section]
    bridge: Complexes = field(default_factory=lambda: np.zeros(0, complex))
    is_doubtful: bool = False  # it stays only if the line goes on from it


@dataclass
class _Walk:
    ink: Ink
    pen: Pen
    others: shapely.STRtree
    legs: list[_Leg]
    rejoined: int = 0  # of a ring: the place at which the walk met its own beginning

    def places(self) -> Complexes:
        return np.concatenate([np.r_[each.bridge, centres(each.sections)] for each in self.legs])

    def ring(self) -> Complexes:
        places = self.places()[self.rejoined :]
        return np.r_[places, places[0]]

    def reversed_legs(self) -> list[_Leg]:
        bridges = [*(each.bridge[::-1] for each in self.legs[1:]), np.zeros(0, complex)]
        legs = [_Leg(e.sections[::-1], way) for e, way in zip(self.legs, bridges, strict=True)]
        return legs[::-1]

    def run(self) -> Stop:
        path, fresh = self.places(), 0
        for _round in range(MOST_ROUNDS):
            leg = self.legs[-1]
            count = len(leg.sections)
            has_ended = self._advance(leg)
            added = centres(leg.sections[count:])
            path, fresh = np.r_[path, added], fresh + len(added)
            if fresh and (stop := self._meeting(path, fresh)):
                return stop
            fresh = 0
            if self._leaves_ruler(path):
                return Stop.FORK
            if has_ended:
                if stop := self._bridge():
                    return stop
                fresh = len(self.legs[-1].bridge) + len(self.legs[-1].sections)
                is_next = self.legs[-2] is leg
                joined = np.r_[self.legs[-1].bridge, centres(self.legs[-1].sections)]
                path = np.r_[path, joined] if is_next else self.places()
        return Stop.LENGTH

    def _advance(self, leg: _Leg) -> bool:
        """A few more steps, with the pen as it has lately been. Whether the line broke off."""
        recent = self._recent(120)
        self.pen = pen_of(recent, self.pen.is_dashed)
        heading = unit(recent[-1].centre - recent[-min(3, len(leg.sections))].centre)
        for count, section in enumerate(follow(self.ink, self.pen, recent[-1].centre, heading)):
            leg.sections.append(section)
            if count + 1 == ROUND_STEPS:
                return False
        return True

    def _leaves_ruler(self, path: Complexes) -> bool:
        """Where the walk has slipped onto a ruled line, it is taken back to where they met."""
        if len(path) < 30 or not (
            ruler := ruler_under(self.ink, self.pen, path[-25:], path[-400:])
        ):
            return False
        while len(self.legs) > 1 or len(self.legs[0].sections) > 2:
            if abs(ruler.aside_px(centres(self.legs[-1].sections[-1:]))[0]) > self.pen.width_px / 2:
                break
            self._drop(1)
        return True

    def _recent(self, count: int, legs: int | None = None) -> list[Section]:
        return list(chain(*(each.sections[-count:] for each in self.legs[:legs][-30:])))[-count:]

    def _is_short(self, leg: _Leg) -> bool:
        return is_short(leg.sections, self.pen)

    def _bridge(self) -> Stop | None:
        """Adds a leg. Short ones that led nowhere, such as the strokes of a label, are dropped."""
        is_broken = not self.pen.is_dashed and all(map(self._is_short, self.legs[-12:]))
        dead_end = self.legs[-1].sections[-1].centre
        if not self.ink.holds(dead_end, 2 * self.pen.width_px + 2):
            return Stop.EDGE
        stops: list[Stop] = []
        for kept in range(len(self.legs), max(len(self.legs) - RETREATS, 0), -1):
            line = centres(self._recent(120, kept))
            spoilt = int(len(self.legs[kept - 1].sections) > 5)  # by whatever broke the line
            line = line[: len(line) - spoilt]
            beyond_px = abs(dead_end - line[-1]) if stops else 0
            search = Search(self.ink, self.pen, line, is_broken, beyond_px)
            way, is_doubtful = search.best()
            way = way or search.round_corner()
            if way and not is_doubtful:
                sections = self.legs[kept - 1].sections
                del sections[len(sections) - spoilt :]
                self.legs[kept:] = [_Leg(way.sections, way.bridge, way.cost > 2 * SURE_COST)]
                return None
            stops.append(Stop.FORK if is_doubtful else _obstacle(search))
            if stops[-1] is Stop.FRAME or not self._is_short(self.legs[kept - 1]):
                break
        while len(stops) > 1 and self.legs[-1].is_doubtful and stops[0] is not Stop.FRAME:
            del self.legs[-1], stops[0]
        return stops[0]

    def _meeting(self, path: Complexes, fresh: int) -> Stop | None:
        """Cuts the walk where its `fresh` last places first meet itself or another contour."""
        start, near_px = len(path) - fresh, 0.6 * max(self.pen.step_px, self.pen.width_px)
        new = path[start:]
        close = np.flatnonzero(np.abs(path - new[0]) < np.abs(new - new[0]).max() + near_px)
        meets = np.abs(np.subtract.outer(new, path[close])) < near_px
        meets &= np.subtract.outer(start + np.arange(fresh), close) > 7
        points = shapely.points(new.real, new.imag)
        touching = self.others.query(points, "dwithin", 0.8 * near_px)[0]
        own = np.flatnonzero(meets.any(axis=1))
        if not len(own) and not len(touching):
            return None
        first = int(min([*own, *touching]))
        stop = Stop.TRACED
        if first in own:
            self.rejoined = met = int(close[meets[first].argmax()])
            is_alike = (
                (path[met + 1] - path[met]) / unit(new[first] - path[start + first - 1])
            ).real
            is_figure = np.abs(path[met:] - path[met]).max() < LONG * self.pen.width_px
            is_start = met < (4 if is_figure else REACH)
            stop = Stop.CLOSED if is_start and is_alike > 0 else Stop.ITSELF
        self._drop(fresh - first)
        while stop is Stop.ITSELF and len(self.legs) > 1 and self._is_short(self.legs[-1]):
            self.legs.pop()  # round a figure
            stop = Stop.ITSELF if self._is_short(self.legs[-1]) else Stop.TANGLE
        return stop

    def _drop(self, count: int) -> None:
        sections = self.legs[-1].sections
        del sections[max(len(sections) - count, 0) :]
        if len(sections) < 2 and len(self.legs) > 1:
            self.legs.pop()


def _obstacle(search: Search) -> Stop:
    if ruler := search.ruler_ahead:
        return Stop.FRAME if is_frame(search.ink, search.pen, ruler, search.line) else Stop.TANGLE
    is_beyond = np.abs(search.ink_ahead - search.line[-1]) > 2.5 * search.pen.width_px
    return Stop.TANGLE if is_beyond.any() else Stop.FADED
