"""Following a line for as long as it is alone and unbroken."""

import cmath
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from geophysics.arrays import Complexes
from geophysics.digitising.ink import Ink

WIDEST_PX = 20.0
FAINTEST = 0.07
SHARPEST_TURN_RAD = 0.6  # in one step
CROSSING_STEPS, DASH_GAP_STEPS = 4, 7


class Section(NamedTuple):
    """A cut across a line."""

    centre: complex
    width_px: float  # at half its darkness
    darkness: float


@dataclass(frozen=True)
class Pen:
    """What a line was drawn with. Every length of the tracing follows from its width."""

    width_px: float
    darkness: float
    is_dashed: bool = False

    @cached_property
    def step_px(self) -> float:
        return max(2.0, 0.8 * self.width_px)

    @cached_property
    def sample_px(self) -> float:
        return max(0.5, self.width_px / 8)

    @cached_property
    def offsets(self) -> Complexes:
        """Three rows of samples across a line that runs along x."""
        count = int((1.6 * self.width_px + 2) / self.sample_px)
        across = 1j * self.sample_px * np.arange(-count, count + 1)
        return np.add.outer(self.step_px * np.array([-0.5, 0, 0.5]), across)

    def drew(self, section: Section) -> bool:
        width = self.width_px
        return (
            0.65 * width - 0.3 < section.width_px < 1.25 * width + 0.6
            and section.darkness > 0.4 * self.darkness
        )


def section_at(ink: Ink, pen: Pen, place: complex, heading: complex) -> Section | None:
    """Of the line under `place`. None where there is bare paper, or ink from side to side."""
    profile = ink.around(place, pen.offsets * heading).sum(axis=0).tolist()
    middle, near = len(profile) // 2, int(max(1.0, 0.4 * pen.width_px) / pen.sample_px)
    top = max(range(middle - near, middle + near + 1), key=profile.__getitem__)
    while 0 < top < len(profile) - 1 and max(profile[top - 1], profile[top + 1]) > profile[top]:
        top += 1 if profile[top + 1] > profile[top - 1] else -1
    darkness = profile[top] / len(pen.offsets)
    if darkness < FAINTEST:
        return None
    low, high = _edge(profile, top, -1), _edge(profile, top, 1)
    if low is None or high is None:
        return None
    aside_px = ((low + high) / 2 - middle) * pen.sample_px
    return Section(place + 1j * heading * aside_px, (high - low) * pen.sample_px, darkness)


def _edge(profile: list[float], top: int, way: int) -> float | None:
    """Where the ink falls to half, or to a clear valley before the next line."""
    half, lowest = profile[top] / 2, top
    for index in range(top + way, len(profile) if way > 0 else -1, way):
        if profile[index] < half:
            return index - way * (half - profile[index]) / (profile[index - way] - profile[index])
        if profile[index] < profile[lowest]:
            lowest = index
        elif profile[lowest] < 1.4 * half and profile[index] > profile[lowest] + 0.3 * half:
            return lowest - way / 2
    return None


def follow(ink: Ink, pen: Pen, place: complex, heading: complex) -> Iterator[Section]:
    """The sections after `place`, until one is not this pen's or the line jumps aside."""
    trail = [place - heading * pen.step_px, place]
    while True:
        section = _step(ink, pen, place, heading)
        if section is None and len(trail) > 3:  # the heading lags in a tight bend
            latest = unit(place - trail[-2])
            if abs(cmath.phase(latest / heading)) > 0.08:
                section = _step(ink, pen, place, latest * (latest / heading) ** 2)
        if section is None and len(trail) > 3:
            section = _over_crossing(ink, pen, place, unit(place - trail[-3]))
        if section is None and pen.is_dashed:
            section = _next_dash(ink, pen, place, unit(place - trail[-min(len(trail), 4)]))
        if section is None:
            return
        yield section
        heading, place = unit(section.centre - trail[-2]), section.centre
        trail = [*trail[-3:], place]


def _step(ink: Ink, pen: Pen, place: complex, heading: complex) -> Section | None:
    section = section_at(ink, pen, place + heading * pen.step_px, heading)
    if section is None or not pen.drew(section):
        return None
    is_smooth = abs(cmath.phase((section.centre - place) / heading)) <= SHARPEST_TURN_RAD
    return section if is_smooth else None


