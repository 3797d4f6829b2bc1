import numpy as np
import pytest

from formats.errors import FormatError
from tests.geophysics.magnetics.bodies import dyke_nt
from tests.processing.running import read_csv, run_tool

# A Pemex calculation sheet of 8 February 1973: station, time, reading, diurnal, drift, closure,
# regional and anomaly.
SHEET = [
    ("3057", "9:53", 44655, -1, 7, 41, 44979, -217),
    ("4151", "11:41", 44735, 7, 5, 43, 44968, -118),
    ("4150", "12:06", 44635, 6, 5, 43, 44963, -214),
    ("4126", "13:05", 44615, 13, 4, 43, 44947, -212),
    ("4124", "13:24", 44620, 15, 3, 43, 44942, -201),
    ("4122", "13:40", 44630, 6, 3, 43, 44933, -191),
    ("4119", "14:08", 44635, 5, 3, 43, 44940, -194),
    ("3114", "14:26", 44620, 6, 2, 43, 44944, -213),
]


@pytest.fixture
def reduce(tmp_path):
    """Tables are lists of rows, the headings first. Gives the record and the numeric columns."""

    def write(name, rows):
        path = tmp_path / f"{name}.csv"
        path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows), encoding="utf-8")
        return path

    def run(rows, parameters=None, epsg=None, **others):
        inputs = {name.replace("_", "-"): write(name, each) for name, each in others.items()}
        main, out = write("readings", rows), tmp_path / "out"
        record = run_tool("ground-mag", main, out, parameters, inputs=inputs, epsg=epsg)
        found = read_csv(out / "anomaly.csv")
        names = [name for name in found[0] if name.endswith("_nt")]
        return record, {n[:-3]: np.array([float(row[n] or "nan") for row in found]) for n in names}

    return run


def test_the_sheets_anomalies_follow_from_its_columns(reduce):
    headings = ("Estación", "Hora", "Lectura", "Var. hor.", "Deriva", "Cierre", "Valor regional")
    record, found = reduce([headings, *(row[:-1] for row in SHEET)], {"secular": 60})
    assert found["anomaly"].tolist() == [row[-1] for row in SHEET]
    assert any("--diurnal-column" in each for each in record["warnings"])


def test_the_sheet_follows_from_the_field_books(reduce):
    at_base = [("BASE 7", "7:21", 44500, -19), ("Base 7", "16:50", 44495, -5)]
    book = [at_base[0], *SHEET, at_base[1]]
    # The sheet's first ties are 3057 and 3058, and it spreads their mean.
    second_tie = ("3058", "10:07", 44655, 0)
    book.insert(2, second_tie)
    record, found = reduce(
        [("station", "time", "reading"), *(row[:3] for row in book)],
        {"secular": 60, "base-datum": 44600, "base-gap": 180},
        base=[("time", "reading"), *((row[1], 44600 - row[3]) for row in book)],
        ties=[("station", "total"), (3057, 44762), (3058, 44767), (3114, 44731)],
        regional_table=[("station", "regional"), *((row[0], row[6]) for row in SHEET)],
    )
    clean = [1, *range(3, 10)]
    for name, column in (("diurnal", 3), ("drift", 4), ("closure", 5), ("anomaly", 7)):
        assert found[name][clean] == pytest.approx([row[column] for row in SHEET], abs=1)
    assert found["drift"][[0, -1]].tolist() == [9, 0]
    assert record["summary"]["base_station"] == "BASE 7"


def test_a_variation_is_subtracted(reduce):
    _, found = reduce([("reading", "diurnal"), (44000, 12)], {"diurnal-column": "variation"})
    assert found["total"].tolist() == [43988]


def test_the_datum_can_be_the_base_at_ten(reduce):
    base = [("hora", "lectura"), ("9:30", 44010), ("10:30", 44020), ("11:00", 44040)]
    rows = [("fecha", "hora", "lectura"), ("1973-02-08", "10.45", 45000)]
    _, found = reduce(rows, {"base-datum-time": "10:00", "time-format": "hh.mm"}, base=base)
    assert found["diurnal"].tolist() == [44015 - 44030]


