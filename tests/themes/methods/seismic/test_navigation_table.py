import random

import pytest

from formats.errors import FormatError
from formats.seismic.navigation import Point
from formats.source import Source
from tests.formats.seismic_files import saved
from tests.shared_data import real_file
from themes.items import Delivery
from themes.shared.seismic import navigation_table


def read(folder, text, columns=None):
    return navigation_table.read(saved(folder, "a.txt", text), Delivery([], columns=columns or {}))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("1 500000.5 4650000\n2 500010 4650020", ""),
        ("1 500000.5 4650000 812\n2 500010 4650020 815", ""),
        ("L7 1 500000.5 4650000\nL7 2 500010 4650020", "L7"),
        ("12 L7 1 500000.5 4650000\n12 L7 2 500010 4650020", "L7"),
        ("12\tRIV 6\t1\t500000.5\t4650000\n12\tRIV 6\t2\t500010\t4650020", "RIV 6"),
        ("Línea;Y UTM;X UTM;Punto de tiro\n007;4650000;500000,5;1\n007;4650020;500010;2", "007"),
        ("X (km),Y (km)\n500.0005,4650\n500.01,4650.02", ""),
    ],
)
def test_tables_with_and_without_headings(tmp_path, text, name):
    (track,) = read(tmp_path, text).tracks
    assert track.name == name
    numbers = [number for point in track.points for number in point[:3]]
    assert numbers == pytest.approx([1, 500_000.5, 4_650_000, 2, 500_010, 4_650_020], rel=1e-12)


@pytest.mark.parametrize(
    "text",
    [
        "LINEA,X,Y\nA,500000,4650000\nB,500010,4650020",  # one position for each file
        "station,x,y,gravity\n1,500000,4650000,980100\n2,500010,4650020,980101",
        "1 10 200\n2 20 180",
        "Some words.",
    ],
)
def test_other_tables_are_not_navigation(tmp_path, text):
    assert navigation_table.roles_of(saved(tmp_path, "a.txt", text)) == set()


def test_columns_can_be_named(tmp_path):
    text = "CDP,A,B\n1,500000,4650000\n2,500010,4650020"
    with pytest.raises(FormatError, match="--map X="):
        read(tmp_path, text)
    (track,) = read(tmp_path, text, {"X": "A", "Y": "B"}).tracks
    assert (track.numbering, track.points[1].x) == ("cdp", 500_010)


def test_a_faulty_cell_is_reported(tmp_path):
    (problem,) = read(tmp_path, "SP,X,Y\n1,500000,4650000\n2,5OO010,4650020\n3,1,2").problems
    assert (problem.line, problem.field, problem.value) == (3, "X", "5OO010")


def test_the_txt_has_the_five_documented_columns():
    written = navigation_table.write_txt(412, "RIV 6", [Point(101.5, 533_441, 4_686_733.126)])
    assert written.decode().split("\r\n") == [
        "CODE_LINE\tNAME_LINE\tShotpoint\tX\tY",
        "412\tRIV 6\t101.5\t533441.00\t4686733.13",
        "",
    ]


@pytest.mark.parametrize("name", ["Cañete 1", "007", "A,B;C", "L-1"])
def test_what_is_written_is_read_back(tmp_path, name):
    uniform = random.Random(name).uniform
    points = [Point(n, round(uniform(-9e5, 9e5), 2), round(uniform(0, 9e6), 2)) for n in range(5)]
    (track,) = read(tmp_path, navigation_table.write_txt(412, name, points)).tracks
    assert (track.name, track.code) == (name, 412)
    assert [each[:3] for each in track.points] == [each[:3] for each in points]


def test_the_riv6_geometry():
    source = Source.of(real_file("segy/RIV6.geometry"))
    points = navigation_table.read(source, Delivery([])).tracks[0].points
    assert len(points) == 51
    assert (points[0][:3], points[-1][:3]) == ((1, 533441, 4686733), (493, 534298, 4698790))


@pytest.mark.parametrize("heading", ["Long (W)", "Longitud ºO", "LON_W"])
def test_a_heading_may_count_westwards(tmp_path, heading):
    navigation = read(tmp_path, f"SP,Lat (N),{heading}\n1,40.1,0.5\n2,40.2,0.4")
    assert [(each.lon, each.lat) for each in navigation.tracks[0].points] == [
        (-0.5, 40.1),
        (-0.4, 40.2),
    ]
    assert any("made negative" in each for each in navigation.warnings)


def test_an_easting_after_the_northing_is_no_elevation(tmp_path):
    (track,) = read(tmp_path, "7 4650000 500000\n8 4650020 500010").tracks
    assert track.points[0][:3] == (7, 500_000, 4_650_000)
