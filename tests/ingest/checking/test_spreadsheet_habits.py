"""Tables as people lay them out in a spreadsheet."""

import openpyxl
import pytest

from tests.archive import load, records, run_ingest

pytestmark = pytest.mark.django_db

MADRID = (-3.7, 40.4)
METRES = "440598,0789;4472390,0310"  # MADRID in EPSG:25830, by `gdaltransform`


def only(slug="gravity"):
    (record,) = records(slug)
    return record


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize(
    "text",
    [
        f"Punto;Coordenadas UTM;;Cota;Bouguer\n;X;Y;(km);\nE1;{METRES};0,65;-90\n",
        f";ED50;;ETRS89;;;Bouguer\nPunto;X;Y;X;Y;Cota;\nE1;440707;4472597;{METRES};650;-90\n",
        f"X;Y;h;H;A1\n{METRES};701;650;-90\n",
    ],
)
def test_each_heading_finds_its_column(text):
    load("gravity", text, epsg=25830)
    assert only().row.geom.coords == pytest.approx(MADRID, abs=1e-8)
    assert (only().values["COORZ"], only().values["A1"]) == (650, -90)


@pytest.mark.parametrize(
    "text",
    [
        "Punto;Longitud;;;Latitud;;;A1\nE1;-3;42;0;40;24;0;1\n",
        "Punto;Longitud;;;;Latitud;;;;A1\nE1;3;42;0;W;40;24;0;N;1\n",
        "Longitud;;;Latitud;;;A1\nG;M;S;G;M;S;\n-3;42;0;40;24;0;1\n",
        "Lat;LatRef;Lon;LonRef;A1\n40,4;N;3,7;W;1\n",
        "Lon_DMS;Lat_DMS;A1\n3 42 00 W;40 24 00 N;1\n",
        "Longitud (º);Latitud (º);A1\n-3,7;40,4;1\n",
    ],
)
def test_angles_keep_their_minutes(text):
    load("gravity", text)
    assert only().row.geom.coords == pytest.approx(MADRID)


def test_a_west_column_with_both_signs_is_refused(refusal):
    report = refusal("gravity", "Longitud W;Latitud;A1\n1,7;40,4;1\n-0,3;40,4;1\n")
    assert [each.line for each in report.bad_rows] == [3]


def test_packed_minutes_are_not_taken_for_decimals(refusal):
    report = refusal("gravity", "Lon_DMS,Lat_DMS,A1\n-3.4215,40.2430,1\n")
    assert [each.field for each in report.bad_rows] == ["Lon_DMS", "Lat_DMS"]


def test_columns_without_a_header_can_be_named_by_number():
    load("gravity", f"{METRES};-90\n", epsg=25830, columns={"X": "1", "Y": "2", "A1": "3"})
    assert only().values["A1"] == -90


def test_millions_prove_the_thousands_mark(refusal):
    text = "X;Y;Cota;A1\n440.598;4.472.390;1.250;-90,5\n"
    load("gravity", text, epsg=25830)
    assert (only().values["COORX"], only().values["COORZ"]) == (440598, 1250)
    assert refusal("gravity", text + "440598;4472390;650.5;1,5\n", epsg=25830).bad_rows


def test_a_percent_sign_may_follow_a_percentage():
    load("petrophysics", "Lon;Lat;Porosidad\n-3,7;40,4;12,5 %\n")
    assert only("petrophysics").values["PO"] == 12.5


def test_a_small_susceptibility_needs_its_unit(refusal):
    text = "Lon,Lat,Susceptibilidad\n-3.7,40.4,0.0015\n"
    assert "--unit K=SI or --unit K=10-6cgs" in str(refusal("petrophysics", text).errors[0])
    assert run_ingest("petrophysics", text, units={"K": "10-6cgs"}, dry_run=True).count == 1


def test_faults_name_their_worksheet(tmp_path, refusal):
    path = workbook(
        tmp_path / "rocks.xlsx",
        Datos=[["Lon", "Lat", "Porosidad (%)"], [*MADRID, 0.12], [*MADRID, "alta"]],
        Resumen=[["Roca", "DA"], ["granito", 2.6]],
    )
    report = refusal("petrophysics", path)
    fraction, summary = map(str, report.errors)
    assert "[Datos]" in fraction
    assert "PO=fraction" in fraction
    assert "[Resumen]" in summary
    assert "--layer" in summary
    assert report.bad_rows[0].file == "rocks.xlsx [Datos]"


def test_a_cover_sheet_describes_the_sheets_that_do_not_describe_themselves(tmp_path):
    table = [["X", "Y", "A1"], [700000, 4200000, 1]]
    cover = [["Año", 1987], ["Datum", "ED50"], ["Huso", 29]]
    path = workbook(tmp_path / "a.xlsx", Portada=cover, a=table, b=[["EPSG:25830"], *table])
    report = run_ingest("gravity", path, dry_run=True)
    assert [each.crs for each in report.files] == ["EPSG:23029", "EPSG:25830"]
