"""A gravity profile along a line, from files or from the archive."""

from processing.shared.gravity.mixing import DATUM_FIELDS
from processing.shared.value_column import VALUE
from processing.tool import Input, Tool
from processing.tools.profile.from_archive import section_trace
from processing.tools.profile.from_files import make_profile
from processing.tools.profile.parameters import STATION_FIELDS, Parameters
from themes.fields import Label

TOOL = Tool(
    slug="profile",
    title=Label("Gravity profile", "Perfil gravimétrico"),
    summary=Label(
        "Take the anomaly and the height along a line, and remove a linear regional.",
        "Extrae la anomalía y la cota según una línea, y resta una regional lineal.",
    ),
    inputs=(
        Input("data", Label("Stations, or a grid", "Estaciones, o una malla"), themes=("gravity",)),
        Input("dem", Label("Elevation model", "Modelo digital del terreno"), is_required=False),
    ),
    parameters=Parameters,
    fields=(VALUE, *STATION_FIELDS, *DATUM_FIELDS),
    outputs={
        "profile.csv": Label("the profile", "el perfil"),
        "profile.png": Label("its plot", "su gráfico"),
        "report.txt": Label("how it was taken", "cómo se obtuvo"),
        "section.json": Label("a section to draw bodies in", "un corte donde dibujar cuerpos"),
    },
    run=make_profile,
    trace=section_trace,
)
