"""The reduction of a ground magnetic survey, from readings to anomalies and depths."""

from processing.run import Run
from processing.tool import Input, Tool
from processing.tools.ground_mag import fields
from processing.tools.ground_mag.parameters import Parameters
from themes.fields import Label


def _run(run: Run, parameters: Parameters) -> None:
    from processing.tools.ground_mag.reduce import reduce_survey

    reduce_survey(run, parameters)


TOOL = Tool(
    slug="ground-mag",
    title=Label("Ground magnetics", "Magnetometría terrestre"),
    summary=Label(
        "Correct magnetometer readings, remove the regional field and estimate depths.",
        "Corrige lecturas de magnetómetro, resta el campo regional y estima profundidades.",
    ),
    inputs=(
        Input("readings", Label("Readings of the survey", "Lecturas del levantamiento")),
        Input("base", Label("Record of the base magnetometer", "Registro de la base"), False),
        Input(
            "ties",
            Label("Known totals of the tie stations", "Totales conocidos de los amarres"),
            False,
        ),
        Input(
            "regional-table",
            Label("Regional field, by station or position", "Regional, por estación o posición"),
            False,
        ),
    ),
    parameters=Parameters,
    outputs={
        "anomaly.csv": Label(
            "each reading with its corrections", "cada lectura y sus correcciones"
        ),
        "ground-mag.png": Label("corrections and anomaly", "correcciones y anomalía"),
        "peters.csv": Label("a depth for each profile", "una profundidad por perfil"),
        "peters.png": Label("the half-slope construction", "la construcción de media pendiente"),
    },
    run=_run,
    fields=fields.ALL,
)
