"""A georeferenced picture, such as a geological map, as a GeoTIFF."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from formats.declared_crs import crs_from_definition, crs_from_sidecar
from formats.grids import geotiff
from formats.grids.layout import Layout
from formats.source import Source

MAX_PIXELS = 16_000_000  # a larger part is read at a coarser step


class Picture(NamedTuple):
    source: Source
    layout: Layout
    crs: str | None

    def colours_at(self, x: NDArray[np.float64], y: NDArray[np.float64]) -> NDArray[np.uint8]:
        """Red, green, blue and opacity of the nearest pixels; transparent outside the picture."""
        (a, d), (b, e) = self.layout.point_step, self.layout.row_step
        x, y, area = x - self.layout.first_node[0], y - self.layout.first_node[1], a * e - b * d
        row, column = np.rint((a * y - d * x) / area), np.rint((e * x - b * y) / area)
        inside = (row >= 0) & (row < self.layout.rows)
        inside &= (column >= 0) & (column < self.layout.points)
        found = np.zeros((*x.shape, 4), np.uint8)
        if inside.any():
            places = [each[inside].astype(int) for each in (row, column)]
            window = [(int(each.min()), int(each.max()) + 1) for each in places]
            size = [end - start for start, end in window]
            step = math.ceil(math.sqrt(size[0] * size[1] / MAX_PIXELS))
            with geotiff.opened(self.source) as dataset:
                part = _rgba(dataset, tuple(window), tuple(math.ceil(each / step) for each in size))
            at = ((places[n] - window[n][0]) * part.shape[n] // size[n] for n in (0, 1))
            found[inside] = part[tuple(at)]
        return found


def read_picture(source: Source, warnings: list[str]) -> Picture | None:
    """None for anything but a TIFF of colours, or of 8-bit greys."""
    if not geotiff.recognises(source):
        return None
    with geotiff.opened(source) as dataset:
        kind = dataset.dtypes[0]
        if kind != "uint8" and not (kind == "uint16" and dataset.count >= 3):
            return None
        layout, _world_file = geotiff.placed_layout(source, dataset)
        layout.check(source, math.inf)
        geotiff.refuse_huge_blocks(source, dataset)
        wkt = dataset.crs.to_wkt(version="WKT2_2019") if dataset.crs else None
    if wkt:
        return Picture(source, layout, crs_from_definition(wkt, warnings))
    prj = source.companion(".prj")
    return Picture(source, layout, crs_from_sidecar(prj, warnings) if prj else None)


def _rgba(dataset: Any, window: Any, shape: tuple[int, ...]) -> NDArray[np.uint8]:
    bands = [1, 2, 3] if dataset.count >= 3 else [1, 1, 1]
    colours = np.dstack([dataset.read(n, window=window, out_shape=shape) for n in bands])
    if colours.dtype != np.uint8:  # few pictures fill their 16 bits
        colours = colours // math.ceil((int(colours.max()) + 1) / 256)
    if dataset.colorinterp[0].name == "palette":
        palette = dataset.colormap(1)
        colours = np.array([palette.get(n, (0, 0, 0))[:3] for n in range(256)])[colours[..., 0]]
    opacity = dataset.read_masks(1, window=window, out_shape=shape)
    return np.dstack([colours, opacity]).astype(np.uint8)
