"""The options of `resistivity`, and the columns of a field sheet."""

from dataclasses import dataclass
from typing import Literal

from geophysics.resistivity.layouts import Array
from processing.parameters import parameter
from themes.fields import Field, Kind, Label
from themes.methods.ves.readings import SPACING_M
from themes.shared.soundings import COORZ

ELECTRODES = dict(zip("ABMN", ("c1", "c2", "p1", "p2"), strict=True))


@dataclass(frozen=True, kw_only=True)
class Parameters:
    array: Literal["schlumberger", Array] | None = parameter(
        Label("Array of a sheet that gives a and n", "Dispositivo de una hoja que da a y n"),
        default=None,
    )
    reading: Literal["resistance", "2pi"] | None = parameter(
        Label("What READING is: V/I or 2πV/I", "Qué es READING: V/I o 2πV/I"), default=None
    )
    factor: Literal["sheet", "geometry"] = parameter(
        Label("Which K is used where there are both", "Qué K se usa si hay ambas"), default="sheet"
    )
    kind: Literal["sounding", "section"] | None = parameter(
        Label("Kind of survey, if not as it looks", "Tipo de medida, si no es el aparente"),
        default=None,
    )
    splices: Literal["none", "first", "last"] = parameter(
        Label("Segment to which the others are shifted", "Tramo al que se ajustan los demás"),
        default="none",
    )
    ab2: float | None = parameter(
        Label("AB/2 of every row", "AB/2 de todas las filas"),
        default=None,
        unit="m",
        valid=SPACING_M,
    )
    mn2: float | None = parameter(
        Label("MN/2 of every row", "MN/2 de todas las filas"),
        default=None,
        unit="m",
        valid=SPACING_M,
    )
    spacing: float | None = parameter(
        Label(
            "a of every row, or the step of numbered electrodes",
            "a de todas las filas, o el paso de los electrodos numerados",
        ),
        default=None,
        unit="m",
        valid=SPACING_M,
    )
    level: float | None = parameter(
        Label("n of every row", "n de todas las filas"), default=None, valid=(0.01, 1000)
    )
    k: float | None = parameter(
        Label("K of every row", "K de todas las filas"), default=None, unit="m", valid=(1e-6, 1e9)
    )


def _length(name: str, label: Label, aliases: str, *, is_place: bool = False) -> Field:
    valid = None if is_place else SPACING_M
    return Field(name, Kind.NUMBER, label, unit="m", valid=valid, aliases=aliases)


def _number(name: str, label: Label, aliases: str) -> Field:
    return Field(name, Kind.NUMBER, label, aliases=aliases)


FIELDS = (
    Field(
        "NOMBRE",
        Kind.TEXT,
        Label("Sounding or line", "Sondeo o línea"),
        aliases="name sev ves sondeo sounding linea line perfil profile site",
    ),
    Field(
        "STATION",
        Kind.TEXT,
        Label("Station along a section", "Estación a lo largo de la calicata"),
        aliases="estacion est est_no est_n estaca distance distancia chainage",
    ),
    COORZ,
    _length("AB2", Label("AB/2", "AB/2"), "half_ab ab_half ao oa semiapertura rc"),
    _length("AB", Label("AB", "AB"), ""),
    _length("MN2", Label("MN/2", "MN/2"), "half_mn mn_half"),
    _length("MN", Label("MN", "MN"), ""),
    _length("A", Label("Spacing a", "Espaciado a"), "spacing espaciado a_spacing"),
    _number("LEVEL", Label("Level n", "Nivel n"), "n nivel"),
    *(
        _length(
            f"{axis}{name}",
            Label(f"{axis} of the electrode {name}", f"{axis} del electrodo {name}"),
            f"{name}{axis} {other}{axis} {axis}{other}" + (f" {other} spa{n}" * (axis == "X")),
            is_place=True,
        )
        for axis in "XY"
        for n, (name, other) in enumerate(ELECTRODES.items(), 1)
    ),
    _length(
        "K",
        Label("Geometric factor", "Constante geométrica"),
        "k_factor factor_k geometric_factor constante constante_k factor_geometrico",
        is_place=True,
    ),
    _number(
        "V",
        Label("Potential difference", "Diferencia de potencial"),
        "dv Δv delta_v vp vmn u voltage voltaje potencial v_mv v_v dv_mv dv_v Δv_mv vp_mv u_mv "
        "voltage_mv voltage_v",
    ),
    _number(
        "I",
        Label("Current", "Intensidad"),
        "in iab current corriente intensidad i_ma i_a in_ma current_ma current_a",
    ),
    _number(
        "R",
        Label("Resistance V/I", "Resistencia V/I"),
        "v/i dv/i Δv/i u/i resistance resistencia r_ohm resistance_ohm resistencia_ohm",
    ),
    _number(
        "READING",
        Label("Reading of the instrument", "Lectura del instrumento"),
        "lectura 2πv/i 2piv/i lectura_2πv/i reading_2πv/i",
    ),
    _number(
        "RHO",
        Label("The sheet's own resistivity, to check", "Resistividad de la hoja, para cotejarla"),
        "rhoa ρ ρa ro roa app_res resistivity apparent_resistivity resistividad "
        "resistividad_aparente",
    ),
)