def test_a_survey_over_two_days_and_midnight_comes_back_level(reduce):
    hours = np.array([21, 22, 23, 25, 26, 45, 46, 47, 49, 50])
    stations = ["B", 1, 2, 3, "B", "B", 4, 5, 6, "B"]
    true = np.array([0 if each == "B" else 10 * each for each in stations]) + 45_000

    def moment(hour):
        return np.datetime64("2020-03-01T00:00:00") + np.timedelta64(int(hour * 60), "m")

    measured = true + 30 * np.sin(hours / 3) + np.where(hours < 30, 2 * (hours - 21), 50 - hours)
    base = [(moment(hour), 44_000 + 30 * np.sin(hour / 3)) for hour in np.arange(20, 52, 0.5)]
    _, found = reduce(
        [("station", "time", "reading"), *zip(stations, map(moment, hours), measured, strict=True)],
        {"base-datum": 44_000},
        base=[("datetime", "tmi"), *base],
    )
    assert found["total"] == pytest.approx(true, abs=0.002)


def test_a_secular_rate_leads_back_to_the_epoch(reduce):
    rows = [("date", "reading"), ("1973-01-01", 44000), ("1974-01-01", 44000)]
    _, found = reduce(rows, {"secular-rate": -60, "epoch": 1972})
    assert found["secular"] == pytest.approx([60, 120], abs=0.1)


CORNERS = [(440_000 + x, 4_470_000 + y) for x in (0, 2000) for y in (0, 2000)]
ON_PLANE = [(x, y, 45_000 + 0.002 * (x - 440_000) + 0.004 * (y - 4_470_000)) for x, y in CORNERS]


@pytest.mark.parametrize(
    ("parameters", "tabled"),
    [({"plane": "45000,440000,4470000,2,4"}, False), ({"regional": "plane"}, True), ({}, True)],
)
def test_a_regional_plane_is_given_fitted_or_interpolated(reduce, parameters, tabled):
    table = {"regional_table": [("x", "y", "regional"), *ON_PLANE]} if tabled else {}
    rows = [("x", "y", "reading"), (440_500, 4_471_000, 45_105)]
    assert reduce(rows, parameters, 25830, **table)[1]["anomaly"] == pytest.approx([100])


def test_a_plane_fitted_on_a_local_grid_leaves_none_of_itself(reduce):
    parameters = {"regional": "plane", "local": True}
    record, found = reduce([("x", "y", "reading"), *ON_PLANE], parameters)
    assert found["anomaly"] == pytest.approx([0] * 4, abs=1e-3)
    assert record["summary"]["plane_north_nt_per_km"] == pytest.approx(4)


def test_the_igrf_is_removed(reduce):
    # The first row of a USGS survey of Wisconsin, whose residual is 210.6 nT by an older IGRF.
    rows = [("lon", "lat", "elevation", "tmi"), (-87.4137, 44.86826, 276, 54820.9)]
    _, found = reduce(rows, {"regional": "igrf", "date": "2021-01-20"})
    assert found["anomaly"] == pytest.approx([210.6], abs=80)


def test_an_altitude_comes_before_a_height_above_the_ground(reduce, tmp_path):
    reduce([("height", "alt", "mag"), (2, 650, 44000)])
    assert float(read_csv(tmp_path / "out/anomaly.csv")[0]["elevation_m"]) == 650


def test_each_profile_gets_the_depth_of_its_dyke(reduce, tmp_path):
    along, rows = np.arange(-600, 601, 10.0), [("line", "x", "y", "reading")]
    for name, depth in (("A", 40), ("B", 80)):
        field = 45_000 + dyke_nt(along, depth, depth, 20)
        rows += [
            (name, 4.4e5 + 0.6 * s, 4.47e6 + 0.8 * s, f) for s, f in zip(along, field, strict=True)
        ]
    reduce(rows, {"peters": True}, 25830)
    depths = {row["line"]: float(row["depth_m"]) for row in read_csv(tmp_path / "out/peters.csv")}
    assert depths == pytest.approx({"A": 40, "B": 80}, rel=0.15)


# Two lines of a grid, walked out and back, each with its own stations 0, 10 and 20.
ZIGZAG = [("line", "y", "station", "x", "time", "reading")] + [
    (line, 5 * line, x, x, f"9:{n}0", 45_000 + 100 * line + x)
    for n, (line, x) in enumerate([(1, 0), (1, 10), (1, 20), (2, 20), (2, 10), (2, 0)])
]
HOURLY = [("time", "mag"), *((f"{hour}:00", 44_000 + hour) for hour in range(8, 14))]


