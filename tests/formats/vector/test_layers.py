import json
import shutil
import sqlite3
import struct
import zipfile
from contextlib import closing

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pyproj import CRS

from formats import vector
from formats.containers.unpacking import gather, unpack
from formats.errors import FormatError
from formats.source import ReadOptions, Source
from tests.formats.reading import gdal, read_with, saved

STATIONS = """WKT,NAME,G
"POINT Z (440000.5 4474000.25 655)", Peña ,979950.12
"POINT Z (441000 4475000 702.5)",Ávila,
,Lost,979000.5
"""
POINTS = [(440000.5, 4474000.25), (441000, 4475000)]
FROM_CSV = ("-oo", "AUTODETECT_TYPE=YES", "-oo", "KEEP_GEOM_COLUMNS=NO", "-nlt", "POINTZ")


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("layers")
    csv = saved(folder / "in.csv", STATIONS)
    for name, *more in (("s.shp", "-lco", "ENCODING=UTF-8"), ("s.gpkg",), ("s.geojson",)):
        gdal("ogr2ogr", folder / name, csv, *FROM_CSV, "-a_srs", "EPSG:25830", *more)
    return folder


@pytest.fixture
def folder(originals, tmp_path):
    return shutil.copytree(originals, tmp_path / "copy")


def replace_bytes(path, old, new):
    assert old in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old, new))


def wkb_point(x, y):
    return struct.pack("<BI2d", 1, 1, x, y)


@pytest.mark.parametrize("name", ["s.shp", "s.gpkg", "s.geojson"])
def test_a_layer_gives_points_heights_attributes_and_crs(folder, name):
    result = read_with(vector, folder / name)
    assert result.table.crs == "EPSG:25830"
    assert result.points[:2] == POINTS
    assert np.isnan(result.points[2]).all()
    assert result.cells["geometry_z"] == [655, 702.5, None]
    assert result.cells["NAME"] == ["Peña", "Ávila", "Lost"]
    np.testing.assert_array_equal(result.numbers("G"), [979950.12, np.nan, 979000.5])
    assert result.lines == [1, 2, 3]


