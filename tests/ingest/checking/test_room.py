import shutil
from types import SimpleNamespace

import numpy as np
import pytest
import rasterio
from affine import Affine
from django.db import connection

from ingest.report import RefusedError
from tests.archive import load, run_ingest
from themes.partitions import partition_name

pytestmark = pytest.mark.django_db


def grid(folder, width, height):
    place = {"crs": "EPSG:25830", "transform": Affine(10, 0, 400_000, 0, -10, 4_500_000)}
    size = {"width": width, "height": height, "count": 1, "dtype": "float32"}
    with rasterio.open(folder / "mag.tif", "w", compress="deflate", **place, **size) as raster:
        raster.write(np.full((1, height, width), 12.5, np.float32))
    return folder / "mag.tif"


def test_a_grid_too_large_for_the_disk_is_refused_after_its_first_rows(tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _path: SimpleNamespace(free=500_000_000))
    with pytest.raises(RefusedError) as refused:
        run_ingest("mag-grids", grid(tmp_path, 2000, 2000))
    (problem,) = refused.value.report.errors
    assert "4000000 or so records" in problem.message
    assert "0.5 GB are free" in problem.message
    assert refused.value.report.count < 100_000


def test_a_cell_costs_what_the_manual_says(tmp_path):
    dataset = load("mag-grids", grid(tmp_path, 200, 100))
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_total_relation_size(%s)", [partition_name(dataset)])
        assert cursor.fetchone()[0] / 20_000 < 230
