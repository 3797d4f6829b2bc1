"""Static and dynamic corrections of land seismic data, and check shots."""

from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from processing.run import Run
from processing.tool import Input, Tool
from processing.tools.statics import sheet, traces, velocities
from processing.tools.statics.parameters import (
    CHECK_SHOT_FIELDS,
    LAW_FIELDS,
    SHEET_FIELDS,
    Parameters,
)
from themes.fields import Label


def run(run: Run, given: Parameters) -> None:
    stations = sheet.read_stations(run, given) if run.sources["sheet"] else None
    law = velocities.read_law(run, given)
    if not (stations or law):
        if run.sources["segy"]:
            raise FormatError(Problem(_("A SEG-Y needs a sheet of shots, or a velocity law.")))
        if not run.sources["check-shots"]:
            raise FormatError(Problem(_("Give a sheet of shots, a velocity law or check shots.")))
    if stations:
        sheet.write_stations(run, stations, given)
    if law:
        velocities.write_moveout(run, law, given)
    if run.sources["check-shots"]:
        velocities.write_time_depth(run, given)
    if run.sources["segy"]:
        traces.correct(run, stations, law, given)


TOOL = Tool(
    slug="statics",
    title=Label("Statics and moveout", "Correcciones estáticas y dinámicas"),
    summary=Label(
        "Uphole statics, normal moveout and time-depth tables; applies the first two to a SEG-Y.",
        "Estáticas, sobretiempos y tablas tiempo-profundidad; aplica los dos primeros a un SEG-Y.",
    ),
    inputs=[
        Input(name, label, is_required=False)
        for name, label in {
            "sheet": Label("Sheet of shots and stations", "Hoja de tiros y estacas"),
            "segy": Label("Unstacked SEG-Y to correct", "SEG-Y sin apilar que corregir"),
            "velocities": Label("Table of T0 and VRMS", "Tabla de T0 y VRMS"),
            "check-shots": Label("Check shots of a well", "Tiros de control de un pozo"),
        }.items()
    ],
    parameters=Parameters,
    outputs={
        sheet.STATIONS: Label("statics of each station", "estáticas de cada estaca"),
        sheet.TRACES: Label("statics of each trace of --spread", "estáticas de cada traza"),
        velocities.MOVEOUT: Label(
            "moveout by time and offset", "sobretiempo por tiempo y distancia"
        ),
        velocities.LEVELS: Label("velocities at each level", "velocidades en cada nivel"),
        velocities.TIME_DEPTH: Label("depth at each millisecond", "profundidad a cada milisegundo"),
        traces.CORRECTED: Label("the corrected traces", "las trazas corregidas"),
        traces.APPLIED: Label("the statics applied to them", "las estáticas aplicadas"),
        "*.png": Label("plots", "gráficos"),
    },
    run=run,
    fields=(*SHEET_FIELDS, *LAW_FIELDS, *CHECK_SHOT_FIELDS),
)
