"""The section, the campaign's sections in three dimensions, and the scan that it was made from."""

from typing import TYPE_CHECKING, Any

import numpy as np
from django.db.models import Q
from django.utils.translation import gettext as _

from formats.measurements import plain
from themes.methods.seismic_segy.fields import SCAN
from themes.methods.seismic_segy.stored_section import grid, vertex_traces
from themes.native import Plot
from themes.shared.resources import resource_url
from themes.shared.scans import scan_plots
from themes.shared.seismic.fields import LINEA

if TYPE_CHECKING:
    from themes.query.selection import Selection
    from themes.records.stored import StoredRecord

FENCE_LINES = 24
FENCE_VERTICES = 100


def plots(record: "StoredRecord") -> list[Plot]:
    section = Plot("section", _("Section"), _section(record))
    return [section, *_fence(record), *scan_plots(record, record.files_of(SCAN))]


def overview(selection: "Selection") -> list[Plot]:
    from themes.records.stored import stored_records

    first = selection.rows().order_by("id").values_list("id", flat=True)[0]
    (record,) = stored_records(selection.where(Q(id=first)))
    return _fence(record, is_its_page=False)


def _section(record: "StoredRecord") -> dict[str, Any]:
    return {"url": resource_url(record, "section")} | grid(record)


def _fence(record: "StoredRecord", *, is_its_page: bool = True) -> list[Plot]:
    # Imported here because they need the models, which need the themes.
    from django.contrib.gis.db.models.functions import GeometryDistance

    from themes.models import Dataset
    from themes.query.selection import Selection
    from themes.records.stored import stored_records

    own = record.dataset
    public = Dataset.objects.current().filter(campaign=own.campaign, theme_slug=own.theme_slug)
    selection = Selection(
        own.theme, (own, *public.exclude(series=own.series).filter(epsg=own.epsg))
    )
    others = selection.rows().exclude(pk=record.row.pk)
    by_distance = others.order_by(GeometryDistance("geom", record.row.geom), "id")
    nearest = list(by_distance.values_list("id", flat=True)[: FENCE_LINES - 1])
    if not nearest:
        return []
    lines = [_hung(record, is_current=is_its_page)]
    lines += map(_hung, stored_records(selection.where(Q(id__in=nearest))))
    note = _("Of the campaign's {count} sections, these are the {shown} nearest to {name}.")
    note = note.format(count=selection.count, shown=len(lines), name=lines[0]["name"])
    spec = {"lines": lines, "note": note if selection.count > len(lines) else ""}
    return [Plot("fence", _("The campaign's sections in 3D"), plain(spec))]


def _hung(record: "StoredRecord", *, is_current: bool = False) -> dict[str, Any]:
    x, y = record.xy
    kept = np.unique(np.linspace(0, len(x) - 1, FENCE_VERTICES).round().astype(int))
    return _section(record) | {
        "name": record.values[LINEA.name],
        "current": is_current,
        "x_m": x[kept].round(1),
        "y_m": y[kept].round(1),
        "trace": vertex_traces(record)[kept],
    }