@pytest.mark.parametrize("columns", [(0, 2, 4, 5), (1, 2, 3, 4, 5)], ids=["lines", "places"])
@pytest.mark.usefixtures("blank_plots")
def test_namesakes_on_two_lines_are_no_base_station(reduce, columns):
    record, found = reduce([[row[n] for n in columns] for row in ZIGZAG], {"local": True})
    assert not found["drift"].any()
    assert "--base-station" in " ".join(record["warnings"])


@pytest.mark.usefixtures("blank_plots")
def test_a_tie_is_found_on_its_own_line(reduce):
    ties = [("line", "station", "total"), (1, "010", 45_113), (1, 99, 45_000)]
    record, found = reduce(ZIGZAG, {"local": True}, ties=ties)
    assert found["closure"].tolist() == [3] * 6
    assert "among the readings: 99." in " ".join(record["warnings"])


@pytest.mark.usefixtures("blank_plots")
def test_times_without_dates_run_on_past_midnight(reduce):
    rows = [("B", "0:00", 45_000), (1, "0:30", 45_111), ("B", "1:00", 45_022)]
    base = [("time", "mag"), ("23:30", 43_990), ("0:30", 44_010), ("1:30", 44_030)]
    head, given = ("station", "time", "reading"), {"base-datum-time": "0:00"}
    assert reduce([head, *rows], given, base=base)[1]["total"].tolist() == [45_002, 45_102, 45_002]
    rows = [("B", "23:00", 45_000), (1, "0:30", 45_103), ("B", "1:00", 45_004)]
    assert reduce([head, *rows])[1]["drift"].tolist() == [4, 1, 0]


@pytest.mark.usefixtures("blank_plots")
def test_a_base_in_utc_is_brought_to_the_local_clock(reduce):
    rows, base = [("Hora local", "mag"), ("12:00", 45_000)], [("Time (UTC)", "F"), *HOURLY[1:]]
    assert "--base-offset" in " ".join(reduce(rows, base=base)[0]["warnings"])
    _, found = reduce(rows, {"base-offset": 2, "base-datum": 44_000}, base=base)
    assert found["diurnal"].tolist() == [-10]


@pytest.mark.usefixtures("blank_plots")
def test_dropouts_are_no_readings(reduce):
    rows = [("time", "mag"), ("9:30", 45_000), ("9:40", 0), ("9:50", ""), ("10:30", 45_000)]
    base = [*HOURLY[:3], ("9:30", 0), *HOURLY[3:4], ("10:30", 99_999), *HOURLY[4:]]
    _, found = reduce(rows, {"base-datum": 44_000}, base=base)
    assert found["total"] == pytest.approx([44_990.5, np.nan, np.nan, 44_989.5], nan_ok=True)


@pytest.mark.usefixtures("blank_plots")
def test_one_table_can_hold_the_base_too(reduce):
    rows = [("time", "mag", "base"), ("9:00", 45_000, 44_000), ("9:10", 45_107, 44_007)]
    assert reduce(rows, {"base-datum": 44_000}, base=rows)[1]["total"].tolist() == [45_000, 45_100]


@pytest.mark.parametrize(
    "rows",
    [
        [("date", "line", "time"), ("2020-03-01", "A", "23:00"), ("2020-03-02", "", "0:00")],
        [("date", "line", "time"), ("2020-03-02", "A", "0:00"), ("", "", "0:00")],
        [("line", "time"), ("A", "2020-03-01 23:00:00"), ("", "2020-03-02")],
    ],
)
@pytest.mark.usefixtures("blank_plots")
def test_what_a_field_book_leaves_unwritten(reduce, tmp_path, rows):
    reduce([(*rows[0], "mag"), *((*row, 45_000) for row in rows[1:])])
    last = read_csv(tmp_path / "out/anomaly.csv")[-1]
    assert (last["line"], last["date"], last["time"]) == ("A", "2020-03-02", "00:00:00")


