import json

import pytest

from formats import vector
from formats.errors import FormatError
from formats.text import decoding
from tests.formats.reading import read_with, saved
from tests.shared_data import real_file


def feature(coordinates, **properties):
    geometry = {"type": "Point", "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(tmp_path, *features, encoding="utf-8", **members):
    content = {"type": "FeatureCollection", "features": features, **members}
    return saved(tmp_path / "a.json", json.dumps(content, ensure_ascii=False), encoding)


def test_degrees_without_a_crs_are_wgs84(tmp_path):
    assert read_with(vector, collection(tmp_path, feature([-3, 40]))).table.crs == "EPSG:4326"


def test_metres_without_a_crs_have_none(tmp_path):
    table = read_with(vector, collection(tmp_path, feature([440000, 4474000]))).table
    assert table.crs is None
    assert "--epsg" in table.warnings[0]


@pytest.mark.parametrize(
    ("member", "crs"),
    [
        ({"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}, "EPSG:4326"),
        ({"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::4230"}}, "EPSG:4230"),
        ({"type": "EPSG", "properties": {"code": 4258}}, "EPSG:4258"),
        ({"type": "name", "properties": {"name": "Madrid"}}, None),
        (None, None),
        ({"type": "link", "properties": {"href": "data.crs"}}, None),
    ],
)
def test_a_crs_member_counts_even_after_the_features(tmp_path, member, crs):
    result = read_with(vector, collection(tmp_path, feature([-3, 40]), crs=member))
    assert (result.table.crs, result.points) == (crs, [(-3, 40)])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_late_and_mixed_properties_survive_any_chunking(tmp_path, monkeypatch, encoding):
    monkeypatch.setattr(decoding, "CHUNK_BYTES", 7)
    features = feature([1, 2], a=1, b=2), feature([3, 4], a=2.5, b="ñ", c=10**20)
    result = read_with(vector, collection(tmp_path, *features, encoding=encoding))
    assert result.cells == {"a": [1, 2.5], "b": ["2", "ñ"], "c": [None, "1" + "0" * 20]}


@pytest.mark.parametrize("coordinates", [[1], "12", [None, 2], [True, 2], [[1, 2]], None])
def test_broken_coordinates_are_a_problem(tmp_path, coordinates):
    result = read_with(vector, collection(tmp_path, feature([1, 2]), feature(coordinates)))
    assert (result.lines, [problem.line for problem in result.problems]) == ([1], [2])


def test_a_single_feature_is_a_table_of_one_row(tmp_path):
    path = saved(tmp_path / "a", json.dumps(feature([1, 2], a=3)))
    assert read_with(vector, path).nodes("a") == {(1, 2): 3}


def test_features_after_the_end_are_not_dropped_silently(tmp_path):
    path = saved(tmp_path / "a", "\n".join([json.dumps(feature([1, 2]))] * 2))
    with pytest.raises(FormatError, match="line 2"):
        read_with(vector, path)


def test_a_partial_answer_of_a_map_service_is_pointed_out(tmp_path):
    path = collection(tmp_path, feature([1, 2]), properties={"exceededTransferLimit": True})
    assert "left features out" in read_with(vector, path).table.warnings[0]


def test_real_sigeof_stations():
    result = read_with(vector, real_file("gravity/AOI1_GF_Gravity_cropped_EPSG23030.geojson"))
    assert (len(result.lines), result.table.crs) == (260, "EPSG:23030")
    assert result.span("VALU_BOU267") == (9.508, 47.323)
    assert result.numbers("VALU_BOU267").mean() == pytest.approx(25.587, abs=5e-4)
    assert result.cells["CODE_DOCU"].count(None) == 6
    assert (result.cells["ID"][0], result.cells["VALU_COORX"][0]) == (52205, 206794.554)
