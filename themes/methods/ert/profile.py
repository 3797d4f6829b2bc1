"""From a data file to a record."""

import re
from dataclasses import asdict

import numpy as np
from django.utils.translation import gettext as _

from formats.measurements import Measurements, Series
from formats.profiles import res2dinv
from formats.profiles.res2dinv.header import window_widths
from formats.profiles.res2dinv.survey import ALONG_GROUND, AT_MIDPOINT, Survey
from formats.source import Source
from geophysics.arrays import Floats
from geophysics.resistivity.electrodes import geometric_factor_m, median_depth_m
from themes.items import Attachment, Item, Position
from themes.methods.ert.layout import ground_m, positions_m, with_remote_electrodes
from themes.methods.ert.models import base_name

READINGS, GEOMETRY, TOPOGRAPHY = "readings", "geometry", "topography"
FIT, REACH = "fit", "reach"  # the tables of a computed model
SECOND = "_r"  # ends the names of a second data file and of its tables
SECOND_FOLDER = "data"  # for that file, where letter case alone would tell it from the model R
LEAST_METRES_PER_DEGREE = 1000
REVERSED_SHARE = 0.8  # of negative resistivities, which no ground gives
UNITS = {
    **{"RHO": "ohm·m", "RESISTANCE": "ohm", "VOLTAGE": "mV", "SP": "mV", "CURRENT": "mA"},
    **{"DEVIATION": "%", "N": "", "EXTRA": ""},
}

_CONTROL = re.compile("[\x80-\x9f]")
_IS_PATH = re.compile(r"\\|^/|^[A-Za-z]:/|\.[A-Za-z][A-Za-z0-9]{2}$")


def profile_item(source: Source, survey: Survey) -> Item:
    """It is called by its title, unless that is the path which an instrument's program wrote."""
    title = survey.title.replace('"', "").strip()
    name = base_name(source) if not title or _IS_PATH.search(title) else title
    item = Item(_CONTROL.sub("?", name), survey.format, source, warnings=list(survey.warnings))
    if item.name != name:
        item.warnings.append(_("The title seems to be in a DOS code page. Try --encoding cp850."))
    item.files.append(Attachment("data", source))
    positions = positions_m(survey)
    factor_m = _factor_m(survey, positions)
    columns = survey.columns | _resistivity(survey, factor_m, item.warnings) | _integral(survey)
    if len(rho := columns["RHO"]) > 2 and (rho < 0).mean() >= REVERSED_SHARE:
        columns["RHO"] = -rho
        item.warnings.append(
            _(
                "Nearly all apparent resistivities were negative, as when an export swaps two "
                "electrodes. Every sign was reversed."
            )
        )
    tables = {
        READINGS: [Series(key, each, _unit(key, survey)) for key, each in columns.items()],
        GEOMETRY: [
            Series("X_MID", _middle_m(survey, positions), "m"),
            Series("DEPTH", median_depth_m(positions), "m"),
            Series("K", factor_m, "m"),
        ],
    }
    if ground := ground_m(survey):
        tables[TOPOGRAPHY] = [Series("X", ground[0], "m"), Series("Z", ground[1], "m")]
    item.measurements = Measurements(tables, _header(survey))
    item.position = _position(survey)
    along = positions[..., 0] if np.isfinite(positions).any() else columns["X"]
    item.length_m = round(float(np.nanmax(along) - np.nanmin(along)), 3)
    item.values = {
        "DISPOSIT": res2dinv.ARRAYS[survey.array],
        "ESPACIADO": survey.spacing_m,
        "TENDIDO": item.length_m,
        "N_PUNTOS": len(positions),
        "RHO_MIN": float(np.fmin.reduce(columns["RHO"])),
        "RHO_MAX": float(np.fmax.reduce(columns["RHO"])),
        "TIPO_PI": survey.polarisation.kind if survey.polarisation else None,
        "TOPOGRAFIA": int(ground is not None),
    }
    item.warnings += _doubts(survey, columns["RHO"])
    return item


