"""Polygon bodies under a gravity profile, for the tool and for the map's editor."""

from processing.tool import Input, Tool
from processing.tools.model.fields import BODY_FIELDS, PROFILE_FIELDS
from processing.tools.model.from_files import run_model
from processing.tools.model.parameters import Parameters
from themes.fields import Label

TOOL = Tool(
    slug="model",
    title=Label("Gravity section", "Corte gravimétrico"),
    summary=Label(
        "Compute the attraction of 2D and 2.5D polygon bodies, and fit them to a profile.",
        "Calcula la atracción de cuerpos poligonales 2D y 2,5D, y los ajusta a un perfil.",
    ),
    inputs=(
        Input(
            "section",
            Label("A section, or a table of vertices", "Un corte, o una tabla de vértices"),
        ),
        Input(
            "profile",
            Label("Stations, in place of the section's", "Estaciones, en lugar de las del corte"),
            is_required=False,
        ),
    ),
    parameters=Parameters,
    fields=(*BODY_FIELDS, *PROFILE_FIELDS),
    outputs={
        "model.json": Label("the section, for the editor", "el corte, para el editor"),
        "response.csv": Label("the anomaly of each body", "la anomalía de cada cuerpo"),
        "bodies.csv": Label("the vertices and densities", "los vértices y las densidades"),
        "model.svg": Label("the drawing", "el dibujo"),
        "model.dxf": Label("the drawing for CAD, in metres", "el dibujo para CAD, en metros"),
    },
    run=run_model,
)
