import numpy as np

from formats.grids import Grid, read_grid, write_geotiff
from formats.source import Source
from formats.table import Lattice
from processing.shared.lattices import nodes
from tests.processing.running import read_csv

EAST, NORTH = 440_000, 4_470_000


def plane(x, y):
    """5 mGal/km, rising towards 36.87°."""
    return 20 + 0.003 * (x - EAST) + 0.004 * (y - NORTH)


def write_table(path, **columns):
    rows = zip(*columns.values(), strict=True)
    path.write_text("\n".join(",".join(map(str, row)) for row in [columns, *rows]) + "\n")
    return path


def scattered(count=150):
    x, y = np.random.default_rng(0).uniform(-5000, 5000, (2, count)).round(1)
    return x + EAST, y + NORTH


def write_grid(path, function, crs="EPSG:25830", centre=(EAST, NORTH), step=200, unit="mGal"):
    lattice = Lattice(81, 61, (step, 0, centre[0] - 40.5 * step, 0, -step, centre[1] + 30.5 * step))
    write_geotiff(path, Grid(function(*nodes(lattice)), lattice, crs), "value", unit)
    return path


def grid_and_nodes(path):
    grid = read_grid(Source.of(path))
    return grid.values, *nodes(grid.lattice)


def column(path, name):
    return np.array([float(row[name] or "nan") for row in read_csv(path)])


def places(rows, **more):
    return [{"distance_m": float(x), "elevation_m": float(z), **more} for x, z in rows]


def section_of(vertices, stations=((0, 0),), **body):
    body = {"density_g_cm3": 2.97, "vertices": places(vertices)} | body
    return {"format": "sigeof-section", "stations": places(stations), "bodies": [body]}
