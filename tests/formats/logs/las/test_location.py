import pytest

from formats.logs.las import Log
from formats.logs.las.header import parse_entry
from formats.logs.las.location import altitude_m, locate


def log_with(*lines):
    return Log([], [], [parse_entry(f"{line} :" if ":" not in line else line) for line in lines])


@pytest.mark.parametrize(
    ("lines", "epsg"),
    [
        (["GDAT. ED50", 'HZCS."UTM 30N"'], 23030),
        (["GDAT. European Datum 1950", "HZCS. UTM huso 29"], 23029),
        (["GDAT. ETRS-89", "HZCS. UTM", "UTM. 31T"], 25831),
        (["HZCS. ETRS_1989_UTM_Zone_30N"], 25830),
        (["GDAT. WGS 84", "HZCS. UTM30"], 32630),
        (["GDAT. WGS84", "HZCS. UTM 30S"], 32630),
        (["GDAT. WGS84", "HZCS. UTM 19 South"], 32719),
        (["GDAT. WGS84", "ZONE. 53J"], 32753),
        (["GDAT. REGCAN95", "HZCS. UTM 28N"], 4083),
        (["GDAT. EPSG:4230 :", "HZCS. UTM 30N"], 23030),
        (["HZCS. EPSG:25830 :"], 25830),
        (["GDAT. WGS84", "HZCS. UTM 19S"], None),
        (["GDAT. WGS84", "HZCS. UTM 14"], None),
        (["GDAT. NAD27", "HZCS. State Plane zone 14"], None),
        (["GDAT. ED50", "HZCS. ETRS89 UTM 30N"], None),
        (["GDAT. ED50"], None),
        (["HZCS. UTM 30N"], None),
    ],
)
def test_a_crs_needs_a_datum_and_a_sure_zone(lines, epsg):
    point = locate(log_with("X.M 712547", "Y.M 4382286", *lines)).projected
    assert point == (712547, 4382286, epsg and f"EPSG:{epsg}", False)


def test_feet_and_grouped_digits_give_metres():
    utm = ("GDAT. ED50", "HZCS. UTM 30N")
    assert locate(log_with("X.FT 1000", "Y.FT 2000", *utm)).projected[:2] == (304.8, 609.6)
    assert locate(log_with("X.M 712.547", "Y.M 4.382.286")).projected[:2] == (712547, 4382286)


@pytest.mark.parametrize(
    ("longitude", "expected"),
    [
        ("LONG.DEG -0:30:00 : Longitude", -0.5),
        ("LONG. 0° 1' 41.85\" W", -(1 / 60 + 41.85 / 3600)),
        ("LON. 0Â° 19' 29,5\" E", 19 / 60 + 29.5 / 3600),
        ("LONG. -3,704", -3.704),
        ("LONG. 3.5 : Longitude West", -3.5),
        ("LONG. 3.5 : Longitude (west is negative)", 3.5),
        ("LONG. 3.5 : Longitude East/West", 3.5),
    ],
)
def test_longitudes(longitude, expected):
    point = locate(log_with(longitude, "LATI. 38.5", "GDAT. ETRS89")).geographic
    assert point == (pytest.approx(expected), 38.5, "EPSG:4258", True)


@pytest.mark.parametrize(
    "lines",
    [("LONG. 712547", "LATI. 4382286"), ("LONG. 40 N", "LATI. 3 W"), ("LONG.M 10", "LATI.M 20")],
)
def test_what_is_plainly_not_degrees_is_left_with_a_warning(lines):
    location = locate(log_with(*lines))
    assert location.geographic is None
    assert "not usable" in location.warnings[0]


@pytest.mark.parametrize("value", ["0", "-9999", "-999.25", ""])
def test_dummies_are_no_position(value):
    assert locate(log_with(f"X.M {value}", f"Y.M {value}")).projected is None


def test_altitude_falls_back_on_the_ground_level():
    assert altitude_m(log_with("Z.M -9999", "EGL.FT 1000")) == 304.8
    assert altitude_m(log_with("Z.M -9999", "EGL. 1000")) is None


@pytest.mark.parametrize(
    ("longitude", "latitude"),
    [
        ("LONG.DEGW 0.5", "LATI.DEGS 40.25"),
        ("SLON.W 0.5", "SLAT.N 40.25"),
        ("LONG.DEG 0.5 : Longitude (°W)", "LATI.DEG 40.25 : Latitudes"),
        ("LONG.deg -0.5 degrees", "LATI.deg 40.25 degrees"),
        ("LONG. 000° 30' 00.000\" W DMS", "LATI. 040° 15' 00.000\" N DMS"),
    ],
)
def test_the_hemisphere_and_the_unit_may_stand_beside_the_angle(longitude, latitude):
    assert locate(log_with(longitude, latitude)).geographic[:2] == (-0.5, 40.25)


def test_minutes_and_seconds_packed_as_decimals_are_not_taken_for_degrees():
    location = locate(log_with("LONG.DMS -0.3000", "LATI.DMS 40.1500"))
    assert location.geographic is None
    assert "not usable" in location.warnings[0]


@pytest.mark.parametrize("system", ["31N", "H31"])
def test_a_bare_zone_and_suffixed_coordinates(system):
    log = log_with("X. 412547 m E", "Y. 4582286 m", "GDAT. ED50", f"HZCS. {system}")
    assert locate(log).projected == (412547, 4582286, "EPSG:23031", False)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["X.M 4382286 : Northing", "Y.M 712547 : Easting"], (712547, 4382286)),
        (["UTME.M 712547", "UTMN.M 4382286"], (712547, 4382286)),
        (["X.FT 1000", "Y.FT 2000", "HZCS. EPSG:26714 :"], (304.8, 609.6)),
        (["X.FT 1000", "Y.FT 2000", "HZCS. EPSG:2277 :"], (1000, 2000)),
        (["X. 1000 : X (feet)", "Y. 2000", "GDAT. NAD27", "HZCS. UTM 14N"], (304.8, 609.6)),
    ],
)
def test_descriptions_and_units_decide_what_x_and_y_are(lines, expected):
    assert locate(log_with(*lines)).projected[:2] == pytest.approx(expected)


def test_a_north_american_datum_lies_west():
    location = locate(log_with("DLAT.DEG 38.5", "DLON.DEG 98.5", "GDAT. NAD27"))
    assert location.geographic[:2] == (-98.5, 38.5)
    assert "made negative" in location.warnings[0]


@pytest.mark.parametrize("line", ["EGL.FT 1,250", "EGL. 1250 FT", "EGL.M 381,000"])
def test_ground_levels_as_people_type_them(line):
    assert altitude_m(log_with(line)) == 381
