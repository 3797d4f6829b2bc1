"""Magnetotelluric soundings."""

from django.utils.translation import gettext_noop

from formats.soundings import transfer_functions
from themes.common_fields import NOMBRE
from themes.fields import Label
from themes.in_section import InSection
from themes.interpretation import RESISTIVITY, Interpretation
from themes.methods.mt.fields import TABLE
from themes.methods.mt.files import write
from themes.methods.mt.interpretation import compute, readings_of, trial
from themes.methods.mt.plots import model_plots, plots
from themes.methods.mt.reading import read
from themes.methods.mt.recordings import describe_recordings
from themes.methods.mt.tables import RESPONSE
from themes.native import Native, tables_named
from themes.record_model import SiteRecord, record_model
from themes.shared.soundings import COORZ, NFICHERO, unique_file_names
from themes.theme import NATIVE_FORMATS, CrsRule, Symbol, Theme

THEME = Theme(
    slug="mt",
    title=Label("Magnetotelluric soundings", "Sondeos magnetotelúricos"),
    rank=80,
    model=record_model("MtSounding", TABLE, SiteRecord),
    limit=10_000,
    crs=CrsRule(25830),
    symbol=Symbol("cross", "#aa3377"),
    table=TABLE,
    shapefile=TABLE,
    formats=NATIVE_FORMATS,
    native=Native(
        name=NOMBRE,
        titles={
            "response": gettext_noop("Response"),
            "other": gettext_noop("Other values"),
            "data": gettext_noop("Data"),
        },
        file_stem=NFICHERO,
        suffixes=(".edi", ".zmm", ".zrr", ".zss", ".j"),
        recognises=transfer_functions.recognises,
        read=read,
        describe_raw=describe_recordings,
        write=write,
        plots=plots,
        readings=tables_named(RESPONSE),
        assign=unique_file_names(60),
    ),
    interpretation=Interpretation(
        tool="mt-1d",
        compute=compute,
        batch=10,
        readings=readings_of,
        plots=model_plots,
        trial=trial,
    ),
    in_section=InSection(height=COORZ, quantity=RESISTIVITY),
)
