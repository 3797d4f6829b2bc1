import pytest

from formats.seismic import p190
from formats.source import ReadOptions, Source
from tests.formats.seismic_files import P190, saved
from tests.shared_data import real_file


def read(folder, text):
    return p190.read(saved(folder, "a.p190", text), ReadOptions())


def test_the_source_positions_make_the_line(tmp_path):
    navigation = read(tmp_path, P190)
    (track,) = navigation.tracks
    assert (track.name, track.point_type, track.crs.projected) == ("GV-7", "S", "EPSG:23030")
    assert track.survey["YEAR"] == "1991"
    assert track.points[1][:5] == (102, 500_000, 4_650_783.9, -3, 42 + 30 / 3600)
    assert (track.points[1].depth_m, track.points[1].time) == (96.5, "  132101540")
    assert "Its S records" in navigation.warnings[0]


def test_without_sources_the_vessel_makes_the_line(tmp_path):
    text = "\n".join(line for line in P190.splitlines() if not line.startswith("S"))
    assert read(tmp_path, text).tracks[0].points[0].y == 4_649_889.4


@pytest.mark.parametrize(
    ("old", "new", "crs"),
    [
        ("001 U.T.M. NORTH", "005 LAMBERT CONIC", ("EPSG:4230", None)),
        ("ED-50       INTERNAT.", "LOCAL       WGS-84   ", (None, None)),
    ],
)
def test_another_projection_or_datum_is_not_taken_for_a_known_one(tmp_path, old, new, crs):
    found = read(tmp_path, P190.replace(old, new)).tracks[0].crs
    assert (found.geographic, found.projected) == crs


def test_a_faulty_record_is_reported(tmp_path):
    (problem,) = read(tmp_path, P190.replace("4650783.9", "46507B3.9")).problems
    assert (problem.line, problem.field, problem.value) == (10, "Northing", "46507B3.9")


@pytest.mark.parametrize(
    ("name", "epsg", "count", "first", "last"),
    [
        (
            "MGL1407MCS15.TEST.p190",
            32619,
            52,
            (91010, 63711.9, 3600409.1, -(73 + 38 / 60 + 23.69 / 3600)),
            (91061, 61379.9, 3601447.0),
        ),
        (
            "AnNE1.0.p190",
            32616,
            3,
            (140093, 487054.5, 1201198.9, -(87 + 7 / 60 + 6.41 / 3600)),
            (141145, 486695.7, 1200904.6),
        ),
    ],
)
def test_real_surveys(name, epsg, count, first, last):
    navigation = p190.read(Source.of(real_file(f"segp1/{name}")), ReadOptions())
    (track,) = navigation.tracks
    assert (navigation.problems, track.crs.projected) == ([], f"EPSG:{epsg}")
    assert (len(track.points), track.points[-1][:3]) == (count, last)
    assert track.points[0][:4] == pytest.approx(first, abs=1e-9, rel=0)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("30 N", "30 S"),
        ("ZONE            30 N", "ZONE: 30"),
        ("GEODETIC DATUM (POST PLOT) ", " DATUM: "),
    ],
)
def test_a_band_of_latitude_or_a_header_out_of_its_columns(tmp_path, old, new):
    text = P190.replace(old, new).replace("001 U.T.M. NORTH", "UTM")
    assert read(tmp_path, text).tracks[0].crs.projected == "EPSG:23030"


def test_feet_need_no_factor(tmp_path):
    text = "H2001HEIGHT UNITS               2FEET\n" + P190
    assert read(tmp_path, text).tracks[0].points[0].depth_m == pytest.approx(29.1084)


def test_the_curator_names_the_unit(tmp_path):
    source = saved(tmp_path, "a.p190", P190.replace(" 500000.04649858.6", "  5000000 46498586"))
    assert p190.read(source, ReadOptions(), 0.1).tracks[0].points[0].x == 500_000


def test_long_names_keep_their_lines_apart(tmp_path):
    text = P190.replace("GV-7           ", "VIZCAYA-1991-07", 2)
    text = text.replace("GV-7           ", "VIZCAYA-1991-08")
    assert [each.name[-2:] for each in read(tmp_path, text).tracks] == ["07", "08"]