def _over_crossing(ink: Ink, pen: Pen, place: complex, heading: complex) -> Section | None:
    """Straight on, through a line that crosses squarely."""
    for steps in range(1, CROSSING_STEPS + 1):
        ahead = place + heading * steps * pen.step_px
        if ink.around(ahead, np.zeros(1, complex))[0] < 0.4 * pen.darkness:
            return None
        section = section_at(ink, pen, ahead, heading) if steps > 1 else None
        if section and pen.drew(section) and abs(section.centre - ahead) < 0.4 * pen.width_px:
            after = _step(ink, pen, section.centre, heading)
            if after and abs(cmath.phase((after.centre - section.centre) / heading)) < 0.3:
                return section
    return None


def _next_dash(ink: Ink, pen: Pen, place: complex, heading: complex) -> Section | None:
    """Straight on, over nothing but paper."""
    for steps in range(2, DASH_GAP_STEPS + 1):
        section = section_at(ink, pen, place + heading * steps * pen.step_px, heading)
        if section is None or section.darkness < 0.55 * pen.darkness:
            continue
        aside_px = abs(((section.centre - place) / heading).imag)
        if not pen.drew(section) or aside_px > 0.25 * (steps + 1) * pen.step_px:
            return None
        return section
    return None


def is_dashed(ink: Ink, seed: list[Section]) -> bool:
    """Whether the line through these sections goes on across several gaps."""
    pen, middle = pen_of(seed, is_dashed=True), len(seed) // 2
    heading, reach_px = unit(seed[middle].centre - seed[middle - 1].centre), 25 * pen.step_px
    line = centres(stretch_through(ink, pen, seed[middle].centre, heading, reach_px, reach_px))
    middles = (line[1:] + line[:-1]) / 2
    is_gap = (np.abs(np.diff(line)) > 1.5 * pen.step_px) & (ink.at(middles) < 0.6 * pen.darkness)
    return bool(is_gap.sum() >= 3)


def stretch_through(
    ink: Ink, pen: Pen, place: complex, heading: complex, behind_px: float, ahead_px: float
) -> list[Section]:
    """The unbroken line through `place`, in order, and at most so long. It may be empty."""
    middle = section_at(ink, pen, place, heading)
    if middle is None or not pen.drew(middle) or abs(middle.centre - place) > pen.width_px:
        return []
    ahead = list(islice(follow(ink, pen, middle.centre, heading), int(ahead_px / pen.step_px)))
    if len(ahead) > 1:
        heading = unit(ahead[1].centre - middle.centre)
    behind = list(islice(follow(ink, pen, middle.centre, -heading), int(behind_px / pen.step_px)))
    return [*behind[::-1], middle, *ahead]


def pen_of(sections: list[Section], is_dashed: bool = False) -> Pen:
    width_px, darkness = np.median([each[1:] for each in sections], axis=0)
    return Pen(min(float(width_px), WIDEST_PX), float(darkness), is_dashed)


def centres(sections: list[Section]) -> Complexes:
    return np.array([each.centre for each in sections], complex)


def unit(vector: complex) -> complex:
    return vector / abs(vector) if vector else 1


def nearest_line(ink: Ink, click: complex, snap_px: float) -> list[Section]:
    """A short stretch of the line nearest to a click, or nothing."""
    side = np.arange(-np.ceil(snap_px), np.ceil(snap_px) + 1)
    offsets = np.add.outer(side, 1j * side).ravel()
    offsets = offsets[np.argsort(np.abs(offsets), kind="stable")]
    offsets = offsets[np.abs(offsets) <= snap_px]
    dark = ink.at(click + offsets)
    inked = click + offsets[dark > max(2 * FAINTEST, 0.35 * dark.max())]
    best: list[Section] = []
    for _attempt in range(8):  # the nearest ink may be a speck, or the end of a dash
        if not len(inked) or len(best) > 6:
            break
        found = _line_at(ink, inked[0])
        best = found if len(found) > 2 * len(best) else best
        inked = inked[np.abs(inked - inked[0]) > 2.5]
    return best if len(best) > 1 else []


def _line_at(ink: Ink, place: complex) -> list[Section]:
    headings = np.exp(1j * np.linspace(0, np.pi, 24, endpoint=False))
    for width_px in (2.5, 6.0, 14.0):
        spokes = np.outer(headings, np.linspace(-2, 2, 11) * width_px).astype(complex)
        section = None
        for _round in range(2):  # the second from the middle of the line
            heading = headings[ink.around(place, spokes).sum(axis=1).argmax()]
            if section := section_at(ink, Pen(width_px, 1), place, heading):
                place = section.centre
        if section and section.width_px < min(2 * width_px, WIDEST_PX):
            pen = pen_of([section])
            return stretch_through(ink, pen, place, heading, 12 * pen.step_px, 12 * pen.step_px)
    return []
