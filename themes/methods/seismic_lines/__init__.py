"""Seismic lines: their navigation, and their sections as scanned sheets."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from geodesy import Region
from geophysics.arrays import Floats
from themes.fields import Label
from themes.in_section import InSection
from themes.items import Item
from themes.methods.seismic_lines.fields import AD_PROC, SECCION, SLUG, TABLE, WORDED, derive
from themes.methods.seismic_lines.reading import SCAN, SHOTS, claims, read, recognises
from themes.methods.seismic_lines.writing import navigation_file, write
from themes.native import Native, Plot, as_delivered
from themes.record_model import LineRecord, record_model
from themes.shared.basemap import is_mostly_at_sea
from themes.shared.curve_plot import Axis, Curve, Panel, curves
from themes.shared.scans import SCAN_RESOURCES, scan_plots
from themes.shared.seismic.codes import assign_codes
from themes.shared.seismic.fields import LINEA, NO, SHOT_POINT, YES
from themes.theme import NATIVE_FORMATS, CrsRule, Symbol, Theme

if TYPE_CHECKING:
    from themes.records.stored import StoredRecord


def assign(
    items: Sequence[Item], idtr: int, others: QuerySet[Any], replaced: QuerySet[Any]
) -> None:
    """SECCION is set here, where no table of attributes can contradict the files."""
    assign_codes(items, idtr, others, replaced, shared=False)
    for item in items:
        item.values[SECCION.name] = YES if item.has_file(SCAN) else NO


def check_placed(item: Item, lon: Floats, lat: Floats) -> Iterator[str]:
    """SEG-P1 has one field for heights and water depths, and may not say which it holds."""
    heights = item.measurements.series(SHOTS, "elevation")
    if heights and (heights.numbers > 0).any() and is_mostly_at_sea(lon, lat):
        yield _(
            "The line lies at sea, but has heights above sea level. If they are water depths, "
            "give --map DEPTH=Elevation. Otherwise check the CRS."
        )


def plots(record: "StoredRecord") -> list[Plot]:
    found = scan_plots(record, record.files_of(SCAN))
    profiles = (("elevation", _("Elevation"), False), ("depth", _("Water depth"), True))
    for name, label, downwards in profiles:
        series = record.measurements.series(SHOTS, name)
        if series and (series.numbers != 0).any():
            curve = Curve(
                "", record.measurements.numbers(SHOTS, "shot"), series.numbers, style="line"
            )
            axes = Axis(_("Shot point")), Axis(label, "m", reversed=downwards)
            found.append(curves(label, [Panel(*axes, [curve], height_px=240)]))
    return found


THEME = Theme(
    slug=SLUG,
    title=Label("Seismic lines and scanned sections", "Líneas sísmicas y secciones TIF"),
    rank=100,
    model=record_model("SeismicLine", (*TABLE, AD_PROC), LineRecord),
    limit=10_000,
    crs=CrsRule(23030, shapefile_by_region={Region.CANARIAS: 23030}),
    symbol=Symbol(
        "line",
        "#5e3c99",
        dashed_where=(SECCION.name, NO, Label("Without a section", "Sin sección")),
    ),
    table=TABLE,
    shapefile=TABLE,
    details=(AD_PROC,),
    inputs=tuple(WORDED),
    derive=derive,
    formats=NATIVE_FORMATS,
    native=Native(
        name=LINEA,
        titles={
            "shots": gettext_noop("Shot points"),
            "navigation": gettext_noop("Navigation"),
            "scan": gettext_noop("Scans"),
        },
        suffixes=(".segp1", ".sp1", ".p190", ".tif", ".tiff"),
        table_fields=(SHOT_POINT,),
        recognises=recognises,
        claims=claims,
        read=read,
        write=write,
        plots=plots,
        check_placed=check_placed,
        assign=assign,
        resources=SCAN_RESOURCES,
        linked={"navigation": lambda record: [navigation_file(record)], "scan": as_delivered(SCAN)},
    ),
    in_section=InSection(marks_crossings=True),
)