@pytest.mark.parametrize("name", ["s.shp", "s.gpkg", "s.geojson", "s.dbf", "s.shx"])
def test_a_cut_off_file_is_refused(folder, name):
    content = (folder / name).read_bytes()
    (folder / name).write_bytes(content[: len(content) * 2 // 3])
    with pytest.raises(FormatError, match="cut off"):
        read_with(vector, folder / name.replace("dbf", "shp").replace("shx", "shp"))


@pytest.mark.parametrize("name", ["m.gpkg", "m.geojson"])
def test_a_feature_that_is_no_point_is_a_problem(tmp_path, name):
    text = 'WKT,N\n"LINESTRING (0 0,1 1)",a\n"MULTIPOINT (3 4)",b\n"MULTIPOINT (1 2,3 4)",c\n'
    gdal("ogr2ogr", tmp_path / name, saved(tmp_path / "m.csv", text))
    result = read_with(vector, tmp_path / name)
    assert (result.points, result.cells["N"], result.lines) == ([(3, 4)], ["b"], [2])
    assert [problem.line for problem in result.problems] == [1, 3]
    assert "LineString" in result.problems[0].message


@pytest.mark.parametrize("name", ["n.shp", "n.gpkg"])
def test_no_crs_is_assumed(tmp_path, name):
    gdal("ogr2ogr", tmp_path / name, saved(tmp_path / "n.csv", 'WKT,N\n"POINT (-3 40)",a\n'))
    assert read_with(vector, tmp_path / name).table.crs is None


def test_a_zipped_shapefile_has_its_parts_in_any_letter_case(folder, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for name in ("Red.SHP", "red.shx", "RED.Dbf", "red.PRJ"):
            archive.write(folder / f"s{name[3:].lower()}", f"datos/{name}")
    sources = unpack(gather([tmp_path / "a.zip"]), tmp_path / "work")
    (source,) = filter(vector.recognises, sources)
    result = read_with(vector, source)
    assert (result.points[:2], result.table.crs) == (POINTS, "EPSG:25830")
    assert result.cells["NAME"][0] == "Peña"
    assert len(result.table.companions) == 3


@pytest.mark.parametrize(("encoding", "cpg"), [("CP1252", None), ("CP850", "OEM 850")])
def test_a_shapefile_in_a_code_page(folder, encoding, cpg):
    gdal("ogr2ogr", folder / "t.shp", folder / "s.shp", "-lco", f"ENCODING={encoding}")
    (folder / "t.cpg").unlink()
    if cpg:
        saved(folder / "t.cpg", cpg)
    assert read_with(vector, folder / "t.shp").cells["NAME"][:2] == ["Peña", "Ávila"]
    with pytest.raises(FormatError, match="--encoding"):
        read_with(vector, folder / "t.shp", encoding="utf-8")


def test_a_shapefile_names_the_part_it_lacks(folder):
    (folder / "s.dbf").unlink()
    with pytest.raises(FormatError, match=r"lacks its \.dbf"):
        read_with(vector, folder / "s.shp")


def test_a_decimal_comma_in_a_dbf_keeps_its_decimals(folder):
    replace_bytes(folder / "s.dbf", b"979000.5", b"979000,5")
    assert read_with(vector, folder / "s.shp").numbers("G")[2] == 979000.5


def test_a_deleted_dbf_row_takes_its_shape_with_it(folder):
    replace_bytes(folder / "s.dbf", b"\r ", b"\r*")
    result = read_with(vector, folder / "s.shp")
    assert (result.points[0], result.cells["NAME"][0], result.lines) == (POINTS[1], "Ávila", [2, 3])


def test_geopackage_layers_are_all_read_or_chosen_by_name(folder):
    path = folder / "s.gpkg"
    gdal("ogr2ogr", "-update", path, folder / "s.shp", "-nln", "Bases", "-limit", 1)
    tables = vector.read(Source.of(path), ReadOptions())
    assert [table.details["layer"] for table in tables] == ["in", "Bases"]
    assert read_with(vector, path, layer="bases").points == POINTS[:1]
    with pytest.raises(FormatError, match="in, Bases"):
        read_with(vector, path, layer="other")


def test_text_in_a_numeric_geopackage_column_is_not_read_as_zero(folder):
    path = folder / "t.gpkg"
    gdal("ogr2ogr", path, folder / "s.shp", "-lco", "SPATIAL_INDEX=NO")
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE s SET G = 'broken' WHERE fid = 2")
    assert read_with(vector, path).cells["G"] == ["979950.12", "broken", "979000.5"]


def test_a_geopackage_that_is_still_open_is_refused(folder):
    saved(folder / "s.gpkg-wal", "pending")
    with pytest.raises(FormatError, match="Close it"):
        read_with(vector, folder / "s.gpkg")


def test_a_virtual_layer_is_not_recognised(tmp_path):
    path = saved(tmp_path / "v.shp", "<OGRVRTDataSource></OGRVRTDataSource>")
    assert not vector.recognises(Source.of(path))


@pytest.mark.parametrize(
    ("declared", "crs"),
    [({}, "EPSG:4326"), ({"crs": None}, None), ({"crs": CRS(4258).to_json_dict()}, "EPSG:4258")],
)
@pytest.mark.parametrize(
    ("encoding", "geometry"),
    [("WKB", wkb_point(-3.7, 40.4)), ("point", {"x": -3.7, "y": 40.4})],
)
def test_geoparquet(tmp_path, declared, crs, encoding, geometry):
    geo = {"primary_column": "g", "columns": {"g": {"encoding": encoding, **declared}}}
    table = pa.table({"A1": [1.5, 2], "g": [geometry, None]}, metadata={"geo": json.dumps(geo)})
    pq.write_table(table, tmp_path / "p")
    result = read_with(vector, tmp_path / "p")
    assert (result.table.crs, result.points[0]) == (crs, (-3.7, 40.4))
    assert np.isnan(result.points[1]).all()
    assert result.cells == {"A1": [1.5, 2]}


def test_plain_parquet_has_columns_and_no_points(tmp_path):
    pq.write_table(pa.table({"n": range(70_000), "t": [" a "] * 70_000}), tmp_path / "p")
    result = read_with(vector, tmp_path / "p")
    assert not result.table.has_points
    assert (result.cells["n"][-1], result.cells["t"][-1], result.lines[-1]) == (69_999, "a", 70_000)
