import io

import pytest
from PIL import Image

from ingest.report import RefusedError
from tests.archive import load, records, run_ingest
from tests.formats.seismic_files import P190, SEGP1, outcomes_of_damage, saved, segy_bytes
from tests.shared_data import real_file
from tests.themes.methods.seismic.files import folder_of, native_files, native_zip, tif
from themes.items import Delivery
from themes.methods.seismic_lines import THEME

pytestmark = pytest.mark.django_db
SLUG = "seismic-lines"
TABLE = "LINEA,SP,X,Y\n{0},1,500000,4650000\n{0},2,500100,4650100\n"
TWO_LINES = TABLE.format("BU-1") + "BU-2,1,501000,4650000\nBU-2,2,501100,4650100\n"


def values(*names):
    return [tuple(each.values[name] for name in names) for each in records(SLUG)]


def test_a_documented_file_downloads_as_it_came(client, tmp_path):
    load(SLUG, folder_of(tmp_path, {"00412_BU-1.txt": SEGP1, "00412_BU-1.tif": tif()}))
    assert values("COD_LINEA", "LINEA", "YEAR_LINE", "SECCION") == [(412, "BU-1", "1984", "SI")]
    files, _readme = native_files(client, SLUG)
    assert sorted(files) == ["00412_BU-1.tif", "00412_BU-1.txt"]
    assert [line.rstrip() for line in files["00412_BU-1.txt"].decode().splitlines()] == (
        SEGP1.splitlines()
    )


def test_scans_find_their_lines_by_name(client, tmp_path):
    files = {"nav.csv": TWO_LINES, "scans/bu_01.tif": tif(), "scans/BU-1_mig.tif": tif(50)}
    load(SLUG, folder_of(tmp_path, files), epsg=23030)
    assert values("LINEA", "SECCION") == [("BU-1", "SI"), ("BU-2", "--")]
    with_scan, without = values("SEC_SIS")
    assert (client.get(with_scan[0]).status_code, without[0]) == (200, None)
    assert sorted(native_files(client, SLUG)[0]) == [
        "90001_BU-1.tif",
        "90001_BU-1.txt",
        "90001_BU-1_2.tif",
        "90002_BU-2.txt",
    ]
    table = b"".join(client.get(f"/api/v1/themes/{SLUG}/download.csv").streaming_content)
    assert b",--," in table


def test_a_lone_scan_belongs_to_a_lone_line(tmp_path):
    report = run_ingest(SLUG, folder_of(tmp_path, {"a.p190": P190, "sheet.tif": tif()}))
    assert values("LINEA", "POIN_TYPE", "SECCION") == [("GV-7", "S", "SI")]
    assert any("names differ" in each for each in report.warnings)


def test_a_scan_alone_is_placed_by_at(client, tmp_path):
    load(SLUG, folder_of(tmp_path, {"X9.tif": tif()}), epsg=23030, at=(5e5, 4.6e6, 5.1e5, 4.6e6))
    files, readme = native_files(client, SLUG)
    assert files["90001_X9.txt"].splitlines()[21][45:61] == b" 510000046000000"
    assert "no shot points" in readme


def test_attributes_come_as_codes_or_in_words(tmp_path):
    attributes = "NOMBRE;IDEQUIPO;IDFRECUENCIA;AÑO;SECCION\nBU-1;airgun;05;1979;SI\n"
    attributes += "BU-2;13;<10 Hz;;\n"
    load(SLUG, folder_of(tmp_path, {"nav.csv": TWO_LINES, "about.csv": attributes}), epsg=23030)
    found = values("CODE_EQUI", "CODE_FREC", "YEAR_LINE", "SECCION")
    assert found == [(1, 5, "1979", "--"), (13, 1, None, "--")]


@pytest.mark.parametrize(
    ("files", "options", "words"),
    [
        ({"a.txt": SEGP1}, {"epsg": 23029}, "not at the easting and northing"),
        ({"a.txt": SEGP1.replace("46507839", "46607839")}, {}, "line 22"),
        ({"a.csv": TWO_LINES}, {}, "Give --epsg"),
        ({"a.csv": TWO_LINES, "BU-12.tif": tif()}, {"epsg": 23030}, "this scan's name"),
        ({"a.txt": SEGP1, "BU-1.tif": tif()[:-30]}, {}, "damaged"),
        ({"a.txt": SEGP1, "b.txt": SEGP1 + "\n", "BU-1.tif": tif()}, {}, "several files"),
        ({"a.txt": SEGP1, "b.csv": "LINEA,EQUIPO\nBU-1,hammer\n"}, {}, "CODE_EQUI"),
        ({"a.sgy": segy_bytes([[1]])}, {}, "seismic-segy"),
    ],
)
def test_refusals(tmp_path, files, options, words):
    with pytest.raises(RefusedError, match=words):
        load(SLUG, folder_of(tmp_path, files), **options)


