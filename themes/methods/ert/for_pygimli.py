"""A profile in pyGIMLi's unified format, with x horizontal and z the elevation."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _

from formats.measurements import Measurements
from formats.profiles import unified
from formats.profiles.res2dinv.survey import ELECTRODES, Survey
from formats.source import Source
from geophysics.arrays import Floats
from geophysics.errors import GeophysicsError
from themes.methods.ert.layout import positions_m
from themes.methods.ert.profile import GEOMETRY, READINGS, SECOND, TOPOGRAPHY, profile_item
from themes.methods.ert.reading import read_survey
from themes.methods.ert.spread import on_the_ground, survey_of
from themes.native import NativeFile

if TYPE_CHECKING:
    from themes.records.stored import StoredRecord

MILLI, PERCENT = 1e-3, 1e-2
# Our column, pyGIMLi's name for it, and the factor to volts, amperes and fractions.
FURTHER = (("CURRENT", "i", MILLI), ("SP", "sp", MILLI), ("DEVIATION", "dev", PERCENT))


def write(record: "StoredRecord", comments: Sequence[str]) -> Iterator[NativeFile]:
    data = record.measurements
    sets = {"": data} if READINGS in data.tables else {}
    if READINGS + SECOND in data.tables:  # its array may differ, and only its file says which
        kept = record.files_of("data")[1]
        source = Source(kept.file.cached(), kept.name)
        with np.errstate(all="ignore"):
            second = profile_item(source, read_survey(source, data.header["encoding"]))
        sets[SECOND] = second.measurements
    for ending, each in sets.items():
        survey, notes = survey_of(each), list[str]()
        places_m, ground_m = _places_m(survey, each, notes)
        if np.isfinite(places_m).all(axis=2).any():
            columns = _columns(survey, each.numbers(GEOMETRY, "K"))
            notes += _doubts(columns, each)
            content = unified.write(places_m, columns, ground_m, [*comments, *notes])
            yield NativeFile(f"{record.file_stem}{ending}.ohm", content, " ".join(notes))


def _places_m(survey: Survey, data: Measurements, notes: list[str]) -> tuple[Floats, Floats | None]:
    x = positions_m(survey)[..., 0]
    y, z, ground_m = np.zeros(x.shape), np.zeros(x.shape), None
    if survey.array == 8 and (length_m := data.header.get("dipole_length_m")):
        offsets_m = np.outer(survey.columns["A"], [-0.5, -0.5, 0.5, 0.5])
        x, y = data.numbers(GEOMETRY, "X_MID")[:, None] + offsets_m, y + [0, length_m] * 2
    if "C1_Z" in survey.columns:
        z = np.column_stack([survey.columns[f"{each}_Z"] for each in ELECTRODES])
    if TOPOGRAPHY in data.tables and np.isfinite(x).any():
        try:
            x, (level_m, height_m) = on_the_ground(x, data, notes)
        except GeophysicsError:
            level_m, height_m = (data.numbers(TOPOGRAPHY, axis) for axis in "XZ")
            notes.append(_("x is as the file gives it: its heights fit no distances on a slope."))
        ground_m = np.column_stack([level_m, 0 * level_m, height_m])
        if not np.nan_to_num(z).any():
            z = np.interp(x, level_m, height_m)
    places_m = np.stack([x, y, z], axis=-1)
    for name, place in data.header.get("remote_electrodes_m", {}).items():
        column = places_m[:, ELECTRODES.index(name)]
        column[np.isnan(column[:, 0]) & np.isfinite(x).any(axis=1)] = place
        notes.append(_("The far electrode {name} stands where the file puts it.").format(name=name))
    return places_m, ground_m


def _columns(survey: Survey, factor_m: Floats) -> dict[str, Floats]:
    """`r` and `u` take the sign that the order of the electrodes gives, so rhoa = k·r."""
    ours = survey.columns
    with np.errstate(all="ignore"):
        columns = {"rhoa": ours["RHO"], "k": factor_m, "r": ours["RHO"] / factor_m}
        if "RHO_ERROR" in ours:
            columns["err"] = np.abs(ours["RHO_ERROR"] / ours["RHO"])
    if "VOLTAGE" in ours:
        columns["u"] = np.copysign(ours["VOLTAGE"] * MILLI, columns["r"])
    columns |= {theirs: ours[name] * factor for name, theirs, factor in FURTHER if name in ours}
    for name in (each for each in ours if each.startswith("IP")):
        columns[name.replace("_ERROR", "err").replace("_", "").lower()] = ours[name]
    return columns | {"valid": np.isfinite(columns["r"]).astype(float)}


def _doubts(columns: dict[str, Floats], data: Measurements) -> Iterator[str]:
    if polarisation := data.header.get("polarisation"):
        yield _("ip is {kind}, in {unit}.").format(**polarisation)
    if count := int((~(columns["rhoa"] > 0) | (columns["valid"] == 0)).sum()):
        yield _(
            "Readings without a positive resistivity or a geometric factor: {count}. pyGIMLi "
            "drops them, unless it is given removeInvalid=False."
        ).format(count=count)
    if names := [name for name, each in columns.items() if not np.isfinite(each).all()]:
        yield _("0 stands for a missing value in: {names}.").format(names=", ".join(names))
    if "water" in data.header:
        yield _("The format has no place for the layer of water.")
