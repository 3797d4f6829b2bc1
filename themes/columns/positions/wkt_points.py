"""Points in a column of well-known text, as QGIS, ogr2ogr and PostGIS write them in a CSV."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from formats.table import Batch, Column, Table
from formats.text.headings import heading_key
from formats.text.numbers import as_text, parse_numbers
from formats.vector.features import Z_COLUMN
from themes.columns.positions.axes import find_pairs

_HEADINGS = ("wkt", "wktgeom", "geometry", "geometria", "geom", "thegeom", "shape", "stastext")
_NUMBER = r"[-+]?[\d.]+(?:e[-+]?\d+)?"
_POINT = (
    rf"(?i)^(?:SRID=(?P<srid>\d+);)?\s*(?:MULTI)?POINT\s*(?P<kind>Z?M?)[\s(]+(?P<x>{_NUMBER})\s+"
    rf"(?P<y>{_NUMBER})(?:\s+(?P<z>{_NUMBER}|nan))?(?:\s+(?:{_NUMBER}|nan))?[\s)]+$"
)


def with_wkt_points(table: Table) -> Table:
    """The coordinates become columns in its place, unless the table has such columns already."""
    column = next((each for each in table.columns if heading_key(each.name) in _HEADINGS), None)
    if not column or table.has_points or find_pairs(table.columns):
        return table
    sample = next((each for each in table.batches() if len(each)), None)
    if sample is None:
        return table
    parts = _parts(sample.cells[column.name])
    x, y = (np.abs(parse_numbers(parts[axis], ".")[0]) for axis in "xy")
    if np.isnan(y).all():
        return table
    in_degrees = not ((x > 360).any() or (y > 90).any())
    names = {"x": "WKT_lon", "y": "WKT_lat"} if in_degrees else {"x": "WKT_X", "y": "WKT_Y"}
    kept = [each for each in table.columns if each != column]
    for part, name in (("z", Z_COLUMN), ("srid", "SRID")):
        if parts[part].null_count < len(sample) and all(each.name != name for each in kept):
            names[part] = name

    def batches() -> Iterator[Batch]:
        for batch in table.batches():
            found = _parts(batch.cells.pop(column.name))
            for part, name in names.items():
                batch.cells[name] = pc.replace_substring(found[part], ".", table.decimal)
            yield batch

    return replace(table, columns=[*map(Column, names.values()), *kept], batches=batches)


def _parts(cells: pa.Array) -> dict[str, pa.Array]:
    """What is not one point stays whole under x, where it is reported as a bad value."""
    texts = as_text(cells)
    found = pc.extract_regex(texts, _POINT)
    parts = {name: pc.struct_field(found, name) for name in ("srid", "kind", "x", "y", "z")}
    parts["z"] = pc.if_else(pc.equal(pc.utf8_upper(parts.pop("kind")), "M"), "", parts["z"])
    parts["x"] = pc.coalesce(parts["x"], texts)
    return {name: pc.if_else(pc.equal(each, ""), None, each) for name, each in parts.items()}
