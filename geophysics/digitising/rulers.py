"""Ruled lines, such as a frame or a graticule, which a contour may cross but never follows."""

from typing import NamedTuple

import numpy as np

from geophysics.arrays import Complexes, Floats
from geophysics.digitising.following import Pen
from geophysics.digitising.ink import Ink
from geophysics.digitising.lines import distances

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
    along_px = np.arange(-SAMPLES, SAMPLES + 1) * SHORTEST * pen.width_px / SAMPLES
    samples = np.add.outer(places, np.outer(headings, along_px)).reshape(-1, len(along_px))
    inked = ink.at(samples) > 0.4 * pen.darkness
    before = np.logical_and.accumulate(inked[:, SAMPLES::-1], axis=1).sum(axis=1)
    after = np.logical_and.accumulate(inked[:, SAMPLES:], axis=1).sum(axis=1)
    for best in np.argsort(-(before + after))[:6]:
        if before[best] + after[best] <= SAMPLES:
            break
        run = samples[best, SAMPLES + 1 - before[best] : SAMPLES + after[best]]
        behind = run[((run - own[-1]) / (own[-1] - own[max(len(own) - 4, 0)])).real < 0]
        apart_px = distances(behind, own)
        is_beside = np.abs(behind - own[-1]) < np.abs(own - own[-1]).max()
        if ((apart_px > 1.2 * pen.width_px + 1) & is_beside).any() or _is_across(run, own):
            return Ruler(samples[best, SAMPLES], headings[best % len(headings)])
    return None


def _is_across(run: Complexes, own: Complexes) -> bool:
    turn = (run[-1] - run[0]) / (own[-1] - own[max(len(own) - 4, 0)])
    return bool(abs(turn.imag) > abs(turn.real))
