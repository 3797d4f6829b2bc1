"""`tem-inversion`: smooth or few-layer models of transient soundings."""

from processing.run import Run
from processing.tool import Input, Tool
from processing.tools.tem_inversion.parameters import Parameters
from themes.fields import Field, Kind, Label


def _run(run: Run, given: Parameters) -> None:
    from processing.tools.tem_inversion.models import invert_all

    invert_all(run, given)


TOOL = Tool(
    slug="tem-inversion",
    title=Label("Inversion of transient soundings", "Inversión de sondeos transitorios"),
    summary=Label(
        "Smooth or few-layer models of TEM soundings, with their misfit and the depth they reach.",
        "Modelos suaves o de pocas capas de sondeos SEDT, con su ajuste y su alcance.",
    ),
    inputs=[
        Input(
            "soundings",
            Label("Soundings, as USF, TEMIX or TEM-FAST", "Sondeos, en USF, TEMIX o TEM-FAST"),
            themes=("tem",),
        )
    ],
    parameters=Parameters,
    outputs={
        "models.csv": Label("layers and misfits", "capas y ajustes"),
        "fit.csv": Label(
            "each gate, measured and computed, and whether it was used",
            "cada ventana, medida y calculada, y si se usó",
        ),
        "NAME.png": Label("the fit and the model", "el ajuste y el modelo"),
    },
    run=_run,
    fields=[
        Field("TIME", Kind.NUMBER, Label("Time", "Tiempo")),
        Field("VOLTAGE", Kind.NUMBER, Label("Voltage", "Voltaje")),
        Field("ERROR_BAR", Kind.NUMBER, Label("Error", "Error")),
    ],
)
