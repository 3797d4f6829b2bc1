"""The printed map and the georeferenced images of 1:50,000 sheets."""

from processing.run import Run
from processing.tool import Input, Tool
from processing.tools.sheet_map.channels import AIRBORNE, FLIGHT_FIELDS, GRAVITY_FIELDS
from processing.tools.sheet_map.parameters import Parameters
from themes.fields import Label


def _run(run: Run, parameters: Parameters) -> None:
    from processing.tools.sheet_map.from_files import map_sheets

    map_sheets(run, parameters)


TOOL = Tool(
    slug="sheet-map",
    title=Label("Sheet map", "Mapa de una hoja"),
    summary=Label(
        "Draw a 1:50,000 sheet's Bouguer anomaly or airborne channels, as PDF and PNG.",
        "Dibuja la anomalía de Bouguer o los canales de vuelo en una hoja 1:50.000, en PDF y PNG.",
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
        Input(
            "relief",
            Label("Grid of heights, for shaded relief", "Malla de cotas, para sombrear el relieve"),
            is_required=False,
        ),
    ),
    parameters=Parameters,
    only_in_spain=True,
    outputs={
        "CHANNEL_SHEET.pdf": Label("the map, in layers", "el mapa, por capas"),
        "H_VMG00_SHEET.png": Label("in the whole grid's colours", "con los colores de la malla"),
        "H_VMG50_SHEET.png": Label("in the sheet's own colours", "con los colores de la hoja"),
        "L_*.png": Label("their legends", "sus leyendas"),
    },
    run=_run,
    fields=(*AIRBORNE.values(), *FLIGHT_FIELDS, *GRAVITY_FIELDS),
)
