import pytest
from pyproj import CRS

from formats.declared_crs import crs_from_sidecar
from formats.source import Source
from tests.formats.reading import gdal, saved


def declared(tmp_path, text):
    warnings = []
    return crs_from_sidecar(Source.of(saved(tmp_path / "a.prj", text)), warnings), warnings


@pytest.mark.parametrize("code", [4326, 4258, 4230, 23030, 25829, 25830, 32628, 4083, 3857])
def test_esri_wkt_gives_its_code(tmp_path, code):
    wkt = gdal("gdalsrsinfo", "-o", "wkt_esri", f"EPSG:{code}")
    assert declared(tmp_path, wkt) == (f"EPSG:{code}", [])


def test_parameters_win_over_a_familiar_name(tmp_path):
    wkt = CRS(25830).to_wkt("WKT1_ESRI").replace("500000.0", "600000.0")
    crs, _warnings = declared(tmp_path, wkt)
    assert "600000" in crs


def test_an_ellipsoid_alone_names_no_datum(tmp_path):
    crs, _warnings = declared(tmp_path, CRS("+proj=utm +zone=30 +ellps=intl").to_wkt("WKT1_GDAL"))
    assert not crs.startswith("EPSG")


def test_arcinfo_keywords(tmp_path):
    text = "Projection UTM\nZone 30\nDatum WGS84\nUnits METERS\n"
    assert declared(tmp_path, text) == ("EPSG:32630", [])
    assert declared(tmp_path, text.replace("WGS84", "EUR_M")) == ("EPSG:23030", [])


@pytest.mark.parametrize("text", ["UTM 30", "Projection UTM\nZone 30\n", 'LOCAL_CS["mine"]'])
def test_what_is_not_certain_gives_a_warning_and_no_crs(tmp_path, text):
    crs, warnings = declared(tmp_path, text)
    assert crs is None
    assert "--epsg" in warnings[0]
