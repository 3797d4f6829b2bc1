"""Small tables in the layouts that geological surveys publish."""

import pytest

from tests.archive import records, run_ingest

pytestmark = pytest.mark.django_db


def read(slug, text, **options):
    report = run_ingest(slug, text, region="world", **options)
    return records(slug)[0].values, " ".join(report.warnings)


def at_madrid(slug, headings, cells, top="", **options):
    return read(slug, f"{top}lon,lat,{headings}\n-3.7,40.4,{cells}\n", **options)


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Lat,Lon,Lat_hem,Lon_hem", "32.5,70.2,S,W"),
        ("Lat,Lon,N/S,E/W", "32.5,70.2,S,W"),
        ("Lat,Lon,Hemisphere", "32.5,-70.2,S"),
        ("Lat_deg,Lon_deg,Lat_min,Lon_min", "-32,-70,30,12"),
        ("Lat,Lon,Lat_min,Lon_min", "-32.5,-70.2,-33,-71"),
    ],
)
def test_minutes_and_hemispheres_go_with_their_own_axis(headings, cells):
    values, _warnings = read("flight-points", f"{headings},MAG\n{cells},24000\n")
    assert (values["XLON"], values["YLAT"]) == pytest.approx((-70.2, -32.5))


@pytest.mark.parametrize(
    "text",
    [
        "# Datum: OSGB 1936\nlon,lat,MAG\n0,51.4772,1\n",
        "Long_OSGB36,Lat_OSGB36,MAG\n0,51.4772,1\n",
        "lon,lat,datum,MAG\n0,51.4772,OSGB36,1\n",
    ],
)
def test_an_old_datum_abroad_is_not_taken_for_wgs84(text):
    """Its meridian of Greenwich lies some 110 m west of that of WGS 84."""
    assert read("flight-points", text)[0]["XLON"] == pytest.approx(-0.0016, abs=2e-4)


@pytest.mark.parametrize("top", ["Converted from AGD66", "GDA94. The old base is on AGD66"])
def test_a_former_datum_abroad_shifts_nothing(top):
    assert read("flight-points", f"# {top}\nlon,lat,MAG\n141,-32,1\n")[0]["XLON"] == 141


@pytest.mark.parametrize(
    ("slug", "headings", "cells", "expected"),
    [
        ("gravity", "STATION_ELEV,ELEV_UNIT,OBSERVED_GRAV", "1000,ft,979950", {"COORZ": 304.8}),
        ("gravity", "Elev_ft_NGVD29,OG", "1000,979950", {"COORZ": 304.8, "GRABS": 950}),
        ("gravity", "Elevation (ft amsl),SBA,CBA", "1000,-9,-8", {"COORZ": 304.8, "A1": -8}),
        ("gravity", "Bouguer anomaly (simple),Bouguer anomaly (complete)", "-9,-8", {"A1": -8}),
        ("flight-points", "MAGRAW,MAGCOMP,MAGLEV", "1,2,3", {"MAG": 3}),
        (
            "flight-points",
            "Altitude (m AGL),Height (masl),MAG",
            "80,900,1",
            {"RAD": 80, "GPS": 900},
        ),
        ("flight-points", "TMI,TMI_levelled", "1,2", {"MAG": 2}),
        ("flight-points", "K,eTh,eU", "1.5,12,2", {"POT": 1.5, "THO": None, "URA": 2}),
        ("petrophysics", "K,Susceptibility (emu/cc)", "2.5,0.001", {"K": 1000}),
        ("petrophysics", "V,Vp (km/sec),Density (Mg/m3)", "120,5.5,2.7", {"V": 5500, "DA": 2.7}),
    ],
)
def test_each_field_takes_its_own_column(slug, headings, cells, expected):
    values, _warnings = at_madrid(slug, headings, cells)
    assert {name: values[name] for name in expected} == expected


@pytest.mark.parametrize(
    ("slug", "headings", "cells", "warning"),
    [
        ("flight-points", "MAG,MAG_DC,MAG_ERR", "1,2,3", "MAG was taken as MAG, not MAG_DC."),
        ("petrophysics", "D,K,J", "2750,1256,120", "K (10⁻⁶ cgs)"),
        ("petrophysics", "Susceptibility (SI)", "12.5", "above 1 SI"),
        ("gravity", "BOUGUER_DENS,BOUGUER_AN", "2.4,-3", "BOUGUER_DENS does not give another"),
        ("gravity", "A1,COORZ", "12,640\n-3.7,40.5,13,-99", "--null -99"),
    ],
)
def test_what_cannot_be_settled_is_said(slug, headings, cells, warning):
    assert warning in at_madrid(slug, headings, cells)[1]


def test_the_density_of_the_tools_own_anomaly_raises_no_doubt():
    values, warnings = at_madrid("gravity", "A1,bouguer_mgal,reduction_density_g_cm3", "-9,-3,2.2")
    assert (values["A1"], "density" in warnings) == (-9, False)


@pytest.mark.parametrize(("density", "is_said"), [("2.20", True), ("2670 kg/m3", False)])
def test_another_reduction_density_is_pointed_out(density, is_said):
    _values, warnings = at_madrid("gravity", "A1", "-9", top=f"# Bouguer density {density}\n")
    assert ("is the anomaly at density 2.67" in warnings) == is_said


@pytest.mark.parametrize(
    ("height", "anomaly", "warning"),
    [(1000, -123.2, ""), (3281, -123.2, "--unit COORZ=ft"), (1000, -11.3, "typically 112 mGal")],
)
def test_an_anomaly_is_checked_against_gravity_and_height(height, anomaly, warning):
    """At 45° normal gravity is 980619.9 mGal: the free-air anomaly is -11.3, Bouguer's -123.2."""
    _values, warnings = read("gravity", f"lon,lat,elev,G,A1\n5,45,{height},980300,{anomaly}\n")
    assert warning in warnings
    assert ("typically" in warnings) == bool(warning)


@pytest.mark.parametrize(
    ("slug", "text", "remedy"),
    [
        ("gravity", "lon,lat,elev,elev_unit,A1\n-3,40,900,m,1\n-3,41,900,ft,1\n", "split the file"),
        ("flight-points", "lon,lat,K,U\n-3,40,85,21\n", "--map POT="),
        ("gravity", "Lat_DM,Lon_DM,A1\n37.1234,-3.205,1\n", "decimal degrees"),
        ("flight-points", "lon,lat,datum,MAG\n141,-32,AGD66,1\n141,-33,GDA94,1\n", "column EPSG"),
    ],
)
def test_mixtures_and_counts_are_refused(refusal, slug, text, remedy):
    report = refusal(slug, text, region="world")
    assert remedy in [*report.errors, *report.bad_rows][0].remedy


def test_a_title_that_counts_longitudes_west_is_pointed_out():
    assert "LON_W" in read("gravity", "# Longitude is positive west\nlat,lon,A1\n37,116,1\n")[1]


def test_a_field_sheet_is_in_the_crs_of_its_title():
    """Near Madrid, ED50's grid lies about 109 m east and 207 m north of that of ETRS89."""
    rows = "A,440000,4472000,2,60\nA,440000,4472000,3,55\n"
    values, _warnings = read("ves", f"UTM ED50 huso 30\nSEV,X,Y,AB/2,Rho\n{rows}")
    assert (values["COORX"], values["COORY"]) == pytest.approx((439_891, 4_471_793), abs=5)
