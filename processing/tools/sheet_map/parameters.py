from dataclasses import dataclass
from typing import Literal

from processing.parameters import parameter
from themes.fields import Label

Channel = Literal["BOUGUER", "MAG", "SUS", "GRA", "POL", "POT", "THO", "URA", "TOT"]


@dataclass(frozen=True, kw_only=True)
class Parameters:
    sheet: tuple[str, ...] = parameter(Label("1:50,000 sheets", "Hojas 1:50.000"))
    channel: Channel | None = parameter(
        Label(
            "Quantity that the map opens on; by default the first that the data hold",
            "Magnitud con que se abre el mapa; por defecto, la primera que haya en los datos",
        ),
        default=None,
    )
    name: str | None = parameter(Label("Name of the sheet", "Nombre de la hoja"), default=None)
    credit: str | None = parameter(
        Label("Source of the data, printed on the map", "Fuente de los datos, impresa en el mapa"),
        default=None,
    )
    range: tuple[float, ...] | None = parameter(
        Label(
            "Ends of a linear colour scale for series 00; by default it fits the whole grid",
            "Extremos de una escala lineal para la serie 00; por defecto se ajusta a la malla",
        ),
        default=None,
    )
    pixel_m: float = parameter(
        Label("Pixel of the images", "Píxel de las imágenes"),
        default=50.0,
        unit="m",
        valid=(10, 1000),
        option="pixel",
    )
    backdrop_epsg: int | None = parameter(
        Label("CRS of a backdrop that declares none", "SRC de un fondo que no lo declara"),
        default=None,
    )
    relief_epsg: int | None = parameter(
        Label("CRS of heights that declare none", "SRC de unas cotas que no lo declaran"),
        default=None,
    )
