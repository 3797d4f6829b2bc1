"""The cases that need no large archive: starting a command, and what a grid's cell costs."""

import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import rasterio
from affine import Affine

from benchmarks.harness.archive import SIGEOF
from benchmarks.harness.bench import Bench

STATIONS = "COORX,COORY,COORZ,GRABS\n440000,4474000,655,955.1\n441000,4475000,660,956\n"
LIBRARIES = "import pyarrow.compute, pyproj, shapely, psycopg, django.contrib.gis.db.models"
GRID_SIDE = 1000


def inspect(bench: Bench) -> None:
    """`sigeof inspect` on two stations, beside the bare import of the libraries that it needs."""
    archive, _portal = bench.few_campaigns
    with tempfile.NamedTemporaryFile("w", suffix=".csv") as file:
        print(STATIONS, file=file, flush=True)
        runs = {
            "sigeof inspect": partial(archive.run, *SIGEOF, "inspect", file.name, "--epsg=25830"),
            "the libraries": partial(archive.run, sys.executable, "-c", LIBRARIES),
        }
        cost, _floor = bench.in_turn(runs, times=2)
    bench.at_most("s to inspect", cost.wall_s, 0.75)


def cells(bench: Bench) -> None:
    """The database's bytes for each cell of a grid of a million."""
    archive, _portal = bench.few_campaigns
    size = "SELECT pg_database_size(current_database())"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "mag.tif")
        place = {"crs": "EPSG:25830", "transform": Affine(50, 0, 400_000, 0, -50, 4_500_000)}
        shape = {"width": GRID_SIDE, "height": GRID_SIDE, "count": 1, "dtype": "float32"}
        with rasterio.open(path, "w", **place, **shape) as raster:
            raster.write(np.random.default_rng(1).normal(0, 50, (GRID_SIDE, GRID_SIDE)), 1)
        archive.sql("VACUUM")
        ((before,),) = archive.sql(size)
        campaign = f"--campaign={archive.size + 1}"
        bench.show("its ingest", archive.run(*SIGEOF, "ingest", "mag-grids", path, campaign))
    ((after,),) = archive.sql(size)
    archive.bring_up_to_date()
    print(f"  {(after - before) / GRID_SIDE**2:.0f} bytes a cell")