@pytest.mark.parametrize(
    ("rows", "parameters", "others", "words"),
    [
        ([("time", "mag"), ("2020-03-01 12:50", 1), ("2020-03-01 1:05", 2)], {}, {}, "12-hour"),
        (
            [("time", "mag"), ("10:30", 45_000)],
            {},
            {"base": [*HOURLY, ("10:30", 44_100)]},
            "spike",
        ),
        (
            [("lon", "lat", "mag"), (40.2, -3.5, 45_000)],
            {"regional": "igrf", "date": "2020-01-01"},
            {},
            "from the IGRF",
        ),
    ],
)
@pytest.mark.usefixtures("blank_plots")
def test_doubts_are_voiced(reduce, rows, parameters, others, words):
    assert words in " ".join(reduce(rows, parameters, **others)[0]["warnings"])


TIMED = [("station", "time", "reading"), (1, "9:00", 44000), (2, "12:00", 44010)]


@pytest.mark.parametrize(
    ("rows", "parameters", "others", "message"),
    [
        ([("time", "reading"), ("9.53", 44000)], {}, {}, "line 2, time '9.53'.*--time-format"),
        (TIMED, {}, {"base": [*HOURLY, ("8:00", 44900), ("9:00", 44900)]}, "line 8.*repeats"),
        (ZIGZAG, {"local": True}, {"ties": [("station", "total"), (10, 45000)]}, "Several lines"),
        ([("x", "y", "mag"), (-3.5, 40.2, 1), (-3.51, 40.2, 2)], {"local": True}, {}, "degrees"),
        ([("x", "y", "mag"), (0, 500, 44000)], {}, {}, "--local"),
        (TIMED, {}, {"base": [("time", "mag"), ("8:50", 1), ("9:10", 2)]}, "line 3.*not cover"),
        (TIMED, {}, {"base": [("time", "mag"), ("8:00", 1), ("13:00", 2)]}, "--base-gap"),
        (TIMED, {}, {"ties": [("station", "total"), (9, 44000)]}, "None of the tie"),
        (TIMED, {"base-station": "7"}, {}, "No reading"),
        (TIMED, {"base-station": "1"}, {}, "two different times"),
        (TIMED, {"regional": "igrf"}, {}, "no positions"),
        ([("lon", "lat", "mag"), (-3, "", 44000)], {"regional": "plane"}, {}, "no positions"),
        (TIMED, {"secular-rate": 5}, {}, "--epoch"),
        ([("x", "mag"), (0, 44000)], {"local": True}, {}, "--map Y="),
        (TIMED, {"plane": "1,2"}, {}, "five numbers"),
        ([("lon", "lat", "mag"), (-3, 40, 44000)], {"regional": "igrf"}, {}, "no date"),
        ([("lon", "lat", "mag"), (-3, 40, 120)], {"regional": "igrf"}, {}, "too small"),
    ],
)
def test_what_cannot_be_reduced_is_refused(reduce, rows, parameters, others, message):
    with pytest.raises(FormatError, match=message):
        reduce(rows, parameters, **others)


OBSERVATORY = """\
 Format                 IAGA-2002                                    |
 IAGA CODE              SPT                                          |
 # Minute values                                                     |
DATE       TIME         DOY     SPTX      SPTY      SPTZ      SPTF   |
2024-06-03 08:00:00.000 155     26300.00   -100.00  36100.00  44660.00
2024-06-03 08:01:00.000 155     26300.00   -100.00  36100.00  99999.00
2024-06-03 08:02:00.000 155     26300.00   -100.00  36100.00  44668.00
"""


def test_an_observatorys_record_is_a_base_in_utc(reduce):
    readings = [("date", "time", "reading"), ("2024-06-03", "10:01", 45000)]
    parameters = {"base-datum": 44660, "base-offset": 2}
    _record, found = reduce(readings, parameters, base=[[e] for e in OBSERVATORY.splitlines()])
    assert found["diurnal"].tolist() == [-4]  # halfway over the missing minute


@pytest.mark.parametrize(
    "text",
    [
        OBSERVATORY.replace("44660.00", "88888.00").replace("44668.00", "88888.00"),
        OBSERVATORY.replace("SPTF", "SPTG").replace("SPTZ", "SPTI"),
        OBSERVATORY + OBSERVATORY.replace("SPT", "EBR").replace("08:", "09:"),
    ],
    ids=["no values", "no total field", "two observatories"],
)
def test_an_observatorys_record_needs_one_total_field(reduce, text):
    with pytest.raises(FormatError):
        reduce([("time", "reading"), ("8:01", 45000)], base=[[e] for e in text.splitlines()])
