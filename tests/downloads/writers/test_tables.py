import csv
import json
import subprocess

import openpyxl
import psycopg
import pyarrow.parquet
import pytest
import shapely
from django.db import DatabaseError, transaction
from python_calamine import CalamineWorkbook

from tests import samples
from tests.api.helpers import body, refusal
from tests.archive import load, records
from tests.downloads.opening import features, gdal, saved
from themes.query.copying import copy_chunks
from themes.registry import all_themes
from themes.theme import COMMON_FORMATS

pytestmark = pytest.mark.django_db

# Section 6.5 of the specification.
GRAVITY_COLUMNS = (
    "ID NH50K COORX COORY COORZ GRABS CORTP20 CORTT20 CORTP267 CORTT267 A1 IE IDTR TRABAJO "
    "TITULO CP"
)


@pytest.fixture
def gravity():
    return load("gravity", samples.GRAVITY, epsg=25830, name="Madrid")


def rows_of(path, **dialect):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream, **dialect))


def test_csv_guards_text_and_leaves_numbers(tmp_path, gravity):
    rows = rows_of(saved(tmp_path, "gravity", "csv"))
    assert " ".join(rows[0]) == GRAVITY_COLUMNS
    assert [each["TRABAJO"] for each in rows] == ["'=SUM(A1)", "'-Ávila", "Cádiz"]
    assert [each["TITULO"] for each in rows[:2]] == ['Peñón; "norte", 1ª', "'@informe"]
    assert [each["A1"] for each in rows] == ["-98.765", "", "1.2345678912e-08"]


def test_text_that_looks_guarded_is_guarded_again(tmp_path):
    dataset = load("gravity", samples.GRAVITY, epsg=25830)
    for offset, text in enumerate(["'=1", "'quoted'", "\tx"]):
        dataset.theme.model.objects.filter(pk=dataset.first_id + offset).update(titulo=text)
    path = saved(tmp_path, "gravity", "csv")
    assert [each["TITULO"] for each in rows_of(path)] == ["''=1", "'quoted'", "'\tx"]
    load("gravity", path, campaign=2)
    assert records("gravity", campaign=2)[0].values["TITULO"] == "'=1"


def test_spanish_csv_has_a_bom_semicolons_and_decimal_commas(tmp_path, gravity):
    path = saved(tmp_path, "gravity", "csv", "es")
    first = rows_of(path, delimiter=";")[0]
    assert path.read_bytes().startswith(b"\xef\xbb\xbfID;NH50K;")
    assert (first["COORX"], first["A1"], first["CP"]) == ("440000,125", "-98,765", "1; 3")


def test_excel_keeps_text_as_text_and_numbers_as_numbers(tmp_path, gravity):
    header, *rows = openpyxl.load_workbook(saved(tmp_path, "gravity", "xlsx")).active
    first, second, _third = ({h.value: c for h, c in zip(header, row, strict=True)} for row in rows)
    assert " ".join(first) == GRAVITY_COLUMNS
    assert (first["TRABAJO"].value, first["TRABAJO"].data_type) == ("=SUM(A1)", "s")
    assert (first["A1"].value, first["GRABS"].value) == (-98.765, 955.123456789)
    assert second["A1"].value is None


def test_text_that_excel_cannot_hold_is_refused(client, gravity):
    gravity.theme.model.objects.update(titulo="a" * 32_768)
    problem = refusal(client.get("/api/v1/themes/gravity/download.xlsx"), 422)
    assert f"TITULO of record {gravity.first_id}" in problem["detail"]


@pytest.mark.parametrize("suffix", ["gpkg", "geojson"])
def test_gdal_finds_the_crs_names_and_values(tmp_path, gravity, suffix):
    path = saved(tmp_path, "gravity", suffix)
    assert 'ID["EPSG",4326]' in gdal("ogrinfo", "-so", path, "gravity")
    first, second, _third = features(path)
    assert " ".join(first["properties"]) == GRAVITY_COLUMNS
    assert first["properties"]["TITULO"] == 'Peñón; "norte", 1ª'
    assert (first["properties"]["GRABS"], second["properties"]["A1"]) == (955.123456789, None)
    place = ("-s_srs", "EPSG:25830", "-t_srs", "EPSG:4258", "-output_xy")
    lon_lat = subprocess.check_output(["gdaltransform", *place], input=b"440000.125 4474000.5")
    assert first["geometry"]["coordinates"] == pytest.approx(
        list(map(float, lon_lat.split())), abs=1e-9
    )


