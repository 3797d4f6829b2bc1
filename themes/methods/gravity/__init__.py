"""Gravity stations with their Bouguer anomaly."""

import pyarrow as pa
import pyarrow.compute as pc

from geophysics.gravity.reduction import DENSITY_RANGE_G_CM3
from themes.columns.sample import Values
from themes.common_fields import (
    ABOVE_GROUND,
    COORX,
    COORY,
    HEIGHT_NAMES,
    ID,
    IDTR,
    NH50K,
    TITULO,
    TRABAJO,
)
from themes.fields import Field, Kind, Label
from themes.in_section import InSection
from themes.methods.gravity.checks import GRABS_OFFSET_MGAL, check
from themes.record_model import record_model
from themes.theme import CrsRule, Symbol, Theme

SURFACE_GRAVITY_MGAL = (974_000, 985_000)
DENSITY_RATIO = 2.67 / 2.0

COORZ = Field(
    "COORZ",
    Kind.NUMBER,
    Label("Orthometric height", "Cota ortométrica"),
    unit="m",
    valid=(-11_000, 9000),
    measured=True,
    auxiliary=True,
    aliases=f"valu_coorz {HEIGHT_NAMES}",
    loose_aliases="z coord_z height altura alt h geometry_z",
    unless=ABOVE_GROUND,
)
GRABS = Field(
    "GRABS",
    Kind.NUMBER,
    Label("Observed gravity less 979000", "Gravedad observada menos 979000"),
    unit="mGal",
    valid=(-10_000, 10_000),  # wide enough for relative gravity (CP 2)
    measured=True,
    aliases="valu_grabs",
)
G = Field(
    "G",
    Kind.NUMBER,
    Label("Absolute gravity", "Gravedad absoluta"),
    unit="mGal",
    valid=SURFACE_GRAVITY_MGAL,
    measured=True,
    aliases="absolute_gravity gravedad_absoluta observed_gravity gravedad_observada obs_grav "
    "grav_obs g_obs g_abs gravity gravedad grav grav_aagd07 grav_igsn71 observed_grav "
    "obs_gravity gravity_obs gravity_observed gravity_value abs_grav abs_gravity obs_g og "
    "pesanteur gravidade",
)
A1 = Field(
    "A1",
    Kind.NUMBER,
    Label("Bouguer anomaly, density 2.67", "Anomalía de Bouguer, densidad 2,67"),
    unit="mGal",
    valid=(-1000, 1000),
    measured=True,
    aliases="valu_bou267 bouguer_267 bou267 ab267 ba267 anomalia_bouguer_267 "
    "anomalia_de_bouguer_267 bouguer_anomaly_267 anom_bouguer_267 a_bouguer_267 cba267 "
    "bouguer_d_267 anomalia_bouguer_d_267 anomalia_de_bouguer_d_267 gba267",
    looks_like=r"^(?!.*(corr|slab|plate|lamina|free|isos|resid|region))"
    r"(.*(boug|anomalybg)|[gcs]?ba\d|anom(aly|alia)?(mgal)? )",
    # Complete anomalies, then those that do not say, then simple ones.
    loose_aliases="complete_bouguer_anomaly complete_bouguer bouguer_anomaly_complete "
    "anomalia_de_bouguer_completa anomalia_bouguer_completa cbouguer_anomaly cba cbga cscba ba_tc "
    "bouguer_anomaly anomalia_de_bouguer anomalia_bouguer anom_bouguer bouguer_anom bouguer_an "
    "bouguer_gravity_anomaly anomalie_de_bouguer spherical_cap_bouguer_anomaly scba a_bouguer "
    "bouguer gravity_bouguer g_bouguer ba ab simple_bouguer_anomaly simple_bouguer "
    "bouguer_anomaly_simple anomalia_de_bouguer_simple ba_simple sba",
)
IE = Field(
    "IE",
    Kind.INTEGER,
    Label(
        "Scope: 1 structural, 2 regional, 3 detail, 4 structural and detail",
        "Ámbito: 1 estructural, 2 regional, 3 detalle, 4 estructural y detalle",
    ),
    valid=(1, 4),
    aliases="code_ie",
)
CP = Field(
    "CP",
    Kind.CODES,
    Label(
        "Particularities: 1 converted to RGF-73, 2 relative gravity, "
        "3 terrain correction not to Hammer zone M, 4 other",
        "Particularidades: 1 convertida a RGF-73, 2 gravedad relativa, "
        "3 corrección topográfica a otra distancia que la corona M de Hammer, 4 otras",
    ),
    valid=(1, 4),
    aliases="code_cp codigo_particularidad",
    meanings=(
        ("1", Label("Converted to the RGF-73 base network", "Convertida a la red de bases RGF-73")),
        ("2", Label("Relative to the survey's own base", "Relativa a la base de la campaña")),
        (
            "3",
            Label(
                "Terrain correction not to Hammer zone M",
                "Corrección topográfica a otra distancia que la corona M",
            ),
        ),
        ("4", Label("Other", "Otras")),
    ),
)
# A1 is at one density, and a map's cannot be changed without heights.
AB_DIGIT = Field(
    "AB_DIGIT",
    Kind.NUMBER,
    Label(
        "Bouguer anomaly digitised from a map, not measured",
        "Anomalía de Bouguer digitalizada de un mapa, no medida",
    ),
    unit="mGal",
    valid=A1.valid,
)
DENS_DIGIT = Field(
    "DENS_DIGIT",
    Kind.NUMBER,
    Label("Reduction density of the digitised map", "Densidad de reducción del mapa digitalizado"),
    unit="g/cm³",
    valid=DENSITY_RANGE_G_CM3,
)


