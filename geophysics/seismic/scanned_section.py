"""Traces from the picture of a seismic section, in variable area or variable density.

Pixels count from 0 at the centre of the top left one: x to the right, y downwards. A trace's
amplitude is the share of ink between its baseline and the next, so black is positive.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geophysics.arrays import Floats
from geophysics.errors import GeophysicsError
from geophysics.seismic.statics import MS_PER_S

Ink = NDArray[np.uint8]  # rows and columns; 0 is paper and 255 ink
Strips = NDArray[np.float32]  # one row for each trace, one column for each pixel of time

BLOCK_PIXELS = 1 << 20
TRACE_SPACING_PX = (2.5, 100)
PROMINENCE = 8  # of the traces' rhythm in the spectrum, over its surroundings
FAINTEST_RHYTHM = 0.005  # its amplitude, as a share of full ink
LINE_TRACES = 15  # a timing line is followed over this many traces
LINE_DARKNESS = 0.25
LINE_TOLERANCE = 0.15  # of the interval: how far from its time a line is sought
LINES_NEEDED = 0.7
FILTER_ORDER = 4


@dataclass(frozen=True)
class Frame:
    """The first and last baselines, at the first and last times.

    `corners_px` has x and y of the top left, top right, bottom right and bottom left.
    """

    corners_px: Floats

    def __post_init__(self) -> None:
        edges = np.roll(self.corners_px, -1, axis=0) - self.corners_px
        following = np.roll(edges, -1, axis=0)
        turns = edges[:, 0] * following[:, 1] - edges[:, 1] * following[:, 0]
        if not (turns > 0).all() or min(self.width_px, self.height_px) < 16:
            raise GeophysicsError(
                "The corners do not enclose a section. Give them clockwise: top left, top right, "
                "bottom right, bottom left."
            )

    @property
    def width_px(self) -> float:
        return float(
            np.linalg.norm(self.corners_px[[1, 2]] - self.corners_px[[0, 3]], axis=1).mean()
        )

    @property
    def height_px(self) -> float:
        return float(
            np.linalg.norm(self.corners_px[[3, 2]] - self.corners_px[[0, 1]], axis=1).mean()
        )

    def sample(self, ink: Ink, across: Floats, down: Floats) -> Strips:
        """Ink from 0 to 1, a row for each of `across`. Both run from 0 to 1 over the frame."""
        from scipy.ndimage import map_coordinates

        top_left, top_right, bottom_right, bottom_left = self.corners_px[:, ::-1, np.newaxis]
        top = (top_left + across * (top_right - top_left))[..., np.newaxis]
        bottom = (bottom_left + across * (bottom_right - bottom_left))[..., np.newaxis]
        found = map_coordinates(ink, top + down * (bottom - top), np.float32, order=1)
        return np.asarray(found / np.float32(255))


def count_traces(ink: Ink, frame: Frame) -> int | None:
    """From the rhythm of the baselines. None where there is none, as in variable density."""
    from scipy.ndimage import maximum_filter1d, median_filter

    columns, padding = round(frame.width_px) + 1, 8
    rows = frame.sample(ink, np.linspace(0, 1, columns), np.linspace(0.01, 0.99, 200)).T
    rows = (rows - rows.mean(axis=1, keepdims=True)) * np.hanning(columns)
    spectra = [np.abs(np.fft.rfft(row, padding * (columns - 1))).astype(np.float32) for row in rows]
    # Not the mean: the steps of a skewed timing line have a rhythm too, in a few rows.
    power = (4 * np.median(spectra, axis=0) / columns) ** 2
    cycles = np.arange(len(power)) / padding
    floor = np.repeat(median_filter(power[::padding], 41, mode="reflect"), padding)[: len(power)]
    closest, widest = TRACE_SPACING_PX
    is_peak = (power == maximum_filter1d(power, 4 * padding)) & (power > PROMINENCE * floor)
    is_peak &= power > FAINTEST_RHYTHM**2
    is_peak &= (cycles >= max(columns / widest, 8)) & (cycles <= columns / closest)
    if not is_peak.any():
        return None
    # Thin baselines have harmonics nearly as strong as their fundamental.
    strong = np.flatnonzero(is_peak & (power > power[is_peak].max() / 3))
    return round(cycles[strong[0]]) + 1


def read_strips(ink: Ink, frame: Frame, trace_count: int) -> tuple[Strips, Strips]:
    """The mean ink across each trace's strip, and the least, which only a line or a lobe raises."""
    steps = max(round(frame.width_px / (trace_count - 1)), 1)
    down = np.linspace(0, 1, round(frame.height_px) + 1)
    # The strip starts a little left of the baseline, to hold the whole of its stroke.
    within = (np.arange(steps) - steps // 5) / steps
    mean, least = np.empty((2, trace_count, len(down)), np.float32)
    block = max(BLOCK_PIXELS // (steps * len(down)), 1)
    for first in range(0, trace_count, block):
        traces = np.arange(first, min(first + block, trace_count))
        across = np.add.outer(traces, within).ravel() / (trace_count - 1)
        pixels = frame.sample(ink, across, down).reshape(len(traces), steps, -1)
        mean[traces], least[traces] = pixels.mean(axis=1), pixels.min(axis=1)
    return mean, least


def find_lines(least: Strips, thickest_px: int) -> NDArray[np.bool_]:
    """Where ink runs unbroken across the traces, and is too thin to be a reflector."""
    from scipy.ndimage import grey_opening, median_filter

    unbroken = median_filter(least, (LINE_TRACES, 1), mode="mirror")
    thick = grey_opening(unbroken, (1, thickest_px + 1), mode="constant")
    return np.asarray(unbroken - thick > LINE_DARKNESS)


def ruled(lines: NDArray[np.bool_], interval_px: float) -> NDArray[np.bool_]:
    """Of straightened lines, those that recur in most intervals: a flat reflector does not."""
    from scipy.ndimage import binary_dilation, binary_propagation

    crossing, rows = lines.mean(axis=0) > 0.5, np.arange(lines.shape[1])
    phases = np.round(rows % interval_px).astype(int) % round(interval_px)
    recurs = (np.bincount(phases, crossing) / np.bincount(phases))[phases] > 0.5
    # Every fifth or tenth line may be heavier than the rest.
    ruling = binary_propagation(recurs, mask=recurs | crossing)
    return np.asarray(ruling | (lines & binary_dilation(ruling)))


def without_lines(strips: Strips, lines: NDArray[np.bool_]) -> Strips:
    """Each trace is interpolated across the lines and their blurred edges."""
    from scipy.ndimage import binary_dilation

    hidden = binary_dilation(lines, np.ones((5, 3), dtype=bool))
    mended, rows = strips.copy(), np.arange(strips.shape[1])
    for trace, gaps in zip(mended, hidden, strict=True):
        if not gaps.all():
            trace[gaps] = np.interp(rows[gaps], rows[~gaps], trace[~gaps])
    return mended


def line_offsets_px(lines: NDArray[np.bool_], due_px: Floats, interval_px: float) -> Floats | None:
    """How far below its due row each timing line lies, at each trace: the paper's distortion.

    None unless most of the lines are found near their rows.
    """
    tolerance_px = LINE_TOLERANCE * interval_px
    rough = _offsets_px(lines, due_px, tolerance_px) if len(due_px) > 1 else None
    if rough is None:
        return None
    # A reflector may lie nearer the due row than the line does, but not along the whole section.
    usual = np.median(rough, axis=0)
    rest = _offsets_px(lines, due_px + usual, tolerance_px)
    return None if rest is None else usual + rest


def _offsets_px(lines: NDArray[np.bool_], due_px: Floats, tolerance_px: float) -> Floats | None:
    from scipy.ndimage import median_filter

    traces = np.arange(len(lines))
    groups = np.array_split(traces, max(len(lines) // LINE_TRACES, 1))
    offsets = np.full((len(groups), len(due_px)), np.nan)
    for found, group in zip(offsets, groups, strict=True):
        edges = np.flatnonzero(np.diff(lines[group].mean(axis=0) > 0.5, prepend=0, append=0))
        centres = (edges[::2] + edges[1::2] - 1) / 2
        if len(centres):
            nearest = centres[np.abs(np.subtract.outer(centres, due_px)).argmin(axis=0)] - due_px
            found[:] = np.where(np.abs(nearest) <= tolerance_px, nearest, np.nan)
    is_found = np.isfinite(offsets)
    if is_found.mean() < LINES_NEEDED:
        return None
    usable = np.flatnonzero(is_found.any(axis=1))
    filled = [np.interp(due_px, due_px[is_found[n]], offsets[n, is_found[n]]) for n in usable]
    smooth = median_filter(np.array(filled), 3, mode="nearest")
    middles = [groups[n].mean() for n in usable]
    return np.column_stack([np.interp(traces, middles, line) for line in smooth.T])


def straightened(strips: Strips, due_px: Floats, offsets_px: Floats) -> Strips:
    """With the timing lines moved to their due rows."""
    rows, moved = np.arange(strips.shape[1]), np.empty_like(strips)
    for n, offsets in enumerate(offsets_px):
        moved[n] = np.interp(rows + np.interp(rows, due_px, offsets), rows, strips[n])
    return moved


def to_samples(
    strips: Strips, length_ms: float, interval_ms: float, band_hz: tuple[float, float]
) -> Strips:
    """Band-passed without a shift of phase, resampled, and scaled to an RMS of 1."""
    from scipy.signal import butter, sosfiltfilt

    rows = np.arange(strips.shape[1])
    pixel_ms = length_ms / rows[-1]
    nyquist_hz = MS_PER_S / 2 / max(pixel_ms, interval_ms)
    if not 0 < band_hz[0] < band_hz[1] < nyquist_hz:
        raise GeophysicsError(
            "The band must rise, and end below {limit:.4g} Hz, which is the most that the scan "
            "and the sample interval can hold.",
            limit=nyquist_hz,
        )
    if np.ptp(strips, axis=1).max() < 0.01:
        raise GeophysicsError("There is no section between the corners: the paper is blank.")
    sections = butter(FILTER_ORDER, band_hz, "bandpass", fs=MS_PER_S / pixel_ms, output="sos")
    wanted = np.arange(int(length_ms / interval_ms + 1e-6) + 1) * interval_ms / pixel_ms
    samples = np.empty((len(strips), len(wanted)), np.float32)
    padding = min(round(MS_PER_S / band_hz[0] / pixel_ms), rows[-1])
    for n, strip in enumerate(strips):
        samples[n] = np.interp(wanted, rows, sosfiltfilt(sections, strip, -1, "even", padding))
    return samples / np.sqrt(np.mean(samples**2))
