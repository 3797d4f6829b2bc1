"""Readings and models in bulk."""

import csv
import ctypes
import io
import sqlite3
from contextlib import closing
from itertools import takewhile

import numpy as np
import pyarrow.parquet as pq
import pyogrio
import pytest
from django.core.management import call_command
from django.urls import reverse

from downloads.download import Download, Options
from downloads.writers.geopackage import add_layer
from tests.api.helpers import body, download, refusal
from tests.archive import load, load_demo, records
from tests.downloads.opening import features, saved, unzipped
from tests.downloads.writers.test_for_programs import LINE, WELL, load_files
from tests.formats.profile_files import EVERY_SECTION, MODEL, WENNER
from tests.queue import work_off
from themes.history import Actor
from themes.interpretation import Earth, Provenance, publishing
from themes.interpretation.storing import attach
from themes.query.pinning import pin
from themes.registry import all_themes

pytestmark = pytest.mark.django_db

CURATOR = Actor("ana", "desk")
LOG = """~V
VERS. 2.0 :
WRAP. NO :
~W
NULL. -999.25 :
WELL. S-1 :
~C
DEPT.FT :
GR.API : Gamma
SP.MV :
~A
100 40.5 -999.25
110 41 -3
"""


@pytest.fixture
def soundings(tmp_path):
    files = {"=a.csv": "AB/2,Rho\n2,100\n10,80.5\n50,12\n"}
    load_files("ves", tmp_path, files, **WELL)
    load_files("ves", tmp_path, {"b.csv": "AB/2,MN/2,Rho\n3,1,7\n9,1,8\n27,1,9\n"}, **WELL)
    return records("ves")


def with_model(record, *values):
    earth = Earth.of_layers(np.array(values, float), np.array([4.0]), doi_m=3.0)
    return [each.pk for each in attach(record, [earth], Provenance("ves-inversion"), CURATOR)]


def table_of(client, slug, tables, **more):
    return pq.read_table(io.BytesIO(download(client, slug, "parquet", tables=tables, **more)))


def test_readings_come_alike_in_csv_parquet_and_geopackage(
    client, tmp_path, soundings, monkeypatch
):
    monkeypatch.setattr("downloads.tidy.table.BATCH_ROWS", 2)
    a, b = (each.row.pk for each in soundings)
    lines = download(client, "ves", "csv", tables="readings", dialect="es").decode("utf-8-sig")
    assert lines.splitlines()[::2] == [
        "ID;NOMBRE;PART;READING;SPACING (m);RESISTIVITY (ohm·m);MN2 (m)",
        f"{a};'=a;sounding;2;10;80,5;",
        f"{b};b;sounding;1;3;7;1",
        f"{b};b;sounding;3;27;9;1",
    ]
    table = table_of(client, "ves", "readings")
    assert table["RESISTIVITY"].to_pylist() == [100, 80.5, 12, 7, 8, 9]
    assert table.schema.field("RESISTIVITY").metadata[b"unit"].decode() == "ohm·m"
    path = saved(tmp_path, "ves", "gpkg", tables="all")
    assert [each["properties"] for each in features(path, "ves_readings")] == table.to_pylist()
    units = [tuple(each["properties"].values())[:3] for each in features(path, "units")]
    assert {("ves_readings", "MN2", "m"), ("ves", "COORX", "m")} <= set(units)
    assert len(table_of(client, "ves", "readings", ids=b)) == 3
    alone = client.get(path := reverse("readings", args=["ves", b]))
    assert alone["Link"] == f'<http://testserver{path}>; rel="cite-as"'
    assert len(table_of(client, "ves", "readings", campaign=9)) == 0


def test_models_are_the_public_ones_of_that_time_with_the_preferred_marked(client, soundings):
    older = with_model(soundings[0], 100, 10)
    with_model(soundings[1], 1, 2)  # it stays a draft
    publishing.publish(older, CURATOR)
    as_of = client.get("/api/v1/themes/ves/citation/").json()["as_of"]
    publishing.publish(with_model(soundings[0], 90, 11), CURATOR)
    found = table_of(client, "ves", "models").to_pydict()
    assert set(found["ID"]) == {soundings[0].row.pk}
    assert (found["VALUE"], found["IS_PREFERRED"]) == ([90, 11, 100, 10], [1, 1, 0, 0])
    assert (found["TOP_M"], found["BOTTOM_M"]) == ([0, 4] * 2, [4, None] * 2)
    assert (found["IS_RESOLVED"], set(found["UNIT"])) == ([1, 0] * 2, {"ohm·m"})
    assert table_of(client, "ves", "models", as_of=as_of)["VALUE"].to_pylist() == [100, 10]


def test_one_name_in_two_units_is_two_columns_and_a_section_has_cells(client, tmp_path):
    files = {"a.dat": EVERY_SECTION, "b.dat": EVERY_SECTION.replace("msec", "mV/V")}
    load_files("ert", tmp_path, files | {"c.dat": WENNER, "c_a.dat": MODEL}, **LINE)
    rows = list(
        csv.DictReader(download(client, "ert", "csv", tables="readings").decode().split("\n"))
    )
    both = [(each["IP (msec)"], each["IP (mV/V)"]) for each in rows[::3]]
    assert both == [("8.13", ""), ("", "8.13"), ("", "")]
    cells = table_of(client, "ert", "models").to_pydict()
    assert (cells["X_M"], cells["Z_M"]) == ([2, 6, 2, 6], [360.5, 361.25, 357, 358])
    assert cells["VALUE"] == pytest.approx([100, 200, 10, 1000], rel=1e-3)


