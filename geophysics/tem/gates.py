"""From the sweeps as measured to the gates that are fitted: stacking, errors and the gate rule."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from geophysics.arrays import Floats, Indices, Mask
from geophysics.least_squares import SIGMA_PER_MEDIAN
from geophysics.tem.loops import Loop

SAME_CURRENT = 1.3  # sweeps whose currents differ by more are different moments
STACK_OUTLIER_SIGMAS = 4
SATURATION_SPREAD = 0.005
DECAY_SLOPES = (-5.0, 1.0)  # of ln v against ln t, that layered ground can give inside a loop
SMOOTH_STEPS = 4
WILD_SHARE = 0.2


class Verdict(IntEnum):
    USED = 0
    IN_RAMP = 1
    SATURATED = 2
    RINGING = 3
    NOISY = 4
    OUTLIER = 5
    BY_USER = 6


@dataclass(frozen=True)
class Sweep:
    """Times count from the end of the ramp. An error is NaN where it is unknown."""

    time_s: Floats
    response: Floats  # V/(A·m²)
    error: Floats
    ramp_s: float = 0.0
    frequency_hz: float = 0.0
    current_a: float = 1.0
    coil_area_m2: float = 0.0


@dataclass(frozen=True)
class GateRule:
    error_floor: float = 0.03
    noisiest: float = 0.15  # the greatest error of a gate that is used, over its response
    window_s: tuple[float, float] = (0.0, np.inf)
    is_automatic: bool = True  # or else every gate in the window is used


@dataclass(frozen=True)
class Gates:
    """All the stacked sweeps of a sounding, one after another."""

    sweep: Indices
    time_s: Floats
    ramp_s: Floats
    frequency_hz: Floats
    response: Floats
    level: Floats  # the size of the response, which does not vanish where it changes sign
    error: Floats
    verdict: Indices
    _: KW_ONLY
    is_reversed: bool  # the receiver was connected the other way round, and the sign is mended

    @property
    def used(self) -> Mask:
        return np.asarray(self.verdict == Verdict.USED)


def choose_gates(loop: Loop, sweeps: Sequence[Sweep], rule: GateRule) -> Gates:
    stacks = stack(sweeps)
    is_reversed = sum(_polarity(loop, each, rule) for each in stacks) < 0
    parts = []
    for number, sweep in enumerate(stacks):
        sweep = replace(sweep, response=-sweep.response) if is_reversed else sweep
        time, noise, level = sweep.time_s, _noise(sweep, rule), _level(loop, sweep.response)
        error = np.maximum(noise, rule.error_floor * level)
        verdict = np.where((time > 0) & (error > 0), Verdict.USED, Verdict.IN_RAMP)
        verdict[(time > 0) & (error == 0)] = Verdict.SATURATED
        if rule.is_automatic:
            _judge(loop, sweep, verdict, noise > rule.noisiest * level, error)
        verdict[(time > 0) & ((time < rule.window_s[0]) | (time > rule.window_s[1]))] = (
            Verdict.BY_USER
        )
        # Gates that outlast the pause between pulses show that the frequency is not the wave's.
        is_periodic = sweep.frequency_hz * (time[-1] + sweep.ramp_s) < 0.24
        settings = number, time, sweep.ramp_s, sweep.frequency_hz * is_periodic
        parts.append(np.broadcast_arrays(*settings, sweep.response, level, error, verdict))
    columns: list[Any] = [np.concatenate(each) for each in zip(*parts, strict=True)]
    return Gates(*columns, is_reversed=is_reversed)


def stack(sweeps: Sequence[Sweep]) -> list[Sweep]:
    """Sweeps with the same settings become one, whose gates are in order of time."""
    groups: list[list[Sweep]] = []
    for sweep in sweeps:
        if group := next((each for each in groups if _repeats(each[0], sweep)), None):
            group.append(sweep)
        else:
            groups.append([sweep])
    return [_stacked(each) for each in groups]


def _repeats(first: Sweep, other: Sweep) -> bool:
    return (
        (first.frequency_hz, first.coil_area_m2) == (other.frequency_hz, other.coil_area_m2)
        and abs(first.ramp_s - other.ramp_s) <= 0.05 * first.ramp_s
        and 1 / SAME_CURRENT < first.current_a / other.current_a < SAME_CURRENT
        and 2 * np.isin(other.time_s, first.time_s).sum()
        > min(len(first.time_s), len(other.time_s))
    )


def _stacked(group: list[Sweep]) -> Sweep:
    """The mean of each gate, without spikes. Its error is the greater of what the sweeps state
    and what their scatter shows."""
    time = np.unique(np.concatenate([each.time_s for each in group]))
    values, errors = np.full((2, len(group), len(time)), np.nan)
    for row, sweep in enumerate(group):
        at = np.searchsorted(time, sweep.time_s)
        values[row, at], errors[row, at] = sweep.response, sweep.error
    kept = np.isfinite(values)
    if len(group) > 4:
        off = np.abs(values - np.nanmedian(values, axis=0))
        kept = off <= STACK_OUTLIER_SIGMAS * SIGMA_PER_MEDIAN * np.nanmedian(off, axis=0)
    count = kept.sum(axis=0)
    mean = values.mean(axis=0, where=kept)
    stated = np.sqrt(np.sum(errors**2, axis=0, where=kept)) / count
    squares = np.sum((values - mean) ** 2, axis=0, where=kept)
    shown = np.sqrt(squares / np.where(count > 2, count * (count - 1), np.nan))
    return replace(group[0], time_s=time, response=mean, error=np.fmax(stated, shown))


def _noise(sweep: Sweep, rule: GateRule) -> Floats:
    """The stated errors, or else the background noise that best explains the curve's roughness.

    That falls as 1/√t, because later gates are wider (Munkholm and Auken, 1996).
    """
    is_stated = sweep.error > 0
    time = np.where(sweep.time_s > 0, sweep.time_s, np.inf)
    size = np.abs(sweep.response)
    is_live = np.isfinite(time) & (size > 0)
    if is_stated[is_live].all() or is_live.sum() < 5:
        return np.where(is_stated, sweep.error, 0)
    t, v = (sliding_window_view(each[is_live], 5) for each in (time, size))
    # Fourth differences of ln v against ln t, of unit length, vanish on a smooth curve.
    steps = np.log(t[:, :, None] / t[:, None]) + np.eye(5)
    stencil = 1 / steps.prod(axis=2)
    stencil /= np.linalg.norm(stencil, axis=1, keepdims=True)
    squares = np.sum(stencil * np.log(v), axis=1) ** 2
    tried = np.geomspace(1e-3, 1e2, 51) * np.median(v[-1] * np.sqrt(t[-1]))
    relative = np.minimum(tried[:, None, None] / np.sqrt(t) / v, 1)
    variance = np.sum(stencil**2 * (rule.error_floor**2 + relative**2), axis=2)
    # Some stretches are wild for another reason: ringing, or a change of sign.
    likely = np.exp(-squares / variance / 2) / np.sqrt(variance) + WILD_SHARE / (1 + squares)
    score = np.log(likely).sum(axis=1)
    best = tried[np.argmax(score > score.max() - 0.5)]  # the least that explains about as much
    return np.where(is_stated, sweep.error, best / np.sqrt(time))


def _level(loop: Loop, response: Floats) -> Floats:
    size = np.abs(response)
    if not loop.keeps_sign:
        size[1:-1] = np.maximum(size[1:-1], np.sqrt(size[:-2] * size[2:]))
    return size


def _polarity(loop: Loop, sweep: Sweep, rule: GateRule) -> float:
    """Positive if the clear gates are. Outside the loop only the late ones must be."""
    signs = np.sign(sweep.response[np.abs(sweep.response) * rule.noisiest > _noise(sweep, rule)])
    return float(signs.sum() if loop.keeps_sign else signs[-3:].sum())


def _judge(loop: Loop, sweep: Sweep, verdict: Indices, is_noisy: Mask, error: Floats) -> None:
    time, response = sweep.time_s, sweep.response

    def leave_out(gates: Mask, reason: Verdict) -> None:
        verdict[gates & (verdict == Verdict.USED)] = reason

    order, size = np.arange(len(time)), np.abs(response)
    leave_out(np.cumsum(size) == 0, Verdict.SATURATED)
    at_ceiling = np.flatnonzero(size >= (1 - SATURATION_SPREAD) * size.max())
    is_clipped = len(at_ceiling) > 1 and (loop.keeps_sign or np.ptp(size[at_ceiling]) == 0)
    if is_clipped:
        leave_out(order <= at_ceiling[-1], Verdict.SATURATED)
    if loop.keeps_sign:
        is_noisy = is_noisy | (response <= 0)
        leave_out(order < _end_of_ringing(sweep, error, verdict), Verdict.RINGING)
    # A sweep ends at the first two noisy gates in a row, after its first clear one.
    has_begun = np.cumsum(~is_noisy & (verdict == Verdict.USED)) > 0
    has_ended = np.cumsum(has_begun & is_noisy & np.append(is_noisy[1:], True)) > 0
    leave_out(is_noisy | has_ended, Verdict.NOISY)


def _end_of_ringing(sweep: Sweep, error: Floats, verdict: Indices) -> int:
    """The first gate of the first smooth stretch; or the next, if a wild step leads to it."""
    first = int(np.argmax(verdict == Verdict.USED))
    with np.errstate(all="ignore"):
        time, response = sweep.time_s[first:] + sweep.ramp_s / 2, sweep.response[first:]
        fall, span = np.diff(np.log(response)), np.diff(np.log(time))
        relative = error[first:] / response
        slack = 2 * np.hypot(relative[1:], relative[:-1])
    is_smooth = (fall > DECAY_SLOPES[0] * span - slack) & (fall < DECAY_SLOPES[1] * span + slack)
    for start in range(len(is_smooth) - SMOOTH_STEPS + 1):
        if is_smooth[start : start + SMOOTH_STEPS].all():
            return first + start + (start > 0)
    return first
