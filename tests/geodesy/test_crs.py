import pytest
from pyproj import CRS

from geodesy import GeodesyError, geographic_base, is_ed50, is_geographic, normalise_crs


@pytest.mark.parametrize(
    ("definition", "expected"),
    [
        (25830, "EPSG:25830"),
        (" epsg:23030\n", "EPSG:23030"),
        ("urn:ogc:def:crs:OGC:1.3:CRS84", "EPSG:4326"),
        ("EPSG:4979", "EPSG:4326"),
        ("EPSG:25830+5782", "EPSG:25830"),
    ],
)
def test_spellings_become_one_code(definition, expected):
    assert normalise_crs(definition) == expected


@pytest.mark.parametrize("epsg", [23030, 25830, 4258, 4230, 4083, 32630, 28354])
@pytest.mark.parametrize("dialect", ["WKT1_ESRI", "WKT1_GDAL"])
def test_a_prj_file_gives_its_code(epsg, dialect):
    assert normalise_crs(CRS.from_epsg(epsg).to_wkt(dialect)) == f"EPSG:{epsg}"


def test_an_ellipsoid_alone_is_not_taken_for_ed50():
    crs = normalise_crs("+proj=utm +zone=30 +ellps=intl")
    assert not crs.startswith("EPSG:")
    assert not is_ed50(crs)


@pytest.mark.parametrize("definition", ["", "utm", "EPSG:999999", "EPSG:4978", "EPSG:5782", "\0["])
def test_what_places_nothing_on_a_map_is_refused(definition):
    with pytest.raises(GeodesyError):
        normalise_crs(definition)


def test_a_projected_crs_has_a_geographic_base():
    assert geographic_base("EPSG:23030") == "EPSG:4230"
    assert (is_geographic("EPSG:4230"), is_geographic("EPSG:23030")) == (True, False)
