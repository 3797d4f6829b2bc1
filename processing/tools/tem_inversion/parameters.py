"""The parameters of `tem-inversion`."""

from dataclasses import dataclass
from typing import Literal

from geophysics.tem.forward import RESISTIVITY_OHM_M
from geophysics.tem.inversion import MOST_LAYERS, THICKNESS_M
from processing.parameters import parameter
from themes.fields import Label
from themes.methods.tem.sounding import Settings


@dataclass(frozen=True, kw_only=True)
class Parameters:
    model: Literal["smooth", "layered"] = parameter(
        Label("Many thin layers, or as few as fit", "Muchas capas finas, o las pocas que ajusten"),
        default="smooth",
    )
    layers: int | None = parameter(
        Label("Layers of a few-layer model", "Capas de un modelo de pocas capas"),
        default=None,
        valid=(1, MOST_LAYERS),
    )
    error_percent: float = parameter(
        Label("Least standard error of a gate", "Error típico mínimo de una ventana"),
        default=Settings.error_percent,
        unit="%",
        valid=(0.1, 50),
        option="error",
    )
    gates: Literal["automatic", "all"] = parameter(
        Label(
            "Leave out bad gates, or use them all", "Descartar las ventanas malas, o usarlas todas"
        ),
        default="automatic",
    )
    noisiest_percent: float = parameter(
        Label("Greatest error of a gate that is used", "Error máximo de una ventana que se usa"),
        default=Settings.noisiest_percent,
        unit="%",
        valid=(1, 100),
        option="noisiest",
    )
    first_ms: float | None = parameter(
        Label("Earliest time used, after the ramp", "Primer tiempo usado, tras la rampa"),
        default=None,
        unit="ms",
        valid=(0, 1e5),
        option="first-time",
    )
    last_ms: float | None = parameter(
        Label("Latest time used", "Último tiempo usado"),
        default=None,
        unit="ms",
        valid=(1e-4, 1e5),
        option="last-time",
    )
    time_origin: Literal["start", "end"] | None = parameter(
        Label(
            "Times count from the ramp's start or end; else as usual in the format",
            "Los tiempos cuentan desde el inicio o el final de la rampa; si no, según el formato",
        ),
        default=None,
    )
    ramp_us: float | None = parameter(
        Label("Turn-off time, in place of the file's", "Tiempo de corte, en lugar del del archivo"),
        default=None,
        unit="µs",
        valid=(0, 1e5),
        option="ramp",
    )
    delay_us: float | None = parameter(
        Label("Delay added to every time", "Retardo que se suma a cada tiempo"),
        default=None,
        unit="µs",
        valid=(-1e5, 1e5),
        option="delay",
    )
    receiver_m: tuple[float, ...] = parameter(
        Label(
            "Receiver's X,Y from the loop's centre", "X,Y del receptor desde el centro del bucle"
        ),
        default=(),
        unit="m",
        valid=(-1e4, 1e4),
        option="receiver",
    )
    earlier_pulses: bool = parameter(
        Label(
            "Include earlier pulses, at the file's frequency",
            "Incluir los pulsos anteriores, a la frecuencia del archivo",
        ),
        default=True,
    )
    resistivities: tuple[float, ...] = parameter(
        Label("Resistivities of a first model", "Resistividades de un modelo inicial"),
        default=(),
        unit="Ω·m",
        valid=RESISTIVITY_OHM_M,
    )
    thicknesses: tuple[float, ...] = parameter(
        Label("Its thicknesses, one fewer", "Sus espesores, uno menos"),
        default=(),
        unit="m",
        valid=THICKNESS_M,
    )
    invert: bool = parameter(
        Label("Fit the model, or keep the one given", "Ajustar el modelo, o mantener el dado"),
        default=True,
    )
    plots: bool = parameter(Label("Draw each sounding", "Dibujar cada sondeo"), default=True)
