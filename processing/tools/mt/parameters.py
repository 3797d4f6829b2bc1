"""The parameters of `mt`, and the small notations within them."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from django.utils.translation import gettext as _

from formats.timeseries.columns import CHANNELS, SKIP, TIME, moment_s
from processing.parameters import option_error, parameter
from themes.fields import Field, Kind, Label

FIELD_UNITS = {"h": "nT", "r": "nT", "e": "mV/km"}
FIELDS = [
    Field(name.upper(), Kind.NUMBER, Label(name.title(), name.title()), unit=FIELD_UNITS[name[0]])
    for name in CHANNELS
]
_SECONDS = re.compile(r"(\d+\.?\d*)\s*[-/:]\s*(\d+\.?\d*)")


@dataclass(frozen=True, kw_only=True)
class Parameters:
    name: str | None = parameter(Label("Name of the sounding", "Nombre del sondeo"), default=None)
    channels: tuple[str, ...] = parameter(
        Label(
            "Plain columns in order, such as hx,hy,hz,ex,ey; also rx, ry, time and skip."
            " -ex flips a channel",
            "Las columnas en orden, como hx,hy,hz,ex,ey; también rx, ry, time y skip."
            " -ex invierte un canal",
        ),
        default=(),
    )
    remote_channels: tuple[str, ...] = parameter(
        Label("The remote's columns, if they differ", "Las columnas de la remota, si difieren"),
        default=(),
    )
    rate_hz: float | None = parameter(
        Label("Sampling rate of plain columns", "Frecuencia de muestreo de las columnas"),
        default=None,
        unit="Hz",
        valid=(1e-6, 1e7),
        option="rate",
    )
    start: str | None = parameter(
        Label(
            "Time of the first row of plain columns: 2024-05-31T14:00:00, or seconds",
            "Hora de la primera fila de las columnas: 2024-05-31T14:00:00, o segundos",
        ),
        default=None,
    )
    remote_start: str | None = parameter(
        Label("The same for the remote", "Lo mismo para la remota"), default=None
    )
    estimator: Literal["robust", "least-squares"] = parameter(
        Label("Estimator", "Estimador"), default="robust"
    )
    despike: bool = parameter(
        Label(
            "Remove spikes before a robust estimate", "Quitar picos antes de la estimación robusta"
        ),
        default=True,
    )
    exclude: tuple[str, ...] = parameter(
        Label(
            "Times to leave out, FROM/TO, in seconds from the site's start or as ISO times",
            "Tramos a excluir, DESDE/HASTA, en segundos desde el inicio o como horas ISO",
        ),
        default=(),
    )
    periods_s: tuple[float, ...] = parameter(
        Label("Centres of the bands, in place of even ones", "Centros de las bandas, si se fijan"),
        default=(),
        unit="s",
        valid=(1e-7, 1e8),
        option="periods",
    )
    bands_per_decade: int = parameter(
        Label("Bands per decade", "Bandas por década"), default=8, valid=(1, 30)
    )
    q: float = parameter(
        Label("A band's frequency over its width", "Frecuencia de una banda entre su anchura"),
        default=3.0,
        valid=(1, 30),
    )
    window: Literal[128, 256, 512, 1024, 2048, 4096] = parameter(
        Label("Samples in a window", "Muestras por ventana"), default=256
    )
    rotate: str | None = parameter(
        Label(
            "Turn the results' axes: degrees clockwise, or principal",
            "Girar los ejes de los resultados: grados en sentido horario, o principal",
        ),
        default=None,
    )
    declination_deg: float = parameter(
        Label(
            "Magnetic declination, east positive, for a site laid out by compass",
            "Declinación magnética, positiva al este, si el sitio se orientó con brújula",
        ),
        default=0.0,
        unit="°",
        valid=(-180, 180),
        option="declination",
    )
    azimuths: tuple[str, ...] = parameter(
        Label("Sensors' azimuths, such as ex=10,ey=95", "Acimuts de los sensores: ex=10,ey=95"),
        default=(),
        unit="°",
    )
    dipoles: tuple[str, ...] = parameter(
        Label(
            "Lengths of dipoles recorded in mV, such as ex=80,ey=100",
            "Longitudes de los dipolos registrados en mV: ex=80,ey=100",
        ),
        default=(),
        unit="m",
    )
    gains: tuple[str, ...] = parameter(
        Label("Gains to divide out, such as ex=10", "Ganancias que descontar: ex=10"), default=()
    )
    delays: tuple[str, ...] = parameter(
        Label(
            "How late channels are sampled, such as ey=0.0003",
            "Retraso con que se muestrea cada canal: ey=0.0003",
        ),
        default=(),
        unit="s",
    )
    coils: tuple[str, ...] = parameter(
        Label(
            "Calibration files by channel, such as hx=MFS06e560.txt; else by serial number",
            "Archivos de calibración por canal: hx=MFS06e560.txt; si no, por número de serie",
        ),
        default=(),
    )
    chopper: Literal["on", "off"] | None = parameter(
        Label("The coils' chopper, in place of the header's", "El chopper, en vez del declarado"),
        default=None,
    )
    band_rates: tuple[str, ...] = parameter(
        Label(
            "Sampling rates of the bands of .03E files, such as 1=1024,2=32",
            "Frecuencias de muestreo de las bandas de los .03E: 1=1024,2=32",
        ),
        default=(),
        unit="Hz",
    )
    scale_mv: float | None = parameter(
        Label("Size of a count in .03E files", "Valor de una cuenta en los .03E"),
        default=None,
        unit="mV",
        valid=(1e-12, 1e6),
        option="scale",
    )
    cross_powers: bool = parameter(
        Label("Also write all auto- and cross-powers", "Escribir también todas las potencias"),
        default=False,
    )


def texts_by_key(option: str, entries: Sequence[str], keys: Sequence[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for entry in entries:
        key, _equals, value = (each.strip() for each in entry.partition("="))
        if key.lower() not in keys or key.lower() in found or not value:
            message = _("Give NAME=VALUE, once for each of {names}.")
            raise option_error(option, message.format(names=", ".join(keys)), value=entry)
        found[key.lower()] = value
    return found


def numbers_by_key(
    option: str, entries: Sequence[str], keys: Sequence[str], sizes: tuple[float, float]
) -> dict[str, float]:
    """`sizes` bounds each number's absolute value."""
    found = {}
    for key, text in texts_by_key(option, entries, keys).items():
        found[key] = _number(text)
        if not sizes[0] <= abs(found[key]) <= sizes[1]:
            message = _("Give a number whose size lies between {low:g} and {high:g}.")
            raise option_error(
                option, message.format(low=sizes[0], high=sizes[1]), value=f"{key}={text}"
            )
    return found