def _unit(name: str, survey: Survey) -> str:
    if name.startswith("IP") and survey.polarisation:
        return survey.polarisation.unit
    return UNITS.get(name.partition("_")[0], "m")


def _factor_m(survey: Survey, positions: Floats) -> Floats:
    if survey.array == 8 and survey.dipole_length_m:
        apart, length = survey.columns["A"], survey.dipole_length_m
        x = np.outer(apart, [0, 0, 1, 1])
        y = np.broadcast_to([0, length, 0, length], x.shape)
        return geometric_factor_m(np.stack([x, y], axis=-1))
    return geometric_factor_m(with_remote_electrodes(survey, positions))


def _middle_m(survey: Survey, positions: Floats) -> Floats:
    x = positions[..., 0]
    if np.isfinite(x).any():
        return (np.nanmin(x, axis=1) + np.nanmax(x, axis=1)) / 2
    is_offset = survey.array == 8 and survey.x_location != AT_MIDPOINT
    return survey.columns["X"] + is_offset * survey.columns["A"] / 2


def _resistivity(survey: Survey, factor_m: Floats, warnings: list[str]) -> dict[str, Floats]:
    if (resistance := survey.columns.get("RESISTANCE")) is None or "RHO" in survey.columns:
        return {}
    if (factor_m < 0).any() and not (resistance < 0).any():
        factor_m = np.abs(factor_m)
        warnings.append(_("No resistance is negative, so the geometric factors lost their signs."))
    derived = {"RHO": resistance * factor_m}
    if "RESISTANCE_ERROR" in survey.columns:
        derived["RHO_ERROR"] = survey.columns["RESISTANCE_ERROR"] * np.abs(factor_m)
    return derived


def _integral(survey: Survey) -> dict[str, Floats]:
    """The mean of a decay's windows, weighted by their widths."""
    widths = window_widths(survey.polarisation.times) if survey.polarisation else []
    if sum(widths) <= 0:
        return {}
    windows = [survey.columns[f"IP_{n + 1}"] for n in range(len(widths))]
    return {"IP": np.average(windows, axis=0, weights=widths)}


def _header(survey: Survey) -> dict[str, object]:
    topography = survey.topography
    header = {
        "title": survey.title,
        "spacing_m": survey.spacing_m,
        "array": survey.array,
        "sub_array": survey.sub_array,
        "x_location": survey.x_location,
        "dipole_length_m": survey.dipole_length_m,
        "remote_electrodes_m": survey.remote_electrodes_m or None,
        "polarisation": survey.polarisation and asdict(survey.polarisation),
        "topography_along_ground": (
            topography.along_ground if topography else survey.x_location == ALONG_GROUND or None
        ),
        "topography_first_electrode": topography and topography.first_electrode,
        "fixed_regions": [asdict(each) for each in survey.regions] or None,
        "water": survey.water and asdict(survey.water),
    }
    return {key: value for key, value in header.items() if value is not None}


def _position(survey: Survey) -> Position | None:
    """The heading says "Longitude Latitude" over metres too. The profile's length tells which."""
    if survey.map_points is None:
        return None
    along, x, y = survey.map_points[np.argsort(survey.map_points[:, 0], kind="stable")].T
    in_degrees = np.hypot(np.ptp(x), np.ptp(y)) * LEAST_METRES_PER_DEGREE < np.ptp(along)
    return Position(x.tolist(), y.tolist(), in_degrees=bool(in_degrees))


def _doubts(survey: Survey, rho: Floats) -> list[str]:
    doubts = []
    if count := int((rho <= 0).sum()):
        text = _("Readings with an apparent resistivity of zero or less: {count}.")
        doubts.append(text.format(count=count))
    if count := int(np.isnan(rho).sum()):
        text = _("Resistances whose electrodes give no geometric factor: {count}.")
        doubts.append(text.format(count=count))
    if "X" in survey.columns and survey.x_location == ALONG_GROUND:
        doubts.append(_("With X location type 2, X was taken as that of the first electrode."))
    if "IP_ERROR" in survey.columns:
        doubts.append(_("The values were read as resistivity, its error, IP and its error."))
    return doubts
