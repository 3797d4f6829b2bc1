"""Airborne magnetic and radiometric data, interpolated to the nodes of regular grids."""

from themes.common_fields import ID, IDTR, MAG, POT, THO, TOT, URA, XLON, YLAT
from themes.fields import Field, Kind, Label
from themes.record_model import record_model
from themes.shared.radiometrics import refuse_counts
from themes.theme import COMMON_FORMATS, CrsRule, Symbol, Theme

MALLA = Field("MALLA", Kind.TEXT, Label("Grid", "Malla"), fallback="dataset__campaign__name")
SUS = Field(
    "SUS",
    Kind.NUMBER,
    Label("Magnetic susceptibility", "Susceptibilidad magnética"),
    unit="10⁻⁶ cgs",
    valid=(-10_000_000, 10_000_000),  # apparent values, from an inversion, can be negative
    measured=True,
    aliases="valu_sus susceptibilidad susceptibilidad_magnetica susceptibility "
    "magnetic_susceptibility susc",
)
GRA = Field(
    "GRA",
    Kind.NUMBER,
    Label("Vertical gradient of the total field", "Gradiente vertical del campo total"),
    unit="nT/m",
    valid=(-100_000, 100_000),
    measured=True,
    aliases="valu_gra gradiente_vertical vertical_gradient 1vd vd1 fvd",
    loose_aliases="gradiente gradient",
)
POL = Field(
    "POL",
    Kind.NUMBER,
    Label("Reduction to the pole", "Reducción al polo"),
    unit="nT",
    valid=MAG.valid,
    measured=True,
    aliases="valu_pol reduccion_al_polo reduction_to_pole reduced_to_pole rtp tmi_rtp polo",
)

TABLE = (ID, IDTR, MALLA, XLON, YLAT, MAG, SUS, GRA, POL, POT, THO, URA, TOT)

THEME = Theme(
    slug="mag-grids",
    title=Label("Magnetic and radiometric grids", "Magnetometría y radiometría: mallas"),
    rank=10,
    model=record_model("GridNode", TABLE, partitioned=True),
    limit=100_000,
    crs=CrsRule(4326),
    symbol=Symbol("square", "#01665e", "MAG"),
    table=TABLE,
    shapefile=TABLE,
    formats=(*COMMON_FORMATS, "tif"),
    grid_name=MALLA,
    check=refuse_counts,
)
