"""The geometry files of a Shapefile, .shp and .shx (ESRI technical description, 1998)."""

import struct
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

HEADER_BYTES = 100
POINT, POLYLINE = 1, 3
POINT_RECORD = np.dtype([("number", ">i4"), ("words", ">i4"), ("type", "<i4"), ("xy", "<f8", 2)])
POLYLINE_HEAD_BYTES = 56


def record_bytes(geometries: NDArray[Any], is_line: bool) -> NDArray[np.int64]:
    """The size of each geometry's record."""
    if is_line:
        vertices: NDArray[np.int64] = shapely.get_num_coordinates(geometries).astype(np.int64)
        return POLYLINE_HEAD_BYTES + 16 * vertices
    return np.full(len(geometries), POINT_RECORD.itemsize)


class ShapeWriter:
    def __init__(self, path: Path, is_line: bool) -> None:
        self.shp, self.shx = path.with_suffix(".shp"), path.with_suffix(".shx")
        self.count, self.size_bytes = 0, HEADER_BYTES
        self._is_line = is_line
        self._bounds: list[NDArray[np.float64]] = []
        for each in (self.shp, self.shx):
            each.write_bytes(bytes(HEADER_BYTES))

    def add(self, geometries: NDArray[Any]) -> None:
        sizes = record_bytes(geometries, self._is_line)
        starts = self.size_bytes + np.cumsum(sizes) - sizes
        with self.shx.open("ab") as index:
            index.write((np.column_stack([starts, sizes - 8]) // 2).astype(">i4").tobytes())
        with self.shp.open("ab") as shapes:
            shapes.write(self._lines(geometries) if self._is_line else self._points(geometries))
        self._bounds.append(shapely.total_bounds(geometries))
        self.count += len(geometries)
        self.size_bytes += int(sizes.sum())

    def finish(self) -> None:
        bounds = np.array(self._bounds or [np.zeros(4)])
        box = (*bounds[:, :2].min(axis=0), *bounds[:, 2:].max(axis=0))
        about = struct.pack("<2i4d32x", 1000, POLYLINE if self._is_line else POINT, *box)
        for path in (self.shp, self.shx):
            with path.open("r+b") as stream:
                stream.write(struct.pack(">i20xi", 9994, path.stat().st_size // 2) + about)

    def _points(self, geometries: NDArray[Any]) -> bytes:
        records = np.empty(len(geometries), POINT_RECORD)
        records["number"] = self.count + 1 + np.arange(len(geometries))
        records["words"], records["type"] = (POINT_RECORD.itemsize - 8) // 2, POINT
        records["xy"] = shapely.get_coordinates(geometries)
        return records.tobytes()

    def _lines(self, geometries: NDArray[Any]) -> bytes:
        records = []
        for number, line in enumerate(geometries, self.count + 1):
            vertices = shapely.get_coordinates(line).astype("<f8")
            head = struct.pack("<i4d3i", POLYLINE, *line.bounds, 1, len(vertices), 0)
            words = (len(head) + vertices.nbytes) // 2
            records += [struct.pack(">2i", number, words), head, vertices.tobytes()]
        return b"".join(records)
