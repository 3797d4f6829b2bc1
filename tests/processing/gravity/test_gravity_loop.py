import pytest

from formats.errors import FormatError
from tests.processing.running import read_csv, run_tool
from tests.shared_data import real_file

# The meter drifts by 0.5 divisions an hour, and its dial is reset at C.
SHEET = """\
Estación;Lectura;Hora;Fecha;Notas
A;500,0;8:00;15/03/2023;
B;520,5;9:00;;
C;591,0;10:00;;
;;;;Cambio de tambor
C;191,1;10:12;;
D;251,5;11:00;;
A;102,0;12:00;;
"""


def adjust(folder, given, parameters=None, **options):
    if isinstance(given, str):
        (folder / "sheet.csv").write_text(given, encoding="utf-8")
        given = folder / "sheet.csv"
    record = run_tool("gravity-loop", given, folder / "out", parameters, **options)
    return record, {each["STATION"]: each for each in read_csv(folder / "out/stations.csv")}


@pytest.mark.parametrize(
    ("name", "stations"), [("n221005b.TXT", 2), ("e220706b.TXT", 4), ("CG-6_TestData.dat", 4)]
)
def test_tides_match_the_meters_own(tmp_path, name, stations):
    _record, found = adjust(tmp_path, real_file(f"gravity/{name}"))
    rows = read_csv(tmp_path / "out/readings.csv")
    assert max(abs(float(e["tide_mgal"]) - float(e["meter_tide_mgal"])) for e in rows) < 0.005
    assert [each["CP"] for each in found.values()] == ["2"] * stations


@pytest.mark.usefixtures("drawn")
def test_drift_and_a_range_change_are_removed(tmp_path):
    record, found = adjust(tmp_path, SHEET, {"constant": 0.1, "base": "A=979900"})
    gravity = {name: float(each["G"]) - 979_900 for name, each in found.items()}
    assert gravity == pytest.approx({"A": 0, "B": 2, "C": 9, "D": 15}, abs=1e-3)
    assert any("no tide" in each for each in record["warnings"])


def test_a_sheets_tide_follows_its_clock_and_place(tmp_path):
    # A CG-6 gave -0.0488 mGal there at 15:30:55 UTC.
    text = "station,reading,time,date\nA,1,9:31 am,2017-04-17\n"
    adjust(tmp_path, text, {"constant": 1, "utc-offset": -6}, at=(-105.068, 39.979))
    (row,) = read_csv(tmp_path / "out/readings.csv")
    assert float(row["tide_mgal"]) == pytest.approx(-0.0488, abs=0.001)


@pytest.mark.parametrize(
    ("base", "readings", "differences_gu"),
    [(573.2, (565.5, 539.2, 522.7), (-8.4, -37.2, -55.3)), (421.0, (405.8, 399.4), (-16.6, -23.7))],
)
def test_the_clean_rows_of_the_observers_sheet_come_out(tmp_path, base, readings, differences_gu):
    lines = (f"S{k},{each},10:0{k}" for k, each in enumerate((base, *readings)))
    found = adjust(tmp_path, "\n".join(["station,reading,time", *lines]), {"constant": 0.1095})[1]
    gravity_gu = [10 * float(each["GRABS"]) for each in found.values()]
    assert gravity_gu[1:] == pytest.approx(differences_gu, abs=0.06)


def test_each_broken_tolerance_is_reported(tmp_path):
    text = "station,reading,time\nA,10,8:00\nB,20,9:00\nB,20.02,10:00\nA,10.6,11:00\n"
    record, _found = adjust(tmp_path, text, {"constant": 1, "base": "A=980000,B=980010"})
    warnings = " ".join(record["warnings"])
    assert all(e in warnings for e in ("drifts by 0.200", "diverge by 0.180", "misses B by -0.290"))
    assert [each["exceeds"] for each in read_csv(tmp_path / "out/closures.csv")] == [
        "false",
        "true",
        "true",
    ]


@pytest.mark.parametrize(
    ("text", "parameters", "words"),
    [
        (SHEET, {}, "--constant"),
        (SHEET, {"constant": 1, "base": "Z=979900"}, "No reading is at"),
        (SHEET, {"constant": 1, "base": "A=979900,5"}, "decimal point"),
        (SHEET.replace("12:00", "1:00"), {"constant": 1}, "line 8.*earlier"),
        (SHEET.replace("9:00", "soon"), {"constant": 1}, "line 3.*14:05"),
        (SHEET.replace("C;191", "E;191").replace("A;102", "F;102"), {"constant": 1}, "E, D, F"),
    ],
)
def test_what_cannot_be_adjusted_is_refused(tmp_path, text, parameters, words):
    with pytest.raises(FormatError, match=words):
        adjust(tmp_path, text, parameters)


def test_stale_positions_and_heights_in_centimetres_are_pointed_out(tmp_path):
    rows = (("A", 40, 0.2), ("B", 40, 0.2), ("C", 40.1, 21), ("C", 40.11, 0.2), ("D", 41, 0.2))
    text = "/Station Date Time CorrGrav TideCorr InstrHeight LatUser LonUser\n" + "".join(
        f"{name} 2023-03-15 1{n}:00:00 300{n} 0 {height} {lat} -3\n"
        for n, (name, lat, height) in enumerate(rows)
    )
    warnings = " ".join(adjust(tmp_path, text)[0]["warnings"])
    assert all(each in warnings for each in ("fix: A, B.", "apart: C.", "these stations: C."))
