"""Telling the user what was left out, and what looks wrong."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
from django.utils.translation import gettext as _

from geophysics import mt
from geophysics.arrays import Floats
from geophysics.mt.spans import lengths
from processing.run import Run

LEAST_COHERENCE = 0.1  # above chance, that a working channel reaches in its better bands
LEFT_OUT_COLUMNS = ("channel", "cause", "rate_hz", "from_s", "to_s", "samples")


def report_defects(
    run: Run, file: str, segments: Sequence[mt.Segment], found: mt.TransferFunctions, start_s: float
) -> None:
    """The table's times are seconds from the site's start, as --exclude takes them."""
    rows = []
    stretches: Counter[tuple[str, str]] = Counter()
    samples: Counter[tuple[str, str]] = Counter()
    for segment, defects in zip(segments, found.defects, strict=True):
        for (name, cause), spans in defects.spans.items():
            if cause == "excluded" and name != "hx":
                continue
            label, sizes = "all" if cause == "excluded" else name, lengths(spans)
            times_s = segment.start_s - start_s + (spans - np.array([0, 1])) / segment.rate_hz
            rows += [
                (label, cause, segment.rate_hz, *each, size)
                for each, size in zip(times_s.tolist(), sizes.tolist(), strict=True)
            ]
            stretches[label, cause] += len(spans)
            samples[label, cause] += int(sizes.sum())
    texts = {
        "gap": _("Gaps in {name} were left out: {count}, of {samples} samples in all."),
        "saturated": _(
            "Saturated stretches of {name} were left out: {count}, of {samples} samples in all."
        ),
        "stuck": _(
            "Stretches where {name} is stuck were left out: {count}, of {samples} samples in all."
        ),
        "spike": _("Spikes were removed from {name}: {count}, of {samples} samples in all."),
    }
    for (name, cause), count in stretches.items():
        if cause in texts:
            run.warn(texts[cause].format(name=name, count=count, samples=samples[name, cause]))
    run.summary["samples_left_out"] = sum(int(lengths(e.holes()).sum()) for e in found.defects)
    if rows:
        run.write_csv(
            file, dict(zip(LEFT_OUT_COLUMNS, map(list, zip(*rows, strict=True)), strict=True))
        )


def report_exclusions(
    run: Run, segments: Sequence[mt.Segment], ranges_s: Mapping[str, tuple[float, float]]
) -> None:
    for text, (first_s, last_s) in ranges_s.items():
        if not any(first_s < e.channels["hx"].end_s and last_s >= e.start_s for e in segments):
            run.warn(_("--exclude {range} lies outside the record.").format(range=text))


def report_bands(
    run: Run, found: mt.TransferFunctions, asked_s: Sequence[float], lowest_calibrated_hz: float
) -> None:
    if len(found.uncalibrated_s):
        text = _("The calibration does not cover these periods, which were left out: {periods} s.")
        run.warn(text.format(periods=_listed(found.uncalibrated_s.tolist())))
    answered = np.r_[found.period_s, found.uncalibrated_s]
    if missing := [each for each in asked_s if not np.isclose(answered, each, 1e-3, 0).any()]:
        text = _("The record is too short or too slowly sampled for these periods: {periods} s.")
        run.warn(text.format(periods=_listed(missing)))
    if found.period_s[-1] * lowest_calibrated_hz > 1:
        text = _("Beyond {period:.4g} s, the coils' tables were extended as first-order filters.")
        run.warn(text.format(period=1 / lowest_calibrated_hz))
    if not found.has_tipper.any():
        run.warn(_("There is no usable hz, and so no tipper."))


def report_quality(run: Run, found: mt.TransferFunctions, columns: Mapping[str, Floats]) -> None:
    def is_incoherent(name: str) -> bool:
        values = columns.get(f"coherence_{name}", np.ones(1))
        chance = 8 / found.estimates if len(values) > 1 else 0
        return bool(np.nanquantile(values - chance, 0.75) < LEAST_COHERENCE)

    weak = [name for name in ("ex", "ey") if is_incoherent(name)]
    for name in weak:
        text = _("{name} hardly follows the magnetic field. A sensor may be dead or disconnected.")
        run.warn(text.format(name=name))
    if is_incoherent("hx_rx") or is_incoherent("hy_ry"):
        run.warn(_("The remote hardly follows the site. Check their start times and channels."))
    elif np.nanmin(columns.get("coherence_hx_rx", 0)) > 1 - 1e-6:
        run.warn(_("The remote is a copy of the site, so it removes no bias."))
    for name, values in (("ex", found.impedance[:, 0, 1]), ("ey", -found.impedance[:, 1, 0])):
        if name not in weak and np.mean(values.real + values.imag < 0) > 0.75:
            text = _(
                "The phases of {name} are 180° from their usual quadrant."
                " If a sensor is reversed, flip it with -{name} in --channels or --gains {name}=-1."
            )
            run.warn(text.format(name=name))


def _listed(periods_s: Sequence[float]) -> str:
    return ", ".join(f"{each:.4g}" for each in periods_s)
