"""`mt-1d`: the response of a layered earth, and the layers that explain a sounding."""

from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from processing.run import Run
from processing.tool import Input, Tool
from processing.tools.mt_1d.parameters import Parameters
from themes.fields import Label


def _run(run: Run, given: Parameters) -> None:
    from processing.tools.mt_1d.models import forward, invert_all

    has_layers = given.resistivities_ohm_m or given.thicknesses_m or given.across_ohm_m
    if not (given.resistivities_ohm_m or (run.sources["soundings"] and not has_layers)):
        raise FormatError(Problem(_("Give EDI files to invert, or --resistivities for a model.")))
    if has_layers:
        forward(run, given)
    if run.sources["soundings"]:
        invert_all(run, given)


TOOL = Tool(
    slug="mt-1d",
    title=Label("Magnetotelluric layered models", "Modelos magnetotelúricos de capas"),
    summary=Label(
        "Invert soundings for smooth layers, or compute the response of given layers.",
        "Invierte sondeos en capas suaves, o calcula la respuesta de unas capas dadas.",
    ),
    inputs=[
        Input(
            "soundings",
            Label("EDI files; none for a forward model", "Archivos EDI; ninguno para un modelo"),
            is_required=False,
            themes=("mt",),
        )
    ],
    parameters=Parameters,
    outputs={
        "NAME_model.csv": Label("the smooth layers", "las capas suaves"),
        "NAME_fit.csv": Label(
            "data, response and Bostick transform", "datos, respuesta y transformada de Bostick"
        ),
        "NAME.png": Label("the fit and the model", "el ajuste y el modelo"),
        "forward.csv, forward.edi, forward.png": Label(
            "the response of the given layers", "la respuesta de las capas dadas"
        ),
    },
    run=_run,
)
