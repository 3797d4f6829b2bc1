"""Seismic sections in SEG-Y. Their samples stay in the stored files."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_noop

from formats.seismic.segy import SUFFIXES
from geodesy import Region
from themes.fields import Label
from themes.in_section import InSection
from themes.items import Item
from themes.methods.seismic_segy import resources
from themes.methods.seismic_segy.fields import DATA, MODEL, PDF3D, SLUG, TABLE
from themes.methods.seismic_segy.plots import overview, plots
from themes.methods.seismic_segy.reading import claims, read, recognises
from themes.methods.seismic_segy.writing import write
from themes.native import Native, as_delivered
from themes.record_model import LineRecord, record_model
from themes.shared.scans import SCAN_RESOURCES
from themes.shared.seismic.codes import assign_codes
from themes.shared.seismic.fields import LINEA, NO, SHOT_POINT, YES
from themes.theme import NATIVE_FORMATS, CrsRule, Symbol, Theme


def assign(
    items: Sequence[Item], idtr: int, others: QuerySet[Any], replaced: QuerySet[Any]
) -> None:
    """PDF3D is set here, where no table of attributes can contradict the files."""
    assign_codes(items, idtr, others, replaced, shared=True)
    for item in items:
        item.values[PDF3D.name] = YES if item.has_file(MODEL) else NO


THEME = Theme(
    slug=SLUG,
    title=Label("Seismic sections (SEG-Y)", "Secciones sísmicas (SEG-Y)"),
    rank=110,
    model=record_model("SeismicSection", TABLE, LineRecord),
    limit=5000,
    crs=CrsRule(25830, {Region.GALICIA: 25829}),
    symbol=Symbol("line", "#e66101"),
    table=TABLE,
    shapefile=TABLE,
    formats=NATIVE_FORMATS,
    native=Native(
        name=LINEA,
        titles={
            "traces": gettext_noop("Traces"),
            "shots": gettext_noop("Shot points"),
            "data": gettext_noop("Data"),
            "navigation": gettext_noop("Navigation"),
            "scan": gettext_noop("Scans"),
            "pdf3d": "PDF3D",
        },
        suffixes=SUFFIXES,
        table_fields=(SHOT_POINT,),
        recognises=recognises,
        claims=claims,
        read=read,
        write=write,
        plots=plots,
        overview=overview,
        assign=assign,
        resources={"traces": resources.traces, "section": resources.section, **SCAN_RESOURCES},
        linked={"segy": as_delivered(DATA), "pdf3d": as_delivered(MODEL)},
    ),
    in_section=InSection(marks_crossings=True),
)
