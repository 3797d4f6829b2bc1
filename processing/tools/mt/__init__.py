"""`mt`: from a site's time series to an EDI file."""

from processing.run import Run
from processing.tool import Input, Tool
from processing.tools.mt.parameters import FIELDS, Parameters
from themes.fields import Label


def _run(run: Run, given: Parameters) -> None:
    from processing.tools.mt.process import process

    process(run, given)


TOOL = Tool(
    slug="mt",
    title=Label("Magnetotelluric processing", "Procesado magnetotelúrico"),
    summary=Label(
        "Estimate the impedance and the tipper from a site's time series, and write an EDI file.",
        "Estima la impedancia y el tipper de las series temporales de un sitio, y escribe un EDI.",
    ),
    inputs=[
        Input(
            "site",
            Label(
                "The site's recordings: .ats, .03E or plain columns",
                "Los registros del sitio: .ats, .03E o columnas",
            ),
        ),
        Input(
            "remote",
            Label("The remote reference's recordings", "Los registros de la referencia remota"),
            is_required=False,
        ),
        Input(
            "calibration",
            Label(
                "The coils' calibration tables, unless they are with the recordings",
                "Las tablas de calibración de las bobinas, si no van con los registros",
            ),
            is_required=False,
        ),
    ],
    parameters=Parameters,
    outputs={
        "NAME.edi": Label("the sounding", "el sondeo"),
        "NAME.csv": Label(
            "all parameters by period, with their limits",
            "todos los parámetros por periodo, con sus límites",
        ),
        "NAME.png": Label("the curves", "las curvas"),
        "NAME_left_out.csv": Label(
            "the stretches left out, if any", "los tramos descartados, si los hay"
        ),
        "NAME_powers.csv": Label(
            "auto- and cross-powers, on request", "autopotencias y potencias cruzadas, si se piden"
        ),
    },
    run=_run,
    fields=FIELDS,
)
