import json
import random

import pytest

from downloads.download import DownloadError
from tests import samples
from tests.archive import load
from tests.downloads.opening import gdal, saved

pytestmark = pytest.mark.django_db

ASCII_GRID = """\
ncols 3
nrows 2
xllcorner 200000
yllcorner 4170000
cellsize 100
NODATA_value -9999
1.5 2.5 -9999
4.25 5 6
"""


def opened(path):
    """What gdalinfo says, and the first band's values by node."""
    lines = gdal("gdal_translate", "-q", "-of", "XYZ", "-b", 1, path, "/vsistdout/").splitlines()
    nodes = [tuple(round(float(each), 6) for each in line.split()) for line in lines]
    return json.loads(gdal("gdalinfo", "-json", path)), {(x, y): value for x, y, value in nodes}


def load_ascii_grid(folder, name="west.asc"):
    (folder / name).write_text(ASCII_GRID + "\n" * len(name))
    return load("mag-grids", folder / name, epsg=23030, columns={"MAG": "value"})


def test_a_grid_file_comes_back_on_its_own_lattice_and_crs(tmp_path, monkeypatch):
    monkeypatch.setattr("downloads.writers.geotiff.STRIP_CELLS", 3)
    load_ascii_grid(tmp_path)
    about, values = opened(saved(tmp_path, "mag-grids", "tif"))
    assert about["stac"]["proj:epsg"] == 23030
    assert about["geoTransform"] == [200000, 100, 0, 4170200, 0, -100]
    (band,) = about["bands"]
    assert (band["description"], band["unit"], band["noDataValue"]) == ("MAG", "nT", -999999)
    assert list(values.values()) == [1.5, 2.5, -999999, 4.25, 5, 6]


def test_a_part_of_a_grid_is_cropped_in_place(tmp_path):
    load_ascii_grid(tmp_path)
    _about, values = opened(saved(tmp_path, "mag-grids", "tif", MAG__gte=5))
    assert values == {(200150, 4170050): 5, (200250, 4170050): 6}


def test_the_lattice_of_a_point_table_is_inferred(tmp_path):
    load("mag-grids", samples.MAG_GRIDS)
    about, values = opened(saved(tmp_path, "mag-grids", "tif"))
    assert [each["description"] for each in about["bands"]] == ["MAG", "POL"]
    expected = {(-6.2, 37.6): -12, (-6.1, 37.6): -999999, (-6.2, 37.5): 10.5, (-6.1, 37.5): 11.25}
    assert values == expected
    assert opened(saved(tmp_path, "mag-grids", "tif", MAG=-12))[1] == {(-6.2, 37.6): -12}


def test_rounded_coordinates_and_missing_columns_still_fit(tmp_path):
    columns = [*range(150), *range(900, 1000)]
    nodes = [(f"{-6 + i / 1200:.5f}", f"{38 + j / 1200:.5f}", i) for i in columns for j in range(3)]
    load("mag-grids", samples.flight_points(*nodes))
    about = json.loads(gdal("gdalinfo", "-json", saved(tmp_path, "mag-grids", "tif")))
    assert about["size"] == [1000, 3]
    assert about["geoTransform"][1] == pytest.approx(1 / 1200, rel=1e-4)


def test_several_grids_are_refused_with_the_filters_that_pick_one(tmp_path):
    load_ascii_grid(tmp_path)
    table = load("mag-grids", samples.MAG_GRIDS)
    with pytest.raises(DownloadError, match=f"has 2.*dataset={table.pk}&MALLA=Faja"):
        saved(tmp_path, "mag-grids", "tif")


def scattered(seed=1):
    draw = random.Random(seed).uniform
    return [(round(draw(-6, -5), 3), round(draw(37, 38), 3), 1) for _ in range(300)]


@pytest.mark.parametrize(
    "nodes",
    [
        scattered(),
        [(x, y, 1) for x in (-6, -5.9, -5.77) for y in (37, 37.1)],
        [(-6, 37, 1), (-6, 37, 2), (-5.9, 37, 3)],
        [(-6, 37, 1)],
    ],
    ids=["scattered", "uneven", "twice", "single"],
)
def test_points_on_no_lattice_are_refused(tmp_path, nodes):
    load("mag-grids", samples.flight_points(*nodes))
    with pytest.raises(DownloadError, match="not the nodes of one regular grid"):
        saved(tmp_path, "mag-grids", "tif")


def test_an_empty_selection_is_one_empty_cell(tmp_path):
    assert list(opened(saved(tmp_path, "mag-grids", "tif"))[1].values()) == [-999999]
