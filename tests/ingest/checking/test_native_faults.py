"""Odd but ordinary logs, navigation and sections, and the remedies that their messages offer."""

import re
import struct

import numpy as np
import pytest

from formats.measurements import plain
from formats.source import ReadOptions
from ingest.checking.items import read_items
from ingest.report import RefusedError
from tests.archive import run_ingest
from tests.formats.logs.las.samples import CURVES, columns, las_text, only_log
from tests.formats.seismic_files import P190, SEGP1, northwards, saved, segy_bytes
from tests.formats.sounding_files import TEM_USF, USF
from tests.ingest.checking.test_one_vocabulary import p190, segp1
from themes.columns.options import InputOptions
from themes.registry import all_themes

LOG = {"DEPT": [10, 10.5, 11], "GR": [51.5, None, 53.5], "RT": [3.25, 4.5, 5.75]}
TRACE_BYTES = 240 + 4 * 100


def read(folder, slug, content, name="a.txt", **options):
    return read_items(all_themes()[slug], [saved(folder, name, content)], InputOptions(**options))


def column(reading, table, name):
    assert reading.problems == []
    return plain(reading.items[0].measurements.numbers(table, name))


def offered(warnings, option):
    """The options that follow the one warning's advice."""
    ((name, value),) = re.findall(rf"--{option} (\w+)=([\w%]+)", " ".join(warnings))
    return {{"map": "columns", "unit": "units"}[option]: {name: value}}


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("~Curve\n", "~Curve\n~WELL INFORMATION\n"),
        ("RT.OHMM", "~Well\nRT.OHMM"),
        ("RT.OHMM", "~Curve\nRT.OHMM"),
        ("~A\n", "~Curve\n~A\n"),
        ("~A\n", f"~Curve\n{CURVES}\n~A\n"),
        ("~A\n", "~Well\nCOMP. Norte :\n~A\n"),
        ("~A\n", "END OF HEADER\n~A\n------------ ---\n"),
        ("5.75\n", "5.75\nEOF\n\x1a"),
        ("RT.OHMM", ".RT.OHMM"),
    ],
)
def test_a_stray_line_does_not_change_a_log(tmp_path, old, new):
    log = only_log(tmp_path, las_text().replace(old, new))
    assert columns(log.series) == LOG
    assert log.series[2].unit == "OHMM"


def test_a_leading_dot_is_no_missing_name_unless_a_unit_follows(tmp_path):
    log = only_log(tmp_path, las_text("1 2 3 4", "DEPT.M :\nILD.OHMM :\n.ILD.OHMM :\n.OHM.M :"))
    found = [(each.name, each.unit) for each in log.series[2:]]
    assert found == [("ILD_2", "OHMM"), ("CURVE", "OHM.M")]


@pytest.mark.parametrize("apart", [" ", ","])
def test_texts_may_be_in_either_kind_of_quotes(tmp_path, apart):
    cells = ("marl", "'red clay'", '"grey sand"', "5'")
    rows = "\n".join(f"{n}{apart}50{apart}{cell}" for n, cell in enumerate(cells))
    log = only_log(tmp_path, las_text(rows, "DEPT.M :\nGR.API :\nUNIT. :"))
    assert log.series[2].values == ["marl", "red clay", "grey sand", "5'"]


@pytest.mark.parametrize("index", [[-999.5, -999.25, -999], [-999, -499, 1], [-1999, -1499, -999]])
def test_a_regular_index_is_never_a_null(tmp_path, index):
    log = only_log(tmp_path, las_text("\n".join(f"{each} 5 -999.25" for each in index)))
    assert columns(log.series) == {"DEPT": index, "GR": [5] * 3, "RT": [None] * 3}


def test_the_null_that_a_warning_offers_clears_a_filler(tmp_path):
    text = las_text("\n".join(f"{n} {-500 if n < 5 else n} 1" for n in range(12)))
    (item,) = read(tmp_path, "well-logs", text).items
    null = float(re.search(r"--null (\S+)\.", " ".join(item.warnings))[1])
    reading = read(tmp_path, "well-logs", text, nulls=(null,))
    assert column(reading, "log", "GR")[4:6] == [None, 5]


