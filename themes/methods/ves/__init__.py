"""Vertical electrical soundings and their layered models."""

from django.utils.translation import gettext_noop

from formats.errors import FormatError
from formats.soundings import mdl, usf
from formats.source import Source
from geodesy import Region
from themes.common_fields import NOMBRE
from themes.fields import Label
from themes.in_section import InSection
from themes.interpretation import RESISTIVITY, Interpretation
from themes.items import Attachment, Delivery, Reading
from themes.methods.ves import headings, interpretation
from themes.methods.ves.fields import READING_COLUMNS, TABLE
from themes.methods.ves.files import for_tools, write, write_model
from themes.methods.ves.from_table import read_table, tell_apart
from themes.methods.ves.from_usf import read_usf
from themes.methods.ves.layers import add_models
from themes.methods.ves.plots import model_plots, plots
from themes.methods.ves.readings import TABLE as SOUNDING
from themes.native import Native, tables_named
from themes.record_model import SiteRecord, record_model
from themes.shared.soundings import COORZ, NFICHERO, unique_file_names
from themes.theme import NATIVE_FORMATS, CrsRule, Symbol, Theme


def recognises(source: Source) -> bool:
    if usf.recognises(source):
        return usf.holds_ves(source)
    return mdl.recognises(source) or headings.may_hold(source)


def claims(source: Source) -> bool:
    if usf.recognises(source):
        return usf.holds_ves(source)
    return mdl.recognises(source) or headings.recognises(source)


def read(delivery: Delivery) -> Reading:
    reading = Reading()
    models = []
    for source in delivery.sources:
        try:
            if usf.recognises(source):
                read_usf(source, delivery.of(source), reading)
            elif mdl.recognises(source):
                models.append((source, mdl.read(source, delivery.options)))
            else:
                read_table(source, delivery, reading)
        except FormatError as error:
            reading.problems += error.problems
    tell_apart(reading.items)
    for item in reading.items:
        item.files.append(Attachment("data", item.source))
    add_models(models, reading)
    return reading


THEME = Theme(
    slug="ves",
    title=Label("Vertical electrical soundings", "Sondeos eléctricos verticales"),
    rank=50,
    model=record_model("VesSounding", TABLE, SiteRecord),
    limit=20_000,
    crs=CrsRule(25830, {Region.CANARIAS: 23030}, {Region.CANARIAS: 23030}),
    symbol=Symbol("triangle", "#0072b2"),
    table=TABLE,
    shapefile=TABLE,
    formats=NATIVE_FORMATS,
    native=Native(
        name=NOMBRE,
        titles={
            "readings": gettext_noop("Readings"),
            "sounding": gettext_noop("Sounding curve"),
            "model": gettext_noop("Model"),
            "data": gettext_noop("Data"),
        },
        file_stem=NFICHERO,
        suffixes=(".usf", ".mdl"),
        table_fields=READING_COLUMNS,
        recognises=recognises,
        claims=claims,
        read=read,
        write=write,
        plots=plots,
        readings=tables_named(SOUNDING),
        for_tools=for_tools,
        assign=unique_file_names(8),
    ),
    interpretation=Interpretation(
        tool="ves-inversion",
        compute=interpretation.compute,
        batch=40,
        readings=interpretation.readings_of,
        plots=model_plots,
        plots_show_readings=True,
        delivered=interpretation.delivered,
        file_pattern="*.mdl",
        write=write_model,
        trial=interpretation.trial,
    ),
    in_section=InSection(height=COORZ, quantity=RESISTIVITY),
)