def _terrain_correction(name: str, label: Label, loose_aliases: str = "") -> Field:
    # Far zones on a curved earth can make a correction negative.
    return Field(
        name,
        Kind.NUMBER,
        label,
        unit="mGal",
        valid=(-100, 500),
        aliases=f"valu_{name}",
        loose_aliases=loose_aliases,
    )


TERRAIN = (
    _terrain_correction(
        "CORTP20",
        Label(
            "Near terrain correction, density 2.0", "Corrección topográfica próxima, densidad 2,0"
        ),
    ),
    _terrain_correction(
        "CORTT20",
        Label(
            "Total terrain correction, density 2.0", "Corrección topográfica total, densidad 2,0"
        ),
    ),
    _terrain_correction(
        "CORTP267",
        Label(
            "Near terrain correction, density 2.67", "Corrección topográfica próxima, densidad 2,67"
        ),
    ),
    _terrain_correction(
        "CORTT267",
        Label(
            "Total terrain correction, density 2.67", "Corrección topográfica total, densidad 2,67"
        ),
        loose_aliases="terrain_correction correccion_topografica tc_all total_terrain_correction "
        "tot_tc ttc",
    ),
)


def derive(values: Values) -> None:
    """Reduce absolute gravity to GRABS, and scale the terrain corrections to density 2.67."""
    nothing = pa.scalar(None, pa.float64())
    observed = pc.coalesce(values["GRABS"], values["G"])
    low, high = SURFACE_GRAVITY_MGAL
    absolute = pc.and_(pc.greater_equal(observed, low), pc.less_equal(observed, high))
    reduced = pc.subtract(pc.if_else(absolute, observed, nothing), GRABS_OFFSET_MGAL)
    values["GRABS"] = pc.coalesce(pc.round(reduced, 8), values["GRABS"])
    for zone in ("CORTP", "CORTT"):
        scaled = pc.round(pc.multiply(values[f"{zone}20"], DENSITY_RATIO), 8)
        values[f"{zone}267"] = pc.coalesce(values[f"{zone}267"], scaled)


TABLE = (ID, NH50K, COORX, COORY, COORZ, GRABS, *TERRAIN, A1, IE, IDTR, TRABAJO, TITULO, CP)
DIGITISED = (AB_DIGIT, DENS_DIGIT)

THEME = Theme(
    slug="gravity",
    title=Label("Gravity", "Gravimetría"),
    rank=30,
    model=record_model("GravityStation", (*TABLE, *DIGITISED)),
    limit=30_000,
    crs=CrsRule(25830),
    symbol=Symbol("circle", "#b2182b", "A1", class_breaks=tuple(range(-110, 71, 10))),
    table=TABLE,
    shapefile=(ID, IDTR, TRABAJO, COORX, COORY, GRABS, *TERRAIN, A1, COORZ, IE, NH50K, TITULO, CP),
    inputs=(G,),
    derive=derive,
    check=check,
    grid_values=(A1, AB_DIGIT, GRABS, COORZ, *TERRAIN),
    digitised=DIGITISED,
    in_section=InSection(trace_tool="profile"),
)