def test_the_date_order_that_a_warning_offers_is_followed(tmp_path):
    text = las_text(well="DATE. 03/04/1998 :")
    assert "--date-order mdy" in " ".join(read(tmp_path, "well-logs", text).items[0].warnings)
    options = ReadOptions(date_order="mdy")
    assert read(tmp_path, "well-logs", text, read=options).items[0].values["FECHA"] == "1998-03-04"


@pytest.mark.parametrize("content", [SEGP1, P190])
def test_end_marks_are_no_shot_points(tmp_path, content):
    marked = re.sub(r"(?m)^(?= BU-1 +101|VGV-7 +1 +101)", "END OF HEADER\n", content) + "END\n"
    expected = column(read(tmp_path, "seismic-lines", content), "shots", "y")
    assert column(read(tmp_path, "seismic-lines", marked), "shots", "y") == expected


def test_p190_needs_no_angles_and_no_aligned_numbers(tmp_path):
    records = (f"SVG-01{100 + n:19}{'':21}{441000.0 + 25 * n} 4472000.0\n" for n in range(5))
    reading = read(tmp_path, "seismic-lines", "H0100 SURVEY AREA  VEGA\n" + "".join(records))
    assert (reading.items[0].format, reading.items[0].name) == ("P1/90", "VG-01")
    assert column(reading, "shots", "shot") == [100, 101, 102, 103, 104]
    assert column(reading, "shots", "x")[0] == 441_000


def test_a_dummy_shot_point_is_left_out(tmp_path):
    nines = SEGP1.replace("42003000N  3000000W 500000046507839", "99999999N999999999W" + "9" * 16)
    minus = p190({}).replace(" 500000.05800001.0", "  -9999.0  -9999.0")
    for content, shots in ((nines, [101, 103]), (minus, [1, 3])):
        reading = read(tmp_path, "seismic-lines", content)
        assert column(reading, "shots", "shot") == shots
        assert "no position" in " ".join(reading.items[0].warnings)


@pytest.mark.parametrize(
    ("line", "taken", "other"),
    [("WATER DEPTHS IN METRES", "depth", "elevation"), ("VESSEL: ALBA", "elevation", "depth")],
)
def test_water_depths_in_segp1_and_the_remedy(tmp_path, line, taken, other):
    content = segp1([line, "UNITS: METRES"], ["95", "96", "97"])
    reading = read(tmp_path, "seismic-lines", content)
    assert column(reading, "shots", taken) == [95, 96, 97]
    told = read(tmp_path, "seismic-lines", content, **offered(reading.warnings, "map"))
    assert column(told, "shots", other) == [95, 96, 97]
    assert told.items[0].measurements.series("shots", taken) is None


def section(count=50, declared=50, trailers=1, **more):
    binary = [(3501, "B", 2), (3513, "Q", declared), (3529, "i", trailers)]
    return segy_bytes(np.ones((count, 100)), **{"binary": binary, "trace": northwards} | more)


@pytest.mark.parametrize(("declared", "trailers"), [(50, 1), (0, 1), (50, -1)])
def test_a_trailer_is_not_traces(tmp_path, declared, trailers):
    content = section(50, declared, trailers) + b"((SEG: Note))".ljust(3200)
    reading = read(tmp_path, "seismic-segy", content, "a.sgy")
    assert (reading.items[0].count, reading.problems) == (50, [])


@pytest.mark.parametrize(
    ("size", "expected"),
    [(3600 + 20 * TRACE_BYTES + 9, 3600 + 50 * TRACE_BYTES), (3900, 4240), (3000, 3840)],
)
def test_a_cut_section_gives_both_sizes(tmp_path, size, expected):
    (problem,) = read(tmp_path, "seismic-segy", section()[:size], "a.sgy").problems
    assert {str(size), str(expected)} <= set(re.findall(r"\d+", problem.message))


def test_a_section_cut_between_traces_is_noticed(tmp_path):
    (item,) = read(tmp_path, "seismic-segy", section()[: 3600 + 20 * TRACE_BYTES], "a.sgy").items
    assert item.count == 20
    assert "announces 50 traces" in item.warnings[0]


