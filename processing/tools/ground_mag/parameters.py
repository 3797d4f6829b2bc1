from dataclasses import dataclass
from typing import Literal

from formats.text.clock import BareTime
from processing.parameters import parameter
from themes.fields import Label


@dataclass(frozen=True, kw_only=True)
class Parameters:
    date: str | None = parameter(
        Label("Date of readings that have none", "Fecha de las lecturas que no la tienen"),
        default=None,
    )
    time_format: BareTime | None = parameter(
        Label("Meaning of a time without a colon", "Significado de una hora sin dos puntos"),
        default=None,
    )
    local: bool = parameter(
        Label(
            "X and Y are metres on a local grid, with no CRS",
            "X e Y son metros de una cuadrícula local, sin SRC",
        ),
        default=False,
    )
    base_datum_nt: float | None = parameter(
        Label(
            "Base value that needs no correction; by default the record's median",
            "Valor de la base que no pide corrección; por defecto, la mediana del registro",
        ),
        default=None,
        unit="nT",
        valid=(-100_000, 250_000),
        option="base-datum",
    )
    base_datum_time: str | None = parameter(
        Label(
            "Or the time at which the base has that value, such as 10:00",
            "O la hora a la que la base tiene ese valor, como 10:00",
        ),
        default=None,
    )
    base_gap_min: float = parameter(
        Label("Longest gap to bridge in the base record", "Mayor hueco admitido en la base"),
        default=60.0,
        unit="min",
        valid=(0, 1440),
        option="base-gap",
    )
    base_offset_h: float | None = parameter(
        Label(
            "Added to the base's times, to give those of the readings",
            "Se suma a las horas de la base para obtener las de las lecturas",
        ),
        default=None,
        unit="h",
        valid=(-24, 24),
        option="base-offset",
    )
    diurnal_column: Literal["correction", "variation"] | None = parameter(
        Label(
            "A DIURNAL column is a correction to add (the default) or a variation to subtract",
            "La columna DIURNAL es una corrección que se suma (por defecto) o una variación",
        ),
        default=None,
    )
    secular_nt: float | None = parameter(
        Label("Secular correction, added to all", "Corrección secular, sumada a todas"),
        default=None,
        unit="nT",
        valid=(-20_000, 20_000),
        option="secular",
    )
    secular_rate_nt_per_year: float | None = parameter(
        Label(
            "Or the field's yearly growth, removed back to the epoch",
            "O el aumento anual del campo, que se descuenta hasta la época",
        ),
        default=None,
        unit="nT/yr",
        valid=(-1000, 1000),
        option="secular-rate",
    )
    epoch_year: float | None = parameter(
        Label(
            "Decimal year to which the secular correction leads",
            "Año decimal al que lleva la corrección secular",
        ),
        default=None,
        valid=(1900, 2030),
        option="epoch",
    )
    base_station: str | None = parameter(
        Label(
            "Station whose repeats give the drift; by default the one read first and last",
            "Estación cuyas repeticiones dan la deriva; por defecto, la que abre y cierra",
        ),
        default=None,
    )
    drift: bool = parameter(Label("Correct the drift", "Corregir la deriva"), default=True)
    regional: Literal["table", "plane", "igrf", "none"] | None = parameter(
        Label(
            "Regional field; by default the table or plane that is given",
            "Campo regional; por defecto, la tabla o el plano que se indique",
        ),
        default=None,
    )
    plane: tuple[float, ...] | None = parameter(
        Label(
            "A known plane: nT, X, Y, nT/km east, nT/km north; by default it is fitted",
            "Un plano conocido: nT, X, Y, nT/km al este, nT/km al norte; por defecto se ajusta",
        ),
        default=None,
    )
    peters: bool = parameter(
        Label("Estimate each profile's depth", "Estimar la profundidad en cada perfil"),
        default=False,
    )
    peters_index: float = parameter(
        Label(
            "Half-slope distance over depth: 1.2 for a thin body, 2 for a very thick one",
            "Distancia de media pendiente entre profundidad: 1,2 si es delgado, 2 si es muy ancho",
        ),
        default=1.6,
        valid=(0.5, 4),
    )
    peters_window_m: tuple[float, ...] | None = parameter(
        Label("Part of the profile to use: from, to", "Tramo del perfil que se usa: desde, hasta"),
        default=None,
        unit="m",
        option="peters-window",
    )
