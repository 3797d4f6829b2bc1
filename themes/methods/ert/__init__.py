"""Electrical resistivity and induced polarisation profiles, and their models."""

from django.utils.translation import gettext_noop

from themes.common_fields import NOMBRE
from themes.fields import Label
from themes.in_section import InSection
from themes.interpretation import RESISTIVITY, Interpretation
from themes.methods.ert import for_pygimli
from themes.methods.ert.computing import compute, model_files
from themes.methods.ert.fields import TABLE
from themes.methods.ert.files import write
from themes.methods.ert.interpretation import delivered, model_plots, readings_of
from themes.methods.ert.plots import drawn_readings, plots
from themes.methods.ert.reading import read, recognises
from themes.methods.ert.span import span
from themes.native import Native
from themes.record_model import LineRecord, record_model
from themes.shared.as_stored import for_tools
from themes.shared.soundings import NFICHERO, unique_file_names
from themes.theme import NATIVE_FORMATS, CrsRule, Symbol, Theme

THEME = Theme(
    slug="ert",
    title=Label("Electrical tomography profiles", "Perfiles de tomografía eléctrica"),
    rank=70,
    model=record_model("ErtProfile", TABLE, LineRecord),
    limit=10_000,
    crs=CrsRule(25830),
    symbol=Symbol("line", "#1b7837"),
    table=TABLE,
    shapefile=TABLE,
    formats=(*NATIVE_FORMATS, "gimli.zip"),
    native=Native(
        name=NOMBRE,
        titles={
            "readings": gettext_noop("Readings"),
            "geometry": gettext_noop("Electrode geometry"),
            "readings_r": gettext_noop("Readings of the second file"),
            "geometry_r": gettext_noop("Electrode geometry of the second file"),
            "topography": gettext_noop("Topography"),
            "model": gettext_noop("Model"),
            "outline": gettext_noop("Outline"),
            "data": gettext_noop("Data"),
        },
        file_stem=NFICHERO,
        suffixes=(".dat", ".bln", ".stg"),
        recognises=recognises,
        read=read,
        write=write,
        plots=plots,
        readings=drawn_readings,
        exports={"gimli.zip": for_pygimli.write},
        for_tools=for_tools,
        assign=unique_file_names(60),
    ),
    interpretation=Interpretation(
        file_pattern="*_{label}.dat",
        tool="ert-inversion",
        compute=compute,
        readings=readings_of,
        plots=model_plots,
        delivered=delivered,
        write=model_files,
    ),
    in_section=InSection(quantity=RESISTIVITY, span=span),
)
