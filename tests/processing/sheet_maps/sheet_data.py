"""Made-up data around the corner of sheets 559, 560, 582 and 583."""

import numpy as np
import rasterio
from pyproj import Transformer

from formats.grids import Grid, write_geotiff
from formats.table import Lattice

CORNER_LON, CORNER_LAT = -(3 + 31 / 60 + 15 / 3600), 40 + 20 / 60
CORNER_X, CORNER_Y = Transformer.from_crs(4258, 25830, always_xy=True).transform(
    CORNER_LON, CORNER_LAT
)
HELMERT = Transformer.from_pipeline("EPSG:1632")  # from ED50, latitude first
PEAK = (451_000, 4_469_000)  # ETRS89 / UTM 30N, in sheet 559


def field_nt(x, y):
    ramp = 0.01 * (x - CORNER_X) + 0.005 * (y - CORNER_Y)
    return ramp + 2000 * np.exp(-((x - PEAK[0]) ** 2 + (y - PEAK[1]) ** 2) / 400**2)


def write_grid(path):
    """Nodes every 200 m, for 12 km around the corner."""
    x, y = np.meshgrid(444_000 + 200 * np.arange(121), 4_477_000 - 200 * np.arange(121))
    lattice = Lattice(121, 121, (200, 0, 443_900, 0, -200, 4_477_100))
    write_geotiff(path, Grid(field_nt(x, y), lattice, "EPSG:25830"), "MAG", "nT")
    return path


def write_picture(path, west=(255, 0, 0), crs="EPSG:4326"):
    """Red west of 3.6° W and blue east of it, by a palette."""
    place = {"crs": crs, "transform": rasterio.Affine(0.1, 0, -3.7, 0, -0.1, 40.5)}
    with rasterio.open(path, "w", "GTiff", 2, 2, 1, dtype="uint8", **place) as raster:
        raster.write(np.array([[[1, 2], [1, 2]]], np.uint8))
        raster.write_colormap(1, {1: west, 2: (0, 0, 255)})
    return path


def write_ridge(path):
    """It runs north along 447 km E, and its sides slope at 45° for 1 km."""
    heights = np.tile(np.interp(np.arange(101), [40, 50, 60], [700, 1700, 700]), (101, 1))
    lattice = Lattice(101, 101, (100, 0, 441_950, 0, -100, 4_476_050))
    write_geotiff(path, Grid(heights, lattice, "EPSG:25830"), unit="m")
    return path


def stations_csv(height="700", offset_mgal=0):
    """Their anomaly at density 2.67 rises eastwards from −100 to −90 mGal."""
    rows = (
        f"{440_000 + 1000 * i},{4_468_000 + 1000 * j},{height},{offset_mgal - 100 + i},2\n"
        for i in range(11)
        for j in range(8)
    )
    return "COORX,COORY,COORZ,A1,CORTT267\n" + "".join(rows)


def flight_csv():
    rows = (
        f"{y},{x},{y},{field_nt(x, y):.2f}\n"
        for y in range(4_460_000, 4_472_000, 1000)
        for x in range(448_000, 462_000, 200)
    )
    return "line,x,y,tmi\n" + "".join(rows)


def to_ed50(x, y):
    lat, lon = Transformer.from_crs(25830, 4258).transform(x, y)
    return Transformer.from_crs(4230, 23030).transform(
        *HELMERT.transform(lat, lon, direction="INVERSE")
    )


def around_corner(folder, codes):
    """For each image, the 40 by 40 pixels around the sheets' common corner."""
    x, y = to_ed50(CORNER_X, CORNER_Y)
    tiles = []
    for code in codes:
        with rasterio.open(folder / f"H_VMG00_{code}.png") as raster:
            row, column = raster.index(x, y)
            padded = np.pad(raster.read(), ((0, 0), (40, 40), (40, 40)))
        tiles.append(padded[:, row + 20 : row + 60, column + 20 : column + 60])
    return np.array(tiles, int)


def largest_step(mosaic):
    return max(np.abs(np.diff(mosaic[:3], axis=axis)).max() for axis in (1, 2))
