"""Points from the work saved on a scanned anomaly map, and their check."""

from dataclasses import dataclass

from formats.scans.digitising import SPACING_RANGE_M
from geophysics.gravity.reduction import DENSITY_RANGE_G_CM3
from processing.parameters import parameter
from processing.run import Run
from processing.tool import Input, Tool
from themes.fields import Label


@dataclass(frozen=True, kw_only=True)
class Parameters:
    spacing_m: float | None = parameter(
        Label(
            "Spacing of the points along a contour; else as saved in the work",
            "Espaciado de los puntos en cada isolínea; si falta, el guardado en el trabajo",
        ),
        default=None,
        unit="m",
        valid=SPACING_RANGE_M,
        option="spacing",
    )
    density_g_cm3: float | None = parameter(
        Label(
            "The map's reduction density; else as saved in the work",
            "Densidad de reducción del mapa; si falta, la guardada en el trabajo",
        ),
        default=None,
        unit="g/cm³",
        valid=DENSITY_RANGE_G_CM3,
        option="density",
    )


def _run(run: Run, given: Parameters) -> None:
    from processing.tools.digitise.results import write_results

    write_results(run, given.spacing_m, given.density_g_cm3)


TOOL = Tool(
    slug="digitise",
    title=Label("Points from a digitised map", "Puntos de un mapa digitalizado"),
    summary=Label(
        "Turns the work saved on a scanned anomaly map into points, and checks them.",
        "Convierte en puntos el trabajo guardado sobre un mapa de anomalías escaneado, y los "
        "comprueba.",
    ),
    inputs=(
        Input("scan", Label("The scanned map", "El mapa escaneado")),
        Input("work", Label("The saved work", "El trabajo guardado")),
    ),
    parameters=Parameters,
    outputs={
        "points.csv": Label("the points", "los puntos"),
        "check.png": Label("their contours over the scan", "sus isolíneas sobre el mapa escaneado"),
        "check.json": Label("residuals, misfits and faults", "residuos, desajustes y fallos"),
        "work.json": Label("the work", "el trabajo"),
        "scan.*": Label("the scan, as it came", "el mapa escaneado, tal como llegó"),
    },
    run=_run,
)
