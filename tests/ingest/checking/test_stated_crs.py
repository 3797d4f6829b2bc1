"""A CRS that a table states in words. Expected positions are those of GDAL's `gdaltransform`."""

import json

import pytest
from pyproj import CRS

from ingest.options import IngestOptions
from ingest.service import ingest
from tests.archive import records, run_ingest
from themes.methods.gravity import THEME

pytestmark = pytest.mark.django_db

ZONE_29 = "700000;4200000;1\n"
ZONE_29_DEGREES = (-6.724472, 37.925582)


def position():
    (record,) = records("gravity")
    return record.row.geom.coords


@pytest.mark.parametrize(
    "text",
    [
        f"Coordenadas UTM ETRS89, huso 29\n\nX;Y;A1\n{ZONE_29}",
        f"# CRS: EPSG:25829\nCOORX;COORY;A1\n{ZONE_29}",
        f"CRS;X;Y;A1\nETRS89 / UTM zone 29N;{ZONE_29}",
        f"X_ETRS89_29;Y_ETRS89_29;A1\n{ZONE_29}",
        "/ ETRS89 UTM zone 29\n/ X Y A1\nLine 1\n700000 4200000 1\n",
    ],
)
def test_a_stated_crs_is_followed(text):
    report = run_ingest("gravity", text)
    assert position() == pytest.approx(ZONE_29_DEGREES, abs=1e-6)
    assert "EPSG:25829" in report.warnings[0]


def test_a_prj_beside_a_csv_is_followed(tmp_path):

    (tmp_path / "a.csv").write_text(f"X;Y;A1\n{ZONE_29}")
    (tmp_path / "a.csvt").write_text("CoordX,CoordY,Real\n")
    (tmp_path / "a.prj").write_text(CRS(25829).to_wkt("WKT1_ESRI"))
    report = ingest(THEME, [tmp_path], IngestOptions(dry_run=True))
    assert report.extent[:2] == pytest.approx(ZONE_29_DEGREES, abs=1e-6)
    assert not report.skipped_files


@pytest.mark.parametrize(
    ("top", "crs"),
    [
        ("Datum Europeo de 1950", "EPSG:4230"),
        ("Longitudes desde el meridiano de Madrid", "EPSG:4903"),
        ("Cotas en EPSG:5782", "EPSG:4326"),
    ],
)
def test_a_title_gives_the_datum_of_degrees(top, crs):
    report = run_ingest("gravity", f"{top}\nLon;Lat;A1\n-3,7;40,4;1\n", dry_run=True)
    assert report.files[0].crs == crs


@pytest.mark.parametrize(
    ("top", "part"),
    [("Datum ED50\nCOORX;COORY", "ED50"), ("COORX_H29;COORY_H29", "UTM 29")],
)
def test_half_a_statement_stops_the_default_and_warns_of_an_override(top, part, refusal):
    text = f"{top};A1\n{ZONE_29}"
    assert f"only {part}" in str(refusal("gravity", text).errors[0])
    assert f"says {part}" in run_ingest("gravity", text, epsg=25830, dry_run=True).warnings[0]


def test_the_row_of_units_may_name_the_datum():
    text = "Lon;Lat;Cota;A1\n(ED50);(ED50);(m);(mGal)\n-3,7;40,4;650;1\n"
    assert run_ingest("gravity", text, dry_run=True).files[0].crs == "EPSG:4230"


def test_rows_on_another_datum_are_refused(refusal):
    text = "Lon,Lat,Datum,A1\n-3.7,40.4,WGS84,1\n-3.7,40.4,ETRS89,1\n-3.7,40.4,ED50,1\n"
    assert [each.line for each in refusal("gravity", text).bad_rows] == [4]
    assert run_ingest("gravity", text, columns={"EPSG": ""}, dry_run=True).count == 3


def test_degrees_beside_metres_show_a_wrong_zone(refusal):
    text = f"Lon;Lat;COORX;COORY;A1\n-6,724472;37,925582;{ZONE_29}"
    assert "m from Lon and Lat" in str(refusal("gravity", text).errors[0])
    for epsg, warns in ((25830, True), (25829, False)):
        report = run_ingest("gravity", text, epsg=epsg, dry_run=True)
        assert any("m from Lon" in each for each in report.warnings) == warns


