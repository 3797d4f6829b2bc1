import json

import numpy as np
import pytest

from formats import grids
from formats.errors import FormatError
from formats.source import Source
from formats.table import Lattice
from tests.formats.grids.samples import NODES, TRANSFORM
from tests.formats.reading import gdal, nodes_by_gdal, read_with

VALUES = np.array([[1.5, 2, np.nan], [4, -5, 6.25]])
NORTH_UP = grids.Grid(VALUES, Lattice(3, 2, TRANSFORM), "EPSG:25830")
SOUTH_UP = grids.Grid(VALUES[::-1], Lattice(3, 2, (10, 0, 95, 0, 20, 190)), "EPSG:25830")


@pytest.mark.parametrize("grid", [NORTH_UP, SOUTH_UP])
@pytest.mark.parametrize("write", [grids.write_geotiff, grids.write_surfer])
def test_gdal_finds_each_value_in_its_place(tmp_path, write, grid):
    write(tmp_path / "g.grd", grid)
    assert nodes_by_gdal(tmp_path / "g.grd") == NODES
    assert read_with(grids, tmp_path / "g.grd").table.crs == "EPSG:25830"


def test_a_geotiff_declares_its_crs_name_unit_and_null(tmp_path):
    grid = NORTH_UP._replace(values=VALUES.astype("f4"))
    grids.write_geotiff(tmp_path / "g.tif", grid, "MAG", "nT")
    info = json.loads(gdal("gdalinfo", "-json", tmp_path / "g.tif"))
    band = [info["bands"][0][key] for key in ("type", "description", "unit", "noDataValue")]
    assert band == ["Float32", "MAG", "nT", "NaN"]
    assert info["coordinateSystem"]["wkt"].endswith('ID["EPSG",25830]]')
    (column,) = read_with(grids, tmp_path / "g.tif").table.columns
    assert (column.name, column.unit) == ("MAG", "nT")


def test_surfer_loses_no_digits(tmp_path):
    grids.write_surfer(tmp_path / "g.grd", NORTH_UP._replace(values=VALUES / 7))
    np.testing.assert_array_equal(grids.read_grid(Source.of(tmp_path / "g.grd")).values, VALUES / 7)


def test_surfer_refuses_a_rotated_grid(tmp_path):
    grid = NORTH_UP._replace(lattice=Lattice(3, 2, (8, 6, 0, 6, -8, 0)))
    with pytest.raises(FormatError, match="rotated"):
        grids.write_surfer(tmp_path / "g.grd", grid)