def column_names(option: str, entries: Sequence[str]) -> tuple[list[str], set[str]]:
    """The names, and those among them that are flipped."""
    names = [each.lower().removeprefix("-") for each in entries]
    for name, entry in zip(names, entries, strict=True):
        if name not in (*CHANNELS, TIME, SKIP):
            choices = ", ".join((*CHANNELS, TIME, SKIP))
            raise option_error(
                option, _("Give one of {choices}.").format(choices=choices), value=entry
            )
    return names, {name for name, each in zip(names, entries, strict=True) if each[0] == "-"}


def start_s(option: str, text: str | None) -> float | None:
    if text is None:
        return None
    try:
        return _number(text) if abs(_number(text)) < 1e11 else moment_s(text)
    except ValueError:
        message = _("This is neither seconds nor a time such as 2024-05-31T14:00:00.")
        raise option_error(option, message, value=text) from None


def excluded_s(entry: str, origin_s: float) -> tuple[float, float]:
    try:
        if match := _SECONDS.fullmatch(entry):
            first, last = (origin_s + float(each) for each in match.groups())
        else:
            first, last = map(moment_s, entry.split("/"))
        if first < last < math.inf:
            return first, last
    except ValueError:
        pass
    message = _("Give FROM/TO, such as 600/900 or 2024-05-31T14:00/2024-05-31T14:30.")
    raise option_error("--exclude", message, value=entry)


def rotation_deg(text: str | None) -> float | None:
    """None stands for each period's principal axes."""
    if text and text.lower() == "principal":
        return None
    if not abs(angle := _number(text or "0")) <= 360:
        raise option_error("--rotate", _("Give an angle in degrees, or principal."), value=text)
    return angle


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