def test_geoparquet_declares_its_geometry_and_units(tmp_path):
    load("flight-points", samples.FLIGHT_POINTS)
    table = pyarrow.parquet.read_table(saved(tmp_path, "flight-points", "parquet"))
    geometry = json.loads(table.schema.metadata[b"geo"])["columns"]["geometry"]
    assert (geometry["crs"]["id"]["code"], geometry["geometry_types"]) == (4326, ["Point"])
    assert shapely.from_wkb(table["geometry"][1].as_py()) == shapely.Point(-6.2, 37.6)
    assert table["LINEA"].to_pylist() == ["L10", "010", "010"]
    assert table["POT"].to_pylist() == [1.5, None, -0.25]
    assert table.schema.field("MAG").metadata[b"unit"] == b"nT"


def test_rows_in_another_crs_add_the_column_epsg(tmp_path, gravity):
    load("gravity", "lon,lat,A1\n25.1,-28.2,-120\n", campaign=2, region="world", epsg=4326)
    rows = rows_of(saved(tmp_path, "gravity", "csv"))
    assert list(rows[0])[-1] == "EPSG"
    assert [each["EPSG"] for each in rows] == ["25830", "25830", "25830", "32735"]
    assert "EPSG" not in rows_of(saved(tmp_path, "gravity", "csv", campaign=1))[0]


@pytest.mark.parametrize("slug", samples.TABLES)
def test_each_download_ingests_again_to_the_same_rows(tmp_path, slug):
    theme = all_themes()[slug]
    load(slug, samples.TABLES[slug], epsg=theme.crs.epsg, name="Survey")
    before = records(slug)
    cases = [("csv", "es"), *((each, "") for each in COMMON_FORMATS if each != "kml")]
    for idtr, (suffix, dialect) in enumerate(cases, 2):
        path = saved(tmp_path, slug, suffix, dialect, campaign=1)
        load(slug, path, campaign=idtr, name="Survey")
        listed = theme.shapefile if suffix == "shp.zip" else theme.table
        names = [each.name for each in listed if each.name not in ("ID", "IDTR")]
        for old, new in zip(before, records(slug, campaign=idtr), strict=True):
            assert {n: new.values[n] for n in names} == {n: old.values[n] for n in names}, suffix
            assert new.row.geom.coords == pytest.approx(old.row.geom.coords, abs=1e-12)


@pytest.mark.parametrize("suffix", ["gpkg", "geojson", "shp.zip", "xlsx", "csv"])
def test_pieces_join_up_and_an_empty_selection_is_a_valid_file(tmp_path, monkeypatch, suffix):
    monkeypatch.setattr("downloads.download.PIECE_POINTS", 200)
    load("flight-points", samples.lattice(1100))
    load("flight-points", samples.lattice(150, south=38.1))
    found = features(saved(tmp_path, "flight-points", suffix, bbox="-7,37,-5.9505,39"))
    expected = [n for count in (1100, 150) for n in range(count) if n % 100 < 50]
    assert [int(each["properties"]["MAG"]) for each in found] == expected
    empty = saved(tmp_path, "flight-points", suffix, MAG=-1)
    if suffix == "xlsx":
        assert [row[0] for row in openpyxl.load_workbook(empty).active.values] == ["ID"]
    else:
        assert features(empty) == []


@pytest.mark.parametrize("last_good_row", [0, 5, 50_000])
def test_a_copy_that_fails_halfway_is_an_error(last_good_row):
    query = f"SELECT 1 / ({last_good_row} - n) FROM generate_series(0, 60000) n"
    with pytest.raises((DatabaseError, psycopg.Error), match="zero"), transaction.atomic():
        list(copy_chunks(query))


def test_a_stream_that_is_dropped_frees_the_connection(transactional_db):
    chunks = copy_chunks("SELECT n FROM generate_series(1, 2000000) n")
    first = next(chunks)
    chunks.close()
    assert 65_536 <= len(first) < 5_000_000  # of 15 MB
    assert list(copy_chunks("SELECT 7")) == [b"7\n"]


@pytest.mark.parametrize("slug", all_themes())
def test_every_theme_gives_every_format_that_it_offers(client, slug):
    for suffix in all_themes()[slug].formats:
        assert body(client.get(f"/api/v1/themes/{slug}/download.{suffix}"))


def test_excel_text_is_read_back_as_it_was(tmp_path, gravity):
    texts = [" a & <b> ", "_x0041_ \x01\r\n\tñ", None]
    for number, text in enumerate(texts):
        gravity.theme.model.objects.filter(id=gravity.first_id + number).update(titulo=text)
    path = saved(tmp_path, "gravity", "xlsx")
    header, *rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    assert [row[header.index("TITULO")] for row in rows] == [*texts[:2], ""]
    assert [row[header.index("A1")] for row in rows] == [-98.765, "", 0.000000012345678912]
    assert [each["properties"]["COORZ"] for each in features(path)] == [655.25, 660, -3.5]
