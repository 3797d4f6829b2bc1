"""Whether a table's gravity, heights and anomaly are what they were taken for."""

import re
from collections.abc import Iterator

import numpy as np
from django.utils.translation import gettext as _

from formats.units import FOOT_M
from geophysics.arrays import Floats
from geophysics.gravity.reduction import (
    STANDARD_DENSITY_G_CM3,
    free_air_correction,
    normal_gravity,
    slab_correction,
)
from themes.columns.mapping import Mapping
from themes.columns.sample import Sample

GRABS_OFFSET_MGAL = 979_000
# Old formulas and the Potsdam datum differ by some 15 mGal, and rough terrain adds as much.
LARGEST_MISFIT_MGAL = 30
# Either raises the anomaly computed here. Terrain and a lower density would lower it.
POTSDAM_MISFIT_MGAL = (6, 18)
_STATED_DENSITY = re.compile(r"(?i)densi(?:ty|dad)[^\d\n]{0,30}([12][.,]\d+|2\d{3}(?= ?kg))")
_OF_DENSITY = re.compile(r"(?i)(bouguer|reduc)\w*\W?dens|dens\w*\W(de )?(bouguer|reduc)")


def check(sample: Sample) -> Iterator[str]:
    if "A1" in sample.mapping.matches:
        yield from _other_densities(sample)
        yield from _misfit(sample)
    if "AB_DIGIT" in sample.mapping.matches:
        yield from _digitised_density(sample)
    if {"G", "GRABS"} & sample.mapping.matches.keys() and _names_potsdam(sample.mapping):
        yield _(
            "The file names the Potsdam datum. Gravity is taken as IGSN71, which is 14 mGal lower."
        )


def _digitised_density(sample: Sample) -> Iterator[str]:
    anomaly, density = sample.numbers("AB_DIGIT"), sample.numbers("DENS_DIGIT")
    if (np.isfinite(anomaly) & np.isnan(density)).any():
        yield _("AB_DIGIT comes without DENS_DIGIT, so the map's density is not known.")
    is_copied = (anomaly == sample.numbers("A1")) & (density != STANDARD_DENSITY_G_CM3)
    if is_copied.any():
        yield _("A1 is the anomaly at density 2.67, but it repeats that of a map at another.")


def _names_potsdam(mapping: Mapping) -> bool:
    """Anywhere: in a title, in what is said of a column, or in a column of datums."""
    table, cells = mapping.table, mapping.sample.cells
    texts = [
        table.notes,
        table.cover,
        *(f"{each.name} {each.description}" for each in table.columns),
    ]
    texts += [str(cells[each].drop_null()[:1].to_pylist()) for each in mapping.unused]
    return bool(re.search(r"(?i)pots?dam|postdam", " ".join(texts)))


def _other_densities(sample: Sample) -> Iterator[str]:
    mapping = sample.mapping
    stated = list(_STATED_DENSITY.finditer(mapping.table.notes))
    if stated and not any(re.sub(r"\D", "", each[1]).rstrip("0") == "267" for each in stated):
        text = _("The file says “{clause}”, but {field} is the anomaly at density 2.67.")
        yield text.format(clause=stated[0][0], field="A1")
    # In the tools' own tables, the density is that of bouguer_mgal.
    if "bouguer_mgal" not in mapping.unused:
        text = _("A1 is the anomaly at density 2.67. Check that {column} does not give another.")
        yield from (text.format(column=each) for each in filter(_OF_DENSITY.search, mapping.unused))


def _misfit(sample: Sample) -> Iterator[str]:
    """A Bouguer anomaly follows from gravity, height and latitude."""
    anomaly, height_m, reduced = map(sample.numbers, ("A1", "COORZ", "GRABS"))
    gap_mgal = reduced + GRABS_OFFSET_MGAL - normal_gravity(sample.lat) - anomaly
    rows = np.isfinite(gap_mgal) & (height_m > 0)
    if "CP" in sample.values:
        rows &= np.array(
            ["2" not in (each or "") for each in sample.values["CP"].to_pylist()], bool
        )
    if not rows.any():
        return

    def misfits_mgal(h_m: Floats) -> Floats:
        reduction = free_air_correction(h_m) - slab_correction(h_m, STANDARD_DENSITY_G_CM3)
        return np.asarray(gap_mgal + reduction)[rows]

    typical, in_feet = (np.median(np.abs(misfits_mgal(height_m * each))) for each in (1, FOOT_M))
    low, high = np.percentile(misfits_mgal(height_m), [25, 75])
    if POTSDAM_MISFIT_MGAL[0] < low and high < POTSDAM_MISFIT_MGAL[1]:
        text = _(
            "Gravity and height give an anomaly {misfit:.0f} mGal above {anomaly}. Gravity may be "
            "on the Potsdam datum, 14 mGal above IGSN71, or the anomaly from the 1930 formula."
        )
        yield text.format(misfit=typical, anomaly=sample.mapping.matches["A1"].column.name)
    if typical <= LARGEST_MISFIT_MGAL:
        return
    text = _(
        "{anomaly} is typically {misfit:.0f} mGal from the Bouguer anomaly that gravity and "
        "{height} give at density 2.67."
    )
    matches = sample.mapping.matches
    remedy = _("Check that it is that anomaly, and the units.")
    if in_feet <= LARGEST_MISFIT_MGAL / 2 and not matches["COORZ"].unit:
        remedy = _("Heights in feet would fit: if so, give --unit COORZ=ft.")
    names = {"anomaly": matches["A1"].column.name, "height": matches["COORZ"].column.name}
    yield f"{text.format(misfit=typical, **names)} {remedy}"
