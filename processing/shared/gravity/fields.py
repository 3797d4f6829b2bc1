"""The fields that the gravity tools read from tables of stations."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.text.headings import heading_key
from geophysics.arrays import Floats, Mask
from geophysics.gravity.reduction import DENSITY_RANGE_G_CM3, STANDARD_DENSITY_G_CM3
from processing.parameters import parameter
from processing.shared.tables import Readings
from themes.fields import Field, Kind, Label
from themes.methods.gravity import (
    A1,
    COORZ,
    CP,
    DENSITY_RATIO,
    GRABS,
    SURFACE_GRAVITY_MGAL,
    TERRAIN,
    G,
)
from themes.methods.gravity.checks import GRABS_OFFSET_MGAL

RELATIVE_GRAVITY_CODE = "2"

STATION = Field(
    "STATION",
    Kind.TEXT,
    Label("Station", "Estación"),
    aliases="estacion station_id station_name punto point nombre name id",
)
# The anomaly at the survey's own density, where A1 is always at 2.67.
BOUGUER = replace(
    A1,
    name="BOUGUER",
    label=Label("Bouguer anomaly", "Anomalía de Bouguer"),
    aliases=f"{A1.loose_aliases} a1 {A1.aliases}",
    loose_aliases="anomaly anomalia",
)
# For tools that must know the density: neither takes the other's column.
STRICT_A1 = replace(A1, loose_aliases="")
OWN_BOUGUER = replace(BOUGUER, aliases=A1.loose_aliases)
TC = Field(
    "TC",
    Kind.NUMBER,
    Label("Terrain correction at the input's density", "Corrección topográfica con su densidad"),
    unit="mGal",
    valid=(-100, 500),
    aliases="terrain_correction correccion_topografica tc_all terrain_corr",
)
# The tools write it beside bouguer_mgal, so that the next one need not be told.
REDUCTION_DENSITY = Field(
    "REDUCTION_DENSITY",
    Kind.NUMBER,
    Label("Reduction density", "Densidad de reducción"),
    unit="g/cm³",
    valid=DENSITY_RANGE_G_CM3,
    aliases="densidad_de_reduccion",
)
TOTAL_TERRAIN = tuple(each for each in TERRAIN if each.name.startswith("CORTT"))

OBSERVATION_FIELDS = (COORZ, G, GRABS, *TOTAL_TERRAIN, CP)


def density_parameter() -> Any:
    return parameter(
        Label("Reduction density", "Densidad de reducción"),
        default=STANDARD_DENSITY_G_CM3,
        unit="g/cm³",
        valid=DENSITY_RANGE_G_CM3,
        option="density",
    )


def observed_mgal(stations: Readings) -> Floats:
    """From G, or else from GRABS. It is absolute unless `is_relative` says otherwise."""
    absolute = stations.numbers("G")
    return np.where(np.isnan(absolute), stations.numbers("GRABS") + GRABS_OFFSET_MGAL, absolute)


def marks_relative(codes: Iterable[str | None]) -> Mask:
    """Of each value of CP."""
    return np.array([RELATIVE_GRAVITY_CODE in (each or "") for each in codes], dtype=bool)


def is_relative(stations: Readings) -> Mask:
    """Whether each station's gravity has an arbitrary zero: CP 2, or no value found on Earth."""
    relative = marks_relative(stations.values["CP"].to_pylist())
    if "GRABS" in stations.values:
        observed = observed_mgal(stations)
        relative |= (observed < SURFACE_GRAVITY_MGAL[0]) | (observed > SURFACE_GRAVITY_MGAL[1])
    return relative


def terrain_267_mgal(stations: Readings) -> Floats:
    """The total terrain correction at density 2.67; NaN where a station has none."""
    given = stations.numbers("CORTT267")
    return np.where(np.isnan(given), stations.numbers("CORTT20") * DENSITY_RATIO, given)


def is_simple(heading: str) -> bool:
    """Whether an anomaly's heading says that it lacks the terrain correction."""
    return re.search("simple|^sba(mgal)?$", heading_key(heading)) is not None


def is_complete(heading: str) -> bool:
    return (
        re.search("(?<!in)complet|^(cbouguer|cba|cbga|cscba|batc)", heading_key(heading))
        is not None
    )


def terrain_within_mgal(
    heading: str, own_mgal: Floats, terrain_267_mgal: Floats, density_g_cm3: float
) -> Floats:
    """The terrain correction that an anomaly holds: TC, which came with it, before any other."""
    if is_simple(heading):
        return np.full(len(own_mgal), np.nan)
    scaled = terrain_267_mgal * density_g_cm3 / STANDARD_DENSITY_G_CM3
    return np.where(np.isnan(own_mgal), scaled, own_mgal)


def stated_density_g_cm3(densities_g_cm3: Floats) -> float | None:
    """The one value of a column REDUCTION_DENSITY."""
    distinct = np.unique(densities_g_cm3[~np.isnan(densities_g_cm3)])
    if len(distinct) > 1:
        raise FormatError(Problem(_("The stations were reduced at different densities.")))
    return float(distinct[0]) if len(distinct) else None