def test_a_column_zona_counts_only_if_it_holds_utm_zones(refusal):
    assert refusal("gravity", f"Zona;X;Y;A1\n29;{ZONE_29}", epsg=25830).bad_rows[0].field == "Zona"
    assert run_ingest("gravity", f"Zona;X;Y;A1\n2;{ZONE_29}", epsg=25829, dry_run=True).count == 1


@pytest.mark.parametrize(
    ("top", "crs"),
    [
        ("Sondeo H29, zona 28 del permiso", "EPSG:25830"),
        ("Base ED-501", "EPSG:25830"),
        ("Coordenadas transformadas desde ED50 huso 29", "EPSG:25830"),
        ("Transformadas de ED50 a ETRS89 huso 29", "EPSG:25829"),
        ("Zona 2. Coordenadas ETRS89, huso 29.", "EPSG:25829"),
        ("Datum: ETRS89\nZona: 29", "EPSG:25829"),
        ("EPSG:25829, 2019. Cotas en EPSG:5782", "EPSG:25829"),
        ("UTM ED50 huso 29. Gravedad normal WGS84", "EPSG:23029"),
    ],
)
def test_innocent_words_neither_name_nor_hide_a_crs(top, crs):
    report = run_ingest("gravity", f"{top}\nCOORX;COORY;A1\n{ZONE_29}", dry_run=True)
    assert report.files[0].crs == crs


@pytest.mark.parametrize(
    ("text", "crs"),
    [
        ("Datum,Lon,Lat,A1\n2001,-3.7,40.4,1\n2002,-3.7,40.5,1\n", "EPSG:4326"),
        ("CRS,Lon,Lat,A1\nED50 UTM 30,-3.7,40.4,1\nED50 UTM 29,-7,40.5,1\n", "EPSG:4230"),
        (f"Datum;X;Y;A1\nETRS89;{ZONE_29}ETRS89 huso 29;{ZONE_29}", "EPSG:25829"),
        (f"Huso 29\nDatum;COORX;COORY;A1\nETRS89;{ZONE_29}", "EPSG:25829"),
        (f"EPSG:25829\nLon;Lat;COORX;COORY;A1\n-6,72;37,93;{ZONE_29}", "EPSG:25829"),
    ],
)
def test_columns_that_agree_are_not_refused(text, crs):
    assert run_ingest("gravity", text, dry_run=True).files[0].crs == crs


def test_forty_parts_of_a_survey_are_no_utm_zones():
    text = "Zona;X;Y;A1\n" + "".join(f"{part};{ZONE_29}" for part in range(1, 41))
    assert run_ingest("gravity", text, epsg=25829, dry_run=True).count == 40


def test_rival_datums_are_named():
    report = run_ingest("gravity", "ED50 y WGS84\nLon;Lat;A1\n-3,7;40,4;1\n", dry_run=True)
    assert "names ED50, WGS 84" in report.warnings[0]


@pytest.mark.parametrize(
    ("description", "comment"), [(",NAME=ED50 longitude", ""), ("", "COMM Datum: ED50\n")]
)
def test_gdf2_may_name_its_datum_in_words(tmp_path, description, comment):
    fields = f"LON:F8.2:UNIT=deg{description};LAT:F8.2:UNIT=deg;A1:F8.2"
    (tmp_path / "a.dfn").write_text(f"DEFN 1 ST=RECD,RT=;{fields};END DEFN\n")
    (tmp_path / "a.dat").write_text(f"{comment}   -3.70   40.40    1.00\n")
    assert run_ingest("gravity", tmp_path, dry_run=True).files[0].crs == "EPSG:4230"


def test_a_geojson_geometry_may_carry_the_crs(refusal):
    def collection(*codes):
        named = ({"type": "name", "properties": {"name": f"EPSG:{code}"}} for code in codes)
        points = ({"type": "Point", "crs": crs, "coordinates": [-3.7, 40.4]} for crs in named)
        features = [{"type": "Feature", "geometry": p, "properties": {"A1": 1}} for p in points]
        return json.dumps({"type": "FeatureCollection", "features": features})

    assert run_ingest("gravity", collection(4230, 4230), dry_run=True).files[0].crs == "EPSG:4230"
    assert "different coordinate" in str(refusal("gravity", collection(4230, 4326)).errors[0])
