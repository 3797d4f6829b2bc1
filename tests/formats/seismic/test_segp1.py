import math
import random

import pytest

from formats.errors import FormatError
from formats.seismic import p190, segp1
from formats.seismic.navigation import Point
from formats.source import ReadOptions, Source
from tests.formats.seismic_files import P190, SEGP1, SEGP1_HEADER, SEGP1_RECORDS, saved
from tests.shared_data import real_file

RECORDS = "\n".join(SEGP1_RECORDS)


def read(folder, text, **options):
    source = saved(folder, "a.txt", text)
    assert segp1.recognises(source)
    return segp1.read(source, ReadOptions(), **options)


def test_every_field_is_read_from_its_columns(tmp_path):
    navigation = read(tmp_path, SEGP1)
    (track,) = navigation.tracks
    first, second, third = track.points
    assert (track.name, track.crs.projected, track.survey["YEAR"]) == ("BU-1", "EPSG:23030", "1984")
    assert first[:6] == (101, 500_000, 4_649_858.6, -3, 42, 812.5)
    assert (first.time, first.extra, first.line) == ("84123101530", "abc", 21)
    assert (second.reshoot, second.elevation_m, second.lat) == ("A", -12.5, 42 + 30 / 3600)
    assert math.isnan(third.elevation_m)
    assert navigation.problems == navigation.warnings == []


def test_the_writer_gives_the_documented_columns():
    points = [
        Point(101, 500_000, 4_649_858.6, -3, 42, 812.5, time="84123101530", extra="abc"),
        Point(102, 500_000, 4_650_783.9, -3, 42 + 30 / 3600, -12.5, reshoot="A"),
        Point(103, 500_000, 4_651_709.1, -3, 42 + 59.999 / 3600),
    ]
    survey = {"SURVEY NAME": "Bureba", "SURVEY ID": "77", "YEAR": "1984", "DATA TYPES": "G76"}
    survey |= {"POSITIONING METHOD": "Syledis, GPS", "CLIENT": "Compañía\nNorte"}
    expected = "".join(f"{line:80}\r\n" for line in SEGP1.splitlines())
    assert segp1.write("BU-1", points, survey).decode() == expected


@pytest.mark.parametrize(
    ("name", "point", "field"),
    [
        ("L", Point(1, -1_000_000, 3e6), "UTM Easting"),
        ("L", Point(1, 5e5, 4e6, elevation_m=-1000), "Elevation"),
        ("L", Point(1.5, 5e5, 4e6), "Shotpoint"),
        ("L" * 17, Point(1, 5e5, 4e6), "Line name"),
    ],
)
def test_a_value_that_its_columns_cannot_hold_is_never_cut(name, point, field):
    with pytest.raises(FormatError, match=field):
        segp1.write(name, [point], {})


@pytest.mark.parametrize("seed", range(20))
def test_what_is_written_is_read_back(tmp_path, seed):
    uniform = random.Random(seed).uniform
    limits = ((-999_999, 9e6), (0, 9e6), (-180, 180), (-90, 90), (-999, 9999))
    points = [Point(round(uniform(-9e6, 9e7)), *(uniform(*each) for each in limits)) for _ in "abc"]
    (track,) = read(tmp_path, segp1.write("H 1", points, {})).tracks
    assert track.name == "H 1"
    for written, back in zip(points, track.points, strict=True):
        assert (*back[:3], back[5]) == pytest.approx((*written[:3], written[5]), abs=0.051, rel=0)
        assert back[3:5] == pytest.approx(written[3:5], abs=0.0051 / 3600, rel=0)


@pytest.mark.parametrize(
    "text",
    [
        f"H no unit is named\n{RECORDS}",
        "H the first blank is missing\n" + RECORDS.replace(" BU-1", "BU-1"),
        "".join(f"{line:80}" for line in SEGP1.splitlines()),  # a tape has no line ends
        f"H\n ELEVATION UNITS: METERS\n {'1234567890' * 7}\n{RECORDS}\nEOF",
    ],
)
def test_other_layouts_give_the_same_points(tmp_path, text):
    navigation = read(tmp_path, text)
    assert navigation.tracks[0].numbers("y").tolist() == [4_649_858.6, 4_650_783.9, 4_651_709.1]
    assert (navigation.tracks[0].name, navigation.problems, navigation.warnings) == ("BU-1", [], [])


