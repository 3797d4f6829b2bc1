from datetime import datetime

import pytest

from formats import scintrex
from formats.errors import FormatError
from formats.source import Source
from ingest.inspection import inspect
from ingest.options import InputOptions
from tests.shared_data import real_file

CG5 = """\
/\tCG-5 SURVEY
/\tInstrument S/N:\t123
/\tLONG:        \t3.7000000 W
/\tLAT:         \t40.4000000 N
/\tGMT DIFF.:   \t-2.0
/\tTide Correction:    YES
Line\t   1.000N
/------LINE-----STATION-----ALT.------GRAV.---SD.--TILTX--TILTY-TEMP---TIDE---DUR-REJ-----TIME----DEC.TIME+DATE--TERRAIN---DATE
 1.0000000  150.0000000 650.0 4100.250 0.01 1.1 0.2 0.5 0.050 60 0 01:00:00 45000.04 0.0 2023/03/15
"""
CG6 = """\
/\t\tCG-6 Survey
/Station\tDate\tTime\tCorrGrav\tTideCorr\tLatUser\tLonUser\tLatGPS\tLonGPS\tCorrections[drift-temp-na-tide-tilt]
Base 1\t2023-03-15\t10:00:00\t3000.5\t0.04\t40.0\t-3.0\t--\t--\t11011
P2\t2023-03-15\t10:10:00\t3001.5\t0.04\t40.0\t-3.0\t40.1\t-3.1\t01001
"""


def read(folder, text, encoding="utf-8"):
    (folder / "dump").write_text(text, encoding, newline="\r\n")
    source = Source.of(folder / "dump")
    assert scintrex.recognises(source)
    return scintrex.read_survey(source).readings


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_cg5_reading_is_in_utc_and_without_its_tide(tmp_path, encoding):
    (reading,) = read(tmp_path, CG5, encoding)
    assert (reading.survey_line, reading.station) == ("1", "150")
    assert reading.time_utc == datetime(2023, 3, 14, 23, 0, 30)
    assert reading.gravity_mgal == pytest.approx(4100.2)
    assert (reading.longitude, reading.latitude, reading.is_located) == (-3.7, 40.4, False)


def test_a_later_cg5_header_holds_for_what_follows(tmp_path):
    first, second = read(tmp_path, CG5 + CG5.replace("YES", "NO"))
    assert (first.gravity_mgal, second.gravity_mgal) == pytest.approx((4100.2, 4100.25))


def test_line_and_station_are_no_position_where_the_headings_are_missing(tmp_path):
    text = "".join(each for each in CG5.splitlines(True) if not each.startswith("/-"))
    assert read(tmp_path, text)[0].station == "150"


def test_a_cg6_follows_its_flags_and_prefers_gps(tmp_path):
    first, second = read(tmp_path, CG6)
    assert (first.station, first.gravity_mgal, first.latitude) == ("Base 1", 3000.46, 40.0)
    assert (second.gravity_mgal, second.latitude) == (3001.5, 40.1)


def test_every_bad_line_is_named(tmp_path):
    with pytest.raises(FormatError) as caught:
        read(tmp_path, CG6.replace("3000.5", "30x0").replace("10:10", "25:10") + "P3\t2023")
    found = [(each.line, each.field) for each in caught.value.problems]
    assert found == [(3, "CorrGrav"), (4, "Date, Time"), (5, "")]


@pytest.mark.parametrize(
    ("name", "count", "column", "extremes", "position"),
    [
        ("n221005b.TXT", 45, "GRAV", (6078.755, 6079.082), (11.0250998, 46.8673325)),
        ("e220706b.TXT", 70, "GRAV", (6010.657, 6208.359), (14.929987, 47.8079262)),
        ("CG-6_TestData.dat", 43, "CorrGrav", (2066.1896, 2066.1925), (-105.067955, 39.978928)),
    ],
)
def test_inspect_describes_the_field_files(name, count, column, extremes, position):
    found = inspect([real_file(f"gravity/{name}")], InputOptions())
    assert (found.theme, found.count, (found.lon, found.lat)) == ("gravity", count, position)
    assert (found.columns[column]["min"], found.columns[column]["max"]) == extremes
