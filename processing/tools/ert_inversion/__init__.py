"""`ert-inversion`: sections of resistivity and chargeability under a profile."""

from processing.run import Run
from processing.tool import Input, Tool
from processing.tools.ert_inversion.parameters import Parameters
from themes.fields import Label


def _run(run: Run, given: Parameters) -> None:
    from processing.tools.ert_inversion.sections import invert_all

    invert_all(run, given)


TOOL = Tool(
    slug="ert-inversion",
    title=Label("Inversion of tomography profiles", "Inversión de perfiles de tomografía"),
    summary=Label(
        "Sections of resistivity and chargeability, for any array and with topography.",
        "Secciones de resistividad y cargabilidad, para cualquier dispositivo y con topografía.",
    ),
    inputs=[
        Input(
            "profiles",
            Label("Profiles, as RES2DINV, Syscal or AGI", "Perfiles, en RES2DINV, Syscal o AGI"),
            themes=("ert",),
        )
    ],
    parameters=Parameters,
    outputs={
        "cells.csv": Label("the models' cells", "las celdas de los modelos"),
        "fit.csv": Label(
            "each reading, measured and computed, and whether it was used",
            "cada medida, con su valor calculado, y si se usó",
        ),
        "NAME_R.dat, NAME_C.dat": Label(
            "resistivity and chargeability, as SIGEOF's model",
            "resistividad y cargabilidad, como modelo de SIGEOF",
        ),
        "NAME_R.bln, NAME_C.bln": Label(
            "the outline of what the readings reach", "el contorno de lo que alcanzan las medidas"
        ),
        "NAME.png": Label("the fit and the model", "el ajuste y el modelo"),
    },
    run=_run,
)