def test_without_header_or_angles_the_unit_is_said_and_can_be_given(tmp_path):
    text = "\n".join(f"{line[:26]}{'':19}{line[45:]}" for line in SEGP1_RECORDS)
    assert "read in dm" in read(tmp_path, text).warnings[0]
    assert read(tmp_path, text, unit_m=0.01).tracks[0].points[0].x == 50_000


def test_decimal_angles_are_grads(tmp_path):
    navigation = read(tmp_path, "H\n L                      1 50.00000N  0.50000W")
    assert navigation.tracks[0].points[0][3:5] == (-0.45, 45)
    assert "grads" in navigation.warnings[0]


def test_each_header_block_rules_the_records_under_it(tmp_path):
    second = "H\n WGS84 UTM ZONE 31, UNITS METRES\n"
    record = " X-2                    1 49000000N  2000000E  426857 5427937"
    one, other = read(tmp_path, f"{SEGP1}\n\n{second}{record}\n").tracks
    assert (one.crs.projected, one.points[0].x) == ("EPSG:23030", 500_000)
    assert (other.crs.projected, other.points[0].x) == ("EPSG:32631", 426_857)


def test_every_faulty_record_is_reported_even_the_first(tmp_path):
    first, second, third = SEGP1_RECORDS
    faulty = [first.replace("42000000N", "42610000N"), second.replace(" 5000000", " 50O0000")]
    navigation = read(tmp_path, "\n".join([*SEGP1_HEADER, *faulty, third, "stray", third[:-2]]))
    assert [(each.line, each.field) for each in navigation.problems] == [
        (21, "Latitude"),
        (22, "UTM Easting"),
        (24, ""),
        (25, "UTM Northing"),
    ]


def test_the_two_formats_are_told_apart(tmp_path):
    assert not segp1.recognises(saved(tmp_path, "a", P190))
    assert not p190.recognises(saved(tmp_path, "b", SEGP1))


def test_the_sample_in_metres():
    one, other = segp1.read(Source.of(real_file("segp1/test.segp1")), ReadOptions()).tracks
    assert (one.name, one.crs.projected) == ("firstline", "EPSG:32631")
    assert one.points[0][:6] == (10, 426_857, 5_427_937, 2, 49, 1234)
    assert other.points[1][:6] == (2, 97_802, -5_442_045, -2.5, -49, 3456)


@pytest.mark.parametrize(
    ("header", "rest"),
    [("HED50, IN DECIMAL DEGREES", ""), ("HED50", " 500000046498586")],
    ids=["by the header", "by the northing"],
)
def test_decimal_angles_can_be_degrees(tmp_path, header, rest):
    text = f"{header}\n BU-1                 101 42.00000N  3.00000W{rest}\n"
    (track,) = read(tmp_path, text).tracks
    assert (track.points[0].lon, track.points[0].lat) == pytest.approx((-3, 42))
    assert track.crs.geographic == "EPSG:4230"


@pytest.mark.parametrize(
    ("words", "x_m", "elevation_m"),
    [
        ("DECIMETERS\nELEVATIONS IN METERS", 500_000, 8125),
        ("DECIMETERS\nELEVATION UNITS: FEET", 500_000, 2476.5),
        ("DECIMETERS\nELEVATION OF SOURCE 5 METERS", 500_000, 812.5),
        ("FEET", 1_524_000, 2476.5),
    ],
)
def test_feet_and_a_unit_for_the_elevations(tmp_path, words, x_m, elevation_m):
    point = read(tmp_path, SEGP1.replace("DECIMETERS", words)).tracks[0].points[0]
    assert (point.x, point.elevation_m) == (x_m, elevation_m)
