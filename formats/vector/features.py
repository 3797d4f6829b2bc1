"""What the GIS readers share: from attributes and geometry to rows with points."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from formats.errors import Problem
from formats.table import Batch, Column, Table, unique_names
from formats.text.line_arrays import trimmed
from translation import gettext as _

Z_COLUMN = "geometry_z"
# No point is longer. GEOS is spared the rest, since it dies of collections nested too deep.
_LONGEST_WKB_BYTES = 1000
_WKB_KINDS = dict(
    enumerate(
        [
            "LineString",
            "Polygon",
            "MultiPoint",
            "MultiLineString",
            "MultiPolygon",
            "GeometryCollection",
        ],
        2,
    )
)


@dataclass(frozen=True)
class Points:
    """`xyz` has a row for each feature, NaN where it has none. `faults` says, by row, what is
    wrong with the geometries that are not points."""

    xyz: NDArray[np.float64]
    faults: dict[int, str]


def columns_of(names: Sequence[str], has_z: bool) -> list[Column]:
    return [Column(name) for name in unique_names([*names, *[Z_COLUMN] * has_z])]


def not_a_point(kind: str) -> str:
    return _("The feature is a {kind}, and only single points are read.").format(kind=kind)


def damaged_geometry() -> str:
    return _("The feature's geometry cannot be read.")


def points_from_wkb(wkb: NDArray[np.object_]) -> Points:
    """A multipoint of one point is that point."""
    import shapely

    wkb, long_kinds = wkb.copy(), {}
    for row, one in enumerate(wkb):
        if isinstance(one, bytes | str) and len(one) > _LONGEST_WKB_BYTES:
            wkb[row] = b""
            long_kinds[row] = _kind_of(one)
    with np.errstate(invalid="ignore"):
        try:
            shapes = shapely.from_wkb(wkb, on_invalid="ignore")
        except NotImplementedError:  # curves
            shapes = np.array([_shape_or_none(one) for one in wkb])
    kinds = shapely.get_type_id(shapes)
    single = (kinds == shapely.GeometryType.MULTIPOINT) & (shapely.get_num_geometries(shapes) == 1)
    shapes[single] = shapely.get_geometry(shapes[single], 0)
    present = (kinds >= 0) & ~shapely.is_empty(shapes)
    is_point = present & (single | (kinds == shapely.GeometryType.POINT))
    xyz = np.full((len(shapes), 3), np.nan)
    xyz[is_point] = shapely.get_coordinates(shapes[is_point], include_z=True)
    faults = {int(n): not_a_point(shapes[n].geom_type) for n in np.flatnonzero(present & ~is_point)}
    faults |= {int(n): damaged_geometry() for n in np.flatnonzero(kinds < 0) if wkb[n] is not None}
    faults |= {row: not_a_point(kind) for row, kind in long_kinds.items() if kind}
    return Points(xyz, faults)


def _kind_of(wkb: bytes | str) -> str | None:
    if isinstance(wkb, str):
        return None
    code = int.from_bytes(wkb[1:5], "little" if wkb[0] else "big")
    return _WKB_KINDS.get((code & 0xFFFF) % 1000)  # heights add flags, or thousands


def feature_batch(
    table: Table,
    attributes: Sequence[pa.Array],
    points: Points | None,
    numbers: NDArray[np.int64],
    fraction_read: float,
) -> Batch:
    """The table's one column beyond the attributes, if it has one, takes the heights."""
    arrays = [_tidy(array) for array in attributes]
    names = [column.name for column in table.columns]
    if points is None:
        return Batch(dict(zip(names, arrays, strict=True)), numbers, fraction_read=fraction_read)
    if len(names) > len(arrays):
        arrays.append(pa.array(points.xyz[:, 2], from_pandas=True))
    kept = np.ones(len(numbers), dtype=bool)
    kept[list(points.faults)] = False
    remedy = _("Remove it, or convert it to points.")
    problems = [
        Problem(fault, remedy, table.source.name, int(numbers[row]))
        for row, fault in sorted(points.faults.items())
    ]
    xy = points.xyz[kept, :2]
    xy[~(abs(xy) < 1e38).all(axis=1)] = np.nan  # ESRI's "no data" lies beyond
    cells = {name: array.filter(kept) for name, array in zip(names, arrays, strict=True)}
    return Batch(cells, numbers[kept], problems, (xy[:, 0].copy(), xy[:, 1].copy()), fraction_read)


def common_type(kinds: set[type]) -> pa.DataType:
    """For a column whose values have these Python types."""
    kinds = kinds - {type(None)}
    if kinds and kinds <= {int, float}:
        return pa.float64() if float in kinds else pa.int64()
    return pa.string()


def to_array(values: Sequence[Any], kind: pa.DataType) -> pa.Array:
    if kind == pa.float64():
        return pa.array(np.array(values, dtype=np.float64), from_pandas=True)
    if kind == pa.string():
        values = [value if value is None else _as_text(value) for value in values]
    return pa.array(values, kind)


def _as_text(value: Any) -> str:
    if isinstance(value, bytes):
        return value.hex()
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return text if text.isascii() else text.encode(errors="replace").decode()


def _shape_or_none(wkb: bytes | None) -> Any:
    import shapely

    try:
        return shapely.from_wkb(wkb, on_invalid="ignore")
    except NotImplementedError:
        return None


def _tidy(array: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(array.type):
        array = array.dictionary_decode()
    if array.type in (pa.string(), pa.large_string(), pa.string_view()):
        return trimmed(array.cast(pa.string()))
    return array
