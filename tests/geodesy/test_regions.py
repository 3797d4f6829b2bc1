import pytest

from geodesy import Cause, in_spain, likely_cause, region_of, utm_epsg


@pytest.mark.parametrize(
    ("lon", "lat", "region"),
    [
        (-3.7, 40.4, "iberia"),
        (4.26, 39.89, "iberia"),
        (-8.4, 43.35, "galicia"),
        (-8.6, 41.15, "iberia"),
        (-16.64, 28.27, "canarias"),
        (18.3, -34.1, None),
        (float("nan"), 40, None),
    ],
)
def test_region_follows_from_the_position(lon, lat, region):
    assert region_of(lon, lat) == region
    assert in_spain(lon, lat).item() == (region is not None)


def test_utm_zones():
    places = [(-3.7, 40.4), (18.3, -34.1), (-180, 1)]
    assert [utm_epsg(*place) for place in places] == [32630, 32734, 32601]


@pytest.mark.parametrize(
    ("x", "y", "epsg", "cause"),
    [
        (40.4, -3.7, 4326, Cause("swapped_axes")),
        (4_474_700, 440_600, 25830, Cause("swapped_axes")),
        (16.6, 28.3, 4326, Cause("longitude_sign")),
        (440_600, 4_474_700, 4326, Cause("metres_as_degrees", 32630)),
        (-3.7, 40.4, 23030, Cause("degrees_as_metres", 4230)),
        (339_000, 3_128_000, 25830, Cause("wrong_zone", 25828)),
        (638_021, 4_130_800, 26714, Cause("unknown")),  # Kansas
        (440.6, 4474.7, 25830, Cause("wrong_scale")),
        (-3_700_000, 40_400_000, 4326, Cause("wrong_scale")),
        (0, 0, 25830, Cause("origin")),
        (140.5, -22, 4326, Cause("unknown")),
        (float("nan"), float("inf"), 25830, Cause("unknown")),
    ],
)
def test_common_mistakes_are_named(x, y, epsg, cause):
    assert likely_cause(x, y, f"EPSG:{epsg}") == cause
