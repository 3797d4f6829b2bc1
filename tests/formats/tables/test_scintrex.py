from datetime import datetime

import pytest

from formats.errors import FormatError
from formats.source import Source
from formats.tables import scintrex
from ingest.inspection.files import inspect
from tests.shared_data import real_file
from themes.columns.options import InputOptions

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
CG3 = """\
SCINTREX V7.2       AUTOGRAV / Field Mode
                                             Ser No:       77.
Line:      2.  Grid:      1.   Job:      1.  Date: 98/03/15  Operator:       1.
GCAL.2:                     0.0              Deg.Lat.:                 40.40
TEMPCO.:                 -0.12mGal/mK        Deg.Long.:                  3.7
Drift const.:                 0.             GMT Difference:           -1.hr
                        Date: 98/01/02       On-Line Tilt Corrected = "*"
Station  Grav.     SD.   Tilt x  Tilt y    Temp.    E.T.C.  Dur  # Rej     Time
   150. 4100.250* 0.010     0.1    -1.0    -0.50   0.050     60     0  23:50:00
   151. 4101.250* 0.010     0.1    -1.0    -0.50   0.050     60     0  00:10:00
"""
LYNX_COLUMNS = (
    "Year Month DayOfMonth Hour Minute Second Latitude(DD) Longitude(DD) CorrGravity(mGals) "
    "TidalCorr(mGals) GPSLat(DD) GPSLong(DD) InstHeight(cm)"
)
LYNX = (
    "/ CG-6 Gravity Survey\n/ Tidal Correction: Enabled\n/ Station: B1\n/ Column Headers:\n"
    + "".join(f"/ {each}\n" for each in LYNX_COLUMNS.split())
    + "/ \n2023  3 15  9  5  0 40.0 -3.0 3000.54 0.04 0.0 0.0 21.5\n"
    + "/ Station: P2\n2023  3 15 10  5  0 40.0 -3.0 3001.54 0.04 40.1 -3.1 20.0\n"
)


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


def test_a_cg5_without_a_column_of_lines_takes_them_from_its_markers(tmp_path):
    text = CG5.replace("LINE-", "").replace(" 1.0000000  150.00", "150.25")
    (reading,) = read(tmp_path, text)
    assert (reading.survey_line, reading.station) == ("1N", "150.25")


def test_a_cg5_without_dates_counts_days_from_its_header(tmp_path):
    text = CG5.replace("---DATE", "").replace(" 2023/03/15", "")
    text = text.replace("Line", "/\tDate:\t2023/ 3/15\nLine")
    first, second = read(tmp_path, text + text.splitlines()[-1].replace("45000", "45001"))
    assert [first.time_utc, second.time_utc] == [datetime(2023, 3, d, 23, 0, 30) for d in (14, 15)]


def test_a_cg5_note_names_no_station_of_the_next_survey(tmp_path):
    text = CG5.replace("LINE-----STATION", "LAT-----LONG")
    first, second = read(tmp_path, text.replace("Line", "/\tNote:\tB1\nLine") + text)
    assert (first.station, second.station) == ("B1", "1.00000 150.00000")


def test_a_cg3_counts_longitude_west_and_passes_midnight(tmp_path):
    first, second = read(tmp_path, CG3)
    assert (first.meter, first.survey_line, first.station) == ("CG-3 77", "2", "150")
    assert (first.gravity_mgal, first.longitude) == pytest.approx((4100.2, -3.7))
    assert second.time_utc == datetime(1998, 3, 15, 23, 10, 30)


def test_a_cg6_logged_by_its_tablet(tmp_path):
    first, second = read(tmp_path, LYNX)
    assert (first.station, first.time_utc) == ("B1", datetime(2023, 3, 15, 9, 5))
    assert (first.gravity_mgal, first.instrument_height_m) == pytest.approx((3000.5, 0.215))
    assert (first.latitude, second.station, second.latitude) == (40.0, "P2", 40.1)


def test_a_cg6_needs_no_header(tmp_path):
    assert read(tmp_path, CG6.partition("\n/")[2])[0].gravity_mgal == 3000.46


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
