"""The printed map and the georeferenced images of 1:50,000 sheets."""

from dataclasses import dataclass
from typing import Literal

from processing.parameters import parameter
from processing.run import Run
from processing.sheet_maps.channels import AIRBORNE, FLIGHT_FIELDS, GRAVITY_FIELDS
from processing.tool import Input, Tool
from themes.fields import Label

Channel = Literal["BOUGUER", "MAG", "SUS", "GRA", "POL", "POT", "THO", "URA", "TOT"]


@dataclass(frozen=True, kw_only=True)
class Parameters:
    sheet: tuple[str, ...] = parameter(Label("1:50,000 sheets", "Hojas 1:50.000"))
    channel: Channel | None = parameter(
        Label(
            "Quantity to map; by default the first that the data hold",
            "Magnitud del mapa; por defecto, la primera que haya en los datos",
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


def _run(run: Run, parameters: Parameters) -> None:
    from processing.sheet_maps.files import map_sheets

    map_sheets(run, parameters)


TOOL = Tool(
    slug="sheet-map",
    title=Label("Sheet map", "Mapa de una hoja"),
    summary=Label(
        "Draw a 1:50,000 sheet's Bouguer anomaly or an airborne channel, as PDF and PNG.",
        "Dibuja la anomalía de Bouguer o un canal de vuelo en una hoja 1:50.000, en PDF y PNG.",
    ),
    inputs=(
        Input(
            "data",
            Label("Stations, flight points or a grid", "Estaciones, puntos de vuelo o una malla"),
            themes=("gravity", "mag-grids", "flight-points"),
        ),
        Input(
            "backdrop",
            Label(
                "GeoTIFF picture or grid of heights", "Imagen GeoTIFF o malla de cotas, de fondo"
            ),
            is_required=False,
        ),
    ),
    parameters=Parameters,
    outputs={
        "CHANNEL_SHEET.pdf": Label("the map", "el mapa"),
        "H_VMG00_SHEET.png": Label("in the whole grid's colours", "con los colores de la malla"),
        "H_VMG50_SHEET.png": Label("in the sheet's own colours", "con los colores de la hoja"),
        "L_*.png": Label("their legends", "sus leyendas"),
    },
    run=_run,
    fields=(*AIRBORNE.values(), *FLIGHT_FIELDS, *GRAVITY_FIELDS),
)