def test_angles_on_another_datum_are_pointed_out(tmp_path):
    report = run_ingest(SLUG, folder_of(tmp_path, {"a.txt": SEGP1}), epsg=25830)
    assert any("another datum" in each for each in report.warnings)


def test_a_geographic_epsg_takes_the_angles(tmp_path):
    load(SLUG, folder_of(tmp_path, {"a.txt": SEGP1.replace(" 5000000", " 7000000")}), epsg=4230)
    assert records(SLUG)[0].xy[0] == pytest.approx([500_000] * 3, abs=0.01)


def test_a_code_outlasts_a_new_version_and_is_never_given_twice(tmp_path):
    first = load(SLUG, TWO_LINES, epsg=23030)
    load(SLUG, TABLE.format("BU-2"), epsg=23030, replaces=first.pk)
    files = {"90002_Z.txt": TABLE.format("Z")}
    report = run_ingest(SLUG, folder_of(tmp_path, files), epsg=23030, campaign=2)
    assert values("LINEA", "COD_LINEA") == [("BU-2", 90002), ("Z", 90003)]
    assert any("Another line has the code 90002" in each for each in report.warnings)


def test_the_native_zip_ingests_again_even_with_a_long_name(client, tmp_path):
    name = "Margen Cantábrico 1984 L1"
    files = {"nav.csv": TABLE.format(name), f"{name}.tif": tif()}
    first = load(SLUG, folder_of(tmp_path, files), epsg=23030)
    before = values("LINEA", "COD_LINEA", "SECCION", "COORX_MAX")
    load(SLUG, saved(tmp_path, "native.zip", native_zip(client, SLUG)).path, replaces=first.pk)
    assert values("LINEA", "COD_LINEA", "SECCION", "COORX_MAX") == before


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (TABLE.format("L"), {"epsg": 32616, "region": "world"}, "does not reach"),
        (TABLE.format("L").replace(",2,", ",1.5,"), {"epsg": 23030}, "whole shot-point"),
    ],
)
def test_what_segp1_cannot_hold_is_given_as_stored(client, text, options, words):
    load(SLUG, text, **options)
    files, readme = native_files(client, SLUG)
    assert files == {"90001_L.txt": text.encode()}
    assert words in readme


def test_tiles_are_served_for_a_record_s_own_scans_only(client, tmp_path):
    load(SLUG, folder_of(tmp_path, {"nav.csv": TWO_LINES, "BU-1.tif": tif(600)}), epsg=23030)
    scanned, other = records(SLUG)
    (plot,) = THEME.native.plots(scanned)
    url = plot.spec["url"]
    assert Image.open(io.BytesIO(client.get(f"{url}&level=1").content)).size == (300, 10)
    borrowed = url.replace(f"records/{scanned.row.pk}/", f"records/{other.row.pk}/")
    for wrong in (f"{url}&x=2", f"{url}&page=2", f"{url}&level=a", f"{url}&z=1", borrowed):
        assert client.get(wrong).status_code == 400


@pytest.mark.parametrize("text", [SEGP1, P190, TWO_LINES], ids=["segp1", "p190", "table"])
def test_damaged_navigation_gives_lines_or_problems(tmp_path, text):
    found = []

    def read(source):
        THEME.native.claims(source)
        if THEME.native.recognises(source):
            found.append(THEME.native.read(Delivery([source])))

    assert outcomes_of_damage(tmp_path, text, read) == {"read"}
    assert any(each.items for each in found)
    assert any(each.problems for each in found)


def test_riv6(client):
    load(SLUG, sorted(real_file("segy").glob("RIV6.*")), epsg=23030)
    lon, lat = records(SLUG)[0].lon_lat
    assert (lon[0], lat[0], len(lon)) == pytest.approx((-2.5954, 42.3303, 51), abs=1e-4)
    files, _readme = native_files(client, SLUG)
    assert sorted(files) == ["90001_RIV6.tif", "90001_RIV6.txt"]
    assert files["90001_RIV6.txt"].splitlines()[-1][45:61] == b" 534298046987900"


@pytest.mark.parametrize(
    ("lon", "lat", "z", "is_warned"),
    [(1.5, 40.3, 95, True), (1.5, 40.3, -95, False), (-3.7, 40.4, 95, False), (3, 39.6, 95, False)],
    ids=["off the Ebro", "below sea level", "Madrid", "Mallorca"],
)
def test_heights_at_sea_may_be_water_depths(lon, lat, z, is_warned):
    shots = "".join(f"L-1,{n},{lon + n / 1000},{lat},{z}\n" for n in (1, 2, 3))
    report = run_ingest(SLUG, f"LINEA,SP,LON,LAT,Z\n{shots}", dry_run=True)
    assert any("lies at sea" in each for each in report.warnings) == is_warned
