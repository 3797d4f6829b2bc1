"""Drawing a sheet's map or images from the archive."""

import zipfile
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from django.core.cache import cache
from django.db.models import F, FloatField, Func, Q
from django.db.models.lookups import Exact
from django.utils.translation import gettext as _

from downloads.citation import credits_of
from downloads.download import DownloadError
from downloads.rows import schema_of
from downloads.writers.lattices import Grid as GridPlace
from downloads.writers.lattices import grid_of
from formats.grids.layout import Layout
from formats.grids.picture import Picture
from formats.source import Source
from formats.table import Lattice
from geodesy import is_geographic
from geophysics.arrays import Floats
from geophysics.errors import GeophysicsError
from processing.run import Run
from processing.shared.colours import SHARES, ColourScale
from processing.shared.gravity.fields import marks_relative
from processing.shared.gravity.mixing import datums
from processing.shared.magnetics.flight_lines import number_lines
from processing.tools.sheet_map.backdrop import Ground
from processing.tools.sheet_map.channels import BOUGUER, GRAVITY_FIELDS
from processing.tools.sheet_map.images import write_images
from processing.tools.sheet_map.layers import (
    Layer,
    Points,
    airborne_layer,
    bouguer_layer,
    grid_of_nodes,
    layers_of,
)
from processing.tools.sheet_map.offers import Offer, backdrops_of, dems_of
from processing.tools.sheet_map.pdf import write_pdf
from processing.tools.sheet_map.sheet import MARGIN_DEG
from themes.columns.options import InputOptions
from themes.fields import Field
from themes.query.copying import read_query
from themes.query.selection import Selection, digest, fetch, sql_of
from themes.references import terrain
from themes.references.installed import installed_geodesy

MAX_ROWS = 1_500_000
MOST_READINGS = 400_000  # of a flight: they are far closer along a line than the map can show
LEAST_M_PER_DEG = 70_000
SCALE_SECONDS = 7 * 86_400


def draw(offer: Offer, suffix: str, folder: Path) -> Path:
    """A "pdf", or a "zip" of the images. Raises DownloadError or FormatError."""
    run = Run({}, InputOptions(), installed_geodesy(), folder, lambda _fraction, _stage: None)
    used = offer.around(MARGIN_DEG)
    credits = [*used.warnings, *credits_of(used)]
    mapped = offer.with_siblings() if suffix == "pdf" else [offer]
    try:
        layers = layers_of(run, {each.channel: partial(_layer, run, each) for each in mapped})
    except GeophysicsError as error:
        raise DownloadError(_(error.template).format(**error.values)) from error
    if suffix == "pdf":
        write_pdf(run, "map.pdf", offer.sheet, layers, _ground(run, offer), credits)
        return folder / "map.pdf"
    layer = layers[offer.channel]
    write_images(run, offer.sheet, layer, offer.channel, _whole_scale(offer))
    images = sorted(folder.iterdir())
    with zipfile.ZipFile(folder / "images.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for each in images:
            archive.write(each, each.name)
        about = f"{layer.title} ({layer.unit}), ED50 / UTM 30N (EPSG:23030)."
        lines = dict.fromkeys([about, *layer.notes, *run.warnings, *credits])
        archive.writestr("README.txt", "\n".join(lines) + "\n")
    return folder / "images.zip"


def _ground(run: Run, offer: Offer) -> Ground:
    def heights_m(x: Floats, y: Floats, crs: str) -> Floats:
        placed = run.geodesy.to_wgs84(x, y, crs)
        return terrain.heights_m(placed.lon, placed.lat)

    pictures = []
    for each in backdrops_of(offer.sheet):
        source = Source(each.file.cached("backdrop.tif"), each.name)
        pictures.append((Picture(source, Layout(**each.layout), each.crs), each.credit))
    return Ground(pictures, heights_m if dems_of(offer.sheet) else None, offer.over_relief)


def _layer(run: Run, offer: Offer) -> Layer:
    used, field = offer.around(MARGIN_DEG), offer.field
    if offer.channel == BOUGUER:
        table = _read(used, GRAVITY_FIELDS)
        datum = datums(marks_relative(table["CP"].to_pylist()), table["IDTR"].to_numpy())
        height, correction = table["COORZ"].to_numpy(), table["CORTT267"].to_numpy()
        return bouguer_layer(run, offer.sheet, _points(table, field), height, correction, datum)
    if offer.has_images:
        return _grid_layer(run, offer)
    step = used.count // MOST_READINGS + 1
    thinned = used.where(Q(Exact(F("id") % step, 0))) if step > 1 else used
    table = _read(thinned, (field, used.theme.fields["LINEA"]))
    line = number_lines([table["LINEA"].combine_chunks()])[0]
    layer = airborne_layer(run, field, replace(_points(table, field), line=line))
    note = _("One reading in {step} is used.").format(step=step)
    return replace(layer, notes=(*layer.notes, note)) if step > 1 else layer


def _grid_layer(run: Run, offer: Offer) -> Layer:
    try:
        place = grid_of(offer.around(0))
        table = _read(offer.around(_two_cells_deg(place)), (offer.field,))
        x, y = table["x"].to_numpy(), table["y"].to_numpy()
        place.cells(x, y)
    except DownloadError:  # the nodes lie on no lattice in the CRS that they came in
        table = _read(offer.around(MARGIN_DEG), (offer.field,))
        return airborne_layer(run, offer.field, _points(table, offer.field))
    lattice = Lattice(0, 0, place.transform[:6])
    grid = grid_of_nodes(lattice, place.crs, x, y, table[offer.field.name].to_numpy())
    return Layer(str(offer.field.label), offer.field.unit, grid, notes=(f"{offer.grid}.",))


def _two_cells_deg(place: GridPlace) -> float:
    a, b, _left, d, e, _top = np.abs(place.transform[:6])
    return float(2 * max(a + b, d + e) / (1 if is_geographic(place.crs) else LEAST_M_PER_DEG))


def _read(selection: Selection, fields: Sequence[Field]) -> pa.Table:
    """The rows that have the first field, with their positions as stored and as delivered."""
    if selection.count > MAX_ROWS:
        message = _("The sheet holds {count} records, and a map takes {limit}. Use `sheet-map`.")
        raise DownloadError(message.format(count=selection.count, limit=MAX_ROWS))
    places: dict[str, Any] = {
        name: Func("geom", function=function, output_field=FloatField())
        for name, function in (("lon", "ST_X"), ("lat", "ST_Y"))
    }
    places |= {"x": F("source_x"), "y": F("source_y")}
    filled = selection.where(Q((f"{fields[0].column}__isnull", False)))
    schema = pa.schema([*schema_of(fields), *((name, pa.float64()) for name in places)])
    return read_query(filled.sql(fields, **places), schema)


def _points(table: pa.Table, field: Field) -> Points:
    return Points(*(table[name].to_numpy() for name in ("lon", "lat", field.name)))


def _whole_scale(offer: Offer) -> ColourScale:
    column = offer.field.column
    query = (
        f"SELECT percentile_cont(ARRAY{list(SHARES)}::float8[]) WITHIN GROUP (ORDER BY {column}) "
        f"FROM ({sql_of(offer.whole.rows().values(column))}) nodes"
    )
    key = f"sheet-colours:{digest(offer.whole.stamp, query)}"
    knots: Any = cache.get_or_set(key, lambda: fetch(query)[0][0], SCALE_SECONDS)
    return ColourScale.through(knots)
