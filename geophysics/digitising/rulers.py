"""Ruled lines, such as a frame or a graticule, which a contour may cross but never follows."""

from typing import NamedTuple

import numpy as np

from geophysics.arrays import Complexes, Floats
from geophysics.digitising.following import Pen, unit
from geophysics.digitising.ink import Ink
from geophysics.digitising.lines import distances, spaced

SHORTEST = 40  # widths of the pen
SAMPLES = 24  # along that length


class Ruler(NamedTuple):
    place: complex
    heading: complex

    def aside_px(self, places: Complexes) -> Floats:
        return ((places - self.place) / self.heading).imag


def ruler_through(
    ink: Ink, pen: Pen, places: Complexes, headings: Complexes, own: Complexes
) -> Ruler | None:
    """A long straight run of ink through one of `places`, with one of `headings`.

    Some of it must lie beside the line `own`, or it could be that line going straight on.
    """
    own = spaced(own, pen.step_px)  # it has no places in its gaps
    along_px = np.arange(-SAMPLES, SAMPLES + 1) * SHORTEST * pen.width_px / SAMPLES
    samples = np.add.outer(places, np.outer(headings, along_px)).reshape(-1, len(along_px))
    inked = ink.at(samples) > 0.3 * pen.darkness
    before = np.logical_and.accumulate(inked[:, SAMPLES::-1], axis=1).sum(axis=1)
    after = np.logical_and.accumulate(inked[:, SAMPLES:], axis=1).sum(axis=1)
    for best in np.argsort(-(before + after))[:6]:
        if before[best] + after[best] <= SAMPLES:
            break
        run = samples[best, SAMPLES + 1 - before[best] : SAMPLES + after[best]]
        behind = run[((run - own[-1]) / (own[-1] - own[max(len(own) - 4, 0)])).real < 0]
        apart_px = distances(behind, own)
        is_beside = np.abs(behind - own[-1]) < np.abs(own - own[-1]).max()
        ruler = Ruler(samples[best, SAMPLES], headings[best % len(headings)])
        is_abreast = np.ptp(np.sign(((run[[0, -1]] - own[-1]) / ruler.heading).real)) > 0
        is_apart = is_abreast and abs(ruler.aside_px(own[-1:])[0]) > 1.2 * pen.width_px + 1
        if (
            is_apart
            or ((apart_px > 1.2 * pen.width_px + 1) & is_beside).any()
            or _is_across(run, own)
        ):
            return ruler
    return None


def ruler_under(ink: Ink, pen: Pen, places: Complexes, own: Complexes) -> Ruler | None:
    """The one that these places lie on, if they are straight."""
    span = places[-1] - places[0]
    if np.abs(((places - places.mean()) / unit(span)).imag).max() > 0.4 + 0.15 * pen.width_px:
        return None
    doubt_rad = min(0.03 + 0.5 / abs(span), 0.3)
    headings = unit(span) * np.exp(1j * np.arange(-doubt_rad, doubt_rad, 0.007))
    return ruler_through(ink, pen, places.mean(keepdims=True), headings, own)


def is_frame(ink: Ink, pen: Pen, ruler: Ruler, own: Complexes) -> bool:
    """Whether a line has met it squarely enough, with bare paper beyond."""
    aside_px = ruler.aside_px(own[-8:])
    if abs(aside_px[0]) - abs(aside_px[-1]) < 0.2 * abs(own[-8:][0] - own[-1]):
        return False
    beyond = np.add.outer(np.arange(-10, 10, 0.5), -1j * np.sign(aside_px[0]) * np.arange(3, 7))
    places = ruler.place + ruler.heading * pen.width_px * beyond
    return bool((ink.at(places) > 0.4 * pen.darkness).sum() < 3)


def _is_across(run: Complexes, own: Complexes) -> bool:
    turn = (run[-1] - run[0]) / (own[-1] - own[max(len(own) - 4, 0)])
    return bool(abs(turn.imag) > abs(turn.real))