def test_the_remedies_of_a_section_work(tmp_path):
    def item(content, **options):
        return read(tmp_path, "seismic-segy", content, "a.sgy", **options).items[0]

    def patched(content, byte, value):
        return content[: byte - 1] + struct.pack(">H", value) + content[byte + 1 :]

    feet = section(binary=[(3255, "h", 2)])
    assert item(feet, **offered(item(feet).warnings, "unit")).position.x[0] == 152_400
    angles = section(trace=lambda n: [(71, "h", -1000), (73, "i", -3500), (77, "i", 40_000 + n)])
    assert "geographic --epsg" in " ".join(item(angles).warnings)
    assert item(angles, epsg=4258).position.y[0] == 40
    no_interval = patched(section(), 3217, 0)
    assert "3217" in read(tmp_path, "seismic-segy", no_interval, "a.sgy").problems[0].remedy
    assert item(patched(no_interval, 3217, 2000)).measurements.header["interval_ms"] == 2
    ieee = segy_bytes(np.full((3, 9), 2.1), code=1, trace=northwards)
    assert "3225-3226 to 5" in " ".join(item(ieee).warnings)
    amplitude = item(patched(ieee, 3225, 5)).measurements.header["amplitude"]
    assert amplitude["max"] == pytest.approx(2.1)


@pytest.mark.django_db
def test_the_remedies_of_a_refusal_work(tmp_path):
    def check(slug, content, name="a.txt", **options):
        return run_ingest(slug, saved(tmp_path, name, content).path, dry_run=True, **options)

    no_place = re.sub("LOCATION:.*", "LOCATION: -999, -999, -999", USF)
    in_metres = SEGP1.replace("DECIMETERS", "METERS")
    for slug, content, given, advice, remedy in [
        ("seismic-segy", section()[:9000], {"epsg": 25830}, "--skip-bad-rows", {}),
        ("seismic-lines", in_metres, {}, "X=dm", {"units": {"X": "dm"}}),
        ("seismic-lines", in_metres, {}, "geographic --epsg", {"epsg": 4230}),
        (
            "seismic-lines",
            P190.replace("ED-50", "LOCAL"),
            {"epsg": 23029},
            "--epsg",
            {"epsg": 23030},
        ),
        ("well-logs", las_text(), {}, "--at", {"at": (-3.0, 40.0)}),
        ("well-logs", las_text(well="X. 500000 :\nY. 4500000 :"), {}, "--epsg", {"epsg": 25830}),
        ("ves", no_place, {}, "--at", {"at": (-3.0, 40.0)}),
    ]:
        with pytest.raises(RefusedError) as refusal:
            check(slug, content, **given)
        report = refusal.value.report
        assert advice in " ".join(each.remedy for each in (*report.errors, *report.bad_rows))
        assert check(slug, content, **given | (remedy or {"skip_bad_rows": True})).count == 1


def test_a_stand_in_for_the_elevation_is_none(tmp_path):
    for z, expected in (("-999", None), ("9999", None), ("999", 999)):
        (item,) = read(tmp_path, "ves", USF.replace(", -9999.000\n/D", f", {z}\n/D")).items
        assert item.values["COORZ"] == expected


@pytest.mark.parametrize(("unit", "share"), [("mV", 5e-5), ("V/AMP", 0.05), ("%", 2.5e-6)])
def test_an_error_bar_is_scaled_by_its_unit(tmp_path, unit, share):
    """The first gate reads 5e-3 V/A, and its error bar 2.5e-4."""
    reading = read(
        tmp_path, "tem", TEM_USF.replace("ST_DEV", "ERROR_BAR"), units={"ERROR_BAR": unit}
    )
    error, response = (column(reading, "decay", name)[0] for name in ("ERROR", "RESPONSE"))
    assert error / response == pytest.approx(share)


def test_a_stand_in_is_no_reading_of_a_profile(tmp_path):
    rows = "0 5 120\n5 5 -9999\n10 5 -3\n15 5 135\n"
    reading = read(tmp_path, "ert", f"P1\n5\n1\n4\n0\n0\n{rows}0\n0\n", "a.dat")
    assert column(reading, "readings", "RHO") == [120, -3, 135]
    assert "-9999" in " ".join(reading.items[0].warnings)
