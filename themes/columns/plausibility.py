"""Values that are each in range, and yet cannot be what they were taken for."""

import re
from collections.abc import Iterator

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import Problem
from formats.units import FOOT_M
from geophysics.arrays import Floats
from geophysics.gravity.reduction import (
    STANDARD_DENSITY_G_CM3,
    free_air_correction,
    normal_gravity,
    slab_correction,
)
from themes.columns.mapping import Mapping
from themes.methods.gravity import GRABS_OFFSET_MGAL
from themes.theme import Values

# Old formulas and the Potsdam datum differ by some 15 mGal, and rough terrain adds as much.
LARGEST_MISFIT_MGAL = 30
RICHEST_ROCK_PERCENT = 15  # of potassium; pure orthoclase has 14
ONE_SI_MICRO_CGS = 1e6 / (4 * np.pi)
_OF_DENSITY = re.compile(r"(?i)(bouguer|reduc)\w*\W?dens|dens\w*\W(de )?(bouguer|reduc)")


def doubts(mapping: Mapping, values: Values, lat: Floats) -> Iterator[str]:
    yield from _misfit_of_anomaly(mapping, values, lat)
    # In the tools' own tables, the density is that of bouguer_mgal.
    if "A1" in mapping.matches and "bouguer_mgal" not in mapping.unused:
        for heading in filter(_OF_DENSITY.search, mapping.unused):
            text = _(
                "A1 is the anomaly at density 2.67. Check that {column} does not give another."
            )
            yield text.format(column=heading)
    match = mapping.matches.get("K")
    if match and match.field.unit_if_small and _mostly_above(values, "K", ONE_SI_MICRO_CGS):
        text = _(
            "{column} is mostly above 1 SI, as only iron ore is. Check its unit, or give --unit."
        )
        yield text.format(column=match.column.name)


def _misfit_of_anomaly(mapping: Mapping, values: Values, lat: Floats) -> Iterator[str]:
    """A Bouguer anomaly follows from gravity, height and latitude."""
    matches = mapping.matches
    if not ({"A1", "COORZ"} <= matches.keys() and {"G", "GRABS"} & matches.keys()):
        return
    anomaly, height_m, reduced = (_floats(values, name) for name in ("A1", "COORZ", "GRABS"))
    gap_mgal = reduced + GRABS_OFFSET_MGAL - normal_gravity(lat) - anomaly
    is_relative = np.array(["2" in (codes or "") for codes in values["CP"].to_pylist()], bool)
    rows = np.isfinite(gap_mgal) & (height_m > 0) & ~is_relative
    if not rows.any():
        return
    misfit_mgal, in_feet_mgal = (
        np.median(
            np.abs(gap_mgal + free_air_correction(h) - slab_correction(h, STANDARD_DENSITY_G_CM3))[
                rows
            ]
        )
        for h in (height_m, height_m * FOOT_M)
    )
    if misfit_mgal <= LARGEST_MISFIT_MGAL:
        return
    text = _(
        "{anomaly} is typically {misfit:.0f} mGal from the Bouguer anomaly that gravity and "
        "{height} give at density 2.67."
    )
    remedy = _("Check that it is that anomaly, and the units.")
    if in_feet_mgal <= LARGEST_MISFIT_MGAL / 2 and not matches["COORZ"].unit:
        remedy = _("Heights in feet would fit: if so, give --unit COORZ=ft.")
    names = {"anomaly": matches["A1"].column.name, "height": matches["COORZ"].column.name}
    yield f"{text.format(misfit=misfit_mgal, **names)} {remedy}"


def impossibilities(mapping: Mapping, values: Values, file: str) -> Iterator[Problem]:
    match = mapping.matches.get("POT")
    if not (match and match.unit_is_assumed):
        return
    if _mostly_above(values, "POT", RICHEST_ROCK_PERCENT):
        message = _("No rock is so rich in potassium: these seem to be counts.")
        remedy = _(
            "Leave counts out with --map POT= and --map URA=, or insist with --unit POT=pct."
        )
        yield Problem(message, remedy, file, field=match.column.name)


def _mostly_above(values: Values, name: str, limit: float) -> bool:
    numbers = _floats(values, name)
    return bool(2 * (numbers > limit).sum() > np.isfinite(numbers).sum())


def _floats(values: Values, name: str) -> Floats:
    return np.asarray(values[name].to_numpy(zero_copy_only=False), np.float64)