def test_a_log_has_a_row_for_each_value_at_its_depth_in_metres(client, tmp_path):
    load_files("well-logs", tmp_path, {"a.las": LOG}, **WELL)
    found = table_of(client, "well-logs", "readings").select(["DEPTH", "CURVE", "VALUE", "UNIT"])
    assert [tuple(each.values()) for each in found.to_pylist()] == [
        (30.48, "GR", 40.5, "API"),
        (33.528, "GR", 41, "API"),
        (33.528, "SP", -3, "MV"),
    ]


def relationships_in(path):
    """As GDAL names them. pyogrio carries the library, but does not offer this call."""
    library, vector = ctypes.CDLL(pyogrio._ogr.__file__), 4
    library.GDALOpenEx.restype = ctypes.c_void_p
    library.GDALDatasetGetRelationshipNames.restype = ctypes.POINTER(ctypes.c_char_p)
    dataset = ctypes.c_void_p(library.GDALOpenEx(bytes(path), vector, None, None, None))
    names = library.GDALDatasetGetRelationshipNames(dataset, None)
    library.GDALClose(dataset)
    return [each.decode() for each in takewhile(bool, names)]


def test_one_geopackage_holds_every_theme_with_relations_that_gdal_sees(tmp_path):
    path, related = tmp_path / "all.gpkg", []
    for theme in (each for each in all_themes().values() if each.tables):
        load_demo(theme.slug, tmp_path / theme.slug)
        related += add_layer(path, Download(pin(theme), tmp_path, Options(tables="all")))
    seen = relationships_in(path)
    with closing(sqlite3.connect(path)) as file:
        assert file.execute("PRAGMA foreign_key_check").fetchall() == []
        for name in related:
            layer = name.rpartition("_")[0]
            assert f"{layer}_{name}_attributes" in seen
            (key,) = file.execute(f"PRAGMA foreign_key_list('{name}')")
            assert key[2:5] == (layer, "ID", "ID")
            (linked,), (rows,) = file.execute(
                f'SELECT count(*) FROM "{name}_link" JOIN "{layer}" b ON b.fid = base_id '
                f'JOIN "{name}" r ON r.fid = related_id AND r.ID = b.ID '
                f'UNION ALL SELECT count(*) FROM "{name}"'
            )
            assert linked == rows
            assert rows or name.endswith("_models")
    assert len(related) == 12


def test_queries_do_not_follow_the_number_of_records(tmp_path, django_assert_max_num_queries):
    rows = (f"S{n},-3.7,40.4,{ab2},{50 + n}\n" for n in range(40) for ab2 in (2, 10, 50))
    load("ves", "NOMBRE,lon,lat,AB/2,Rho\n" + "".join(rows), epsg=4326)
    publishing.publish([pk for each in records("ves") for pk in with_model(each, 5, 6)], CURATOR)
    with django_assert_max_num_queries(25):
        path = saved(tmp_path, "ves", "gpkg", tables="all")
    assert [len(features(path, f"ves_{each}")) for each in ("readings", "models")] == [120, 80]


def test_exports_and_the_command_take_tables_and_epsg(client, tmp_path, soundings, monkeypatch):
    monkeypatch.setattr("api.downloads.MOST_TABLES_BYTES", 10)
    refused = refusal(client.get("/api/v1/themes/ves/download.csv?tables=readings"), 422)
    assert "/api/v1/exports/" in refused["detail"]
    parts = [{"theme": "ves", "filter": {"ids": each.row.pk}} for each in soundings]
    order = {"selections": parts, "format": "gpkg", "tables": "all", "epsg": 32630}
    job = client.post("/api/v1/exports/", order, content_type="application/json").json()
    work_off()
    (path := tmp_path / "a.zip").write_bytes(
        body(client.get(client.get(job["url"]).json()["download_url"]))
    )
    files = unzipped(path)
    (path := tmp_path / "b.gpkg").write_bytes(files["ves-2/ves.gpkg"])
    assert [each["properties"]["SPACING"] for each in features(path, "ves_readings")] == [3, 9, 27]
    assert b"EPSG:32630 (WGS 84 / UTM zone 30N)" in files["README.txt"]
    call_command("export", "ves", "--tables", "readings", "-o", tmp_path / "a.parquet")
    assert len(pq.read_table(tmp_path / "a.parquet")) == 6


@pytest.mark.parametrize(
    ("request_", "said"),
    [
        ("ves/download.csv?tables=all", "gpkg alone"),
        ("ves/download.xlsx?tables=readings", "gpkg, parquet and csv"),
        ("well-logs/download.csv?tables=models", "it has: readings."),
        ("gravity/download.parquet?tables=readings", "it has: none."),
        ("ves/download.parquet?tables=readings&epsg=25830", "no geometry"),
    ],
)
def test_a_table_that_cannot_be_given_is_refused(client, request_, said):
    assert said in refusal(client.get(f"/api/v1/themes/{request_}"), 400)["detail"]
