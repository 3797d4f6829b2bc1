"""Expected positions are those of GDAL's `gdaltransform`."""

import json

import pytest

from tests.archive import load, records, run_ingest

pytestmark = pytest.mark.django_db

MADRID_DEGREES = (-3.7, 40.4)
MADRID_25830 = (440598.0789, 4472390.0310)


def position(slug="gravity"):
    (record,) = records(slug)
    return record.row.geom.coords


def faults(report):
    return " ".join(map(str, [*report.errors, *report.bad_rows]))


@pytest.mark.parametrize(
    "headings",
    ["lon,lat", "Longitud,Latitud", "LONGITUDE (deg),LATITUDE (deg)", "lng,lat", "XLON,YLAT"],
)
def test_degrees_become_table_metres(headings):
    report = run_ingest("gravity", f"{headings},A1\n-3.7,40.4,-90\n")
    (record,) = records("gravity")
    assert (record.values["COORX"], record.values["COORY"]) == pytest.approx(MADRID_25830, abs=1e-3)
    assert record.values["NH50K"] == 559
    assert "EPSG:4326" in report.warnings[0]


@pytest.mark.parametrize(
    "headings",
    ["X,Y", "UTM_X,UTM_Y", "Este (m),Norte (m)", "Easting,Northing", "Coord. X,Coord. Y"],
)
def test_metres_need_an_epsg(headings, refusal):
    text = f"{headings},A1\n440598.0789,4472390.0310,-90\n"
    assert "--epsg" in faults(refusal("gravity", text))
    load("gravity", text, epsg=25830)
    assert position() == pytest.approx(MADRID_DEGREES, abs=1e-8)


def test_latitude_may_come_first_and_in_minutes_and_seconds():
    load("gravity", "Lat;Lon;A1\n40°24'00\"N;0°30'00\"W;1\n")
    assert position() == pytest.approx((-0.5, 40.4))


def test_a_west_longitude_column_is_made_negative():
    report = run_ingest("gravity", "Longitud (W),Latitud (N),A1\n3.7,40.4,1\n")
    assert position() == MADRID_DEGREES
    assert any("negative" in each for each in report.warnings)


def test_a_datum_in_the_headings_is_followed():
    dataset = load("gravity", "LON_ED50,LAT_ED50,A1\n-3.7,40.4,1\n")
    assert dataset.georeferences.get().crs == "EPSG:4230"
    assert dataset.lacks_grid


def test_epsg_picks_the_pair_of_its_datum():
    text = "X_ED50,Y_ED50,X_ETRS89,Y_ETRS89,A1\n440707,4472597,440598.0789,4472390.0310,1\n"
    load("gravity", text, epsg=25830)
    assert position() == pytest.approx(MADRID_DEGREES, abs=1e-8)


def test_kilometres_are_converted():
    load("gravity", "X (km),Y (km),A1\n440.5980789,4472.390031,1\n", epsg=25830)
    assert position() == pytest.approx(MADRID_DEGREES, abs=1e-8)


def test_coordinates_in_the_tables_crs_stay_as_typed():
    load("gravity", "COORX,COORY,A1\n440598.07931,4472390.03104,1\n")
    assert records("gravity")[0].values["COORX"] == 440598.07931


def test_each_row_may_have_its_own_epsg():
    load("gravity", "COORX,COORY,A1,EPSG\n500000,4500000,1,25830\n500000,4500000,2,25829\n")
    assert [each.row.geom.x for each in records("gravity")] == pytest.approx([-3, -9])


def test_a_column_of_other_zones_is_ambiguous(refusal):
    text = "X,Y,Huso,A1\n500000,4500000,30,1\n500000,4500000,29,2\n"
    (problem,) = refusal("gravity", text, epsg=25830).bad_rows
    assert (problem.line, problem.value) == (3, "29")
    load("gravity", text, epsg=25830, columns={"HUSO": "Huso"})
    assert [each.row.geom.x for each in records("gravity")] == pytest.approx([-3, -9])


@pytest.mark.parametrize(
    ("row", "epsg", "cause"),
    [
        ("40.4,-3.7", 4326, "swapped"),
        ("4472390,440598", 25830, "swapped"),
        ("-3.7,40.4", 25830, "degrees"),
        ("440598,4472390", 4326, "metres"),
        ("440598,3110000", 25830, "zone"),
        ("18.3,-34.1", 4326, "--region world"),
        ("0,0", 25830, "no position"),
        ("-999999,-999999", 25830, "no position"),
    ],
)
def test_a_point_outside_spain_is_refused_with_its_cause(row, epsg, cause, refusal):
    assert cause in faults(refusal("gravity", f"X,Y,A1\n{row},1\n", epsg=epsg))


@pytest.mark.parametrize(
    ("row", "given", "region", "epsg"),
    [
        ("-3.7,40.4", "", "iberia", 25830),
        ("-8,42.9", "", "galicia", 25830),
        ("-16.6,28.3", "", "canarias", 25830),
        ("18.3,-34.1", "world", "world", 32734),
    ],
)
def test_the_region_follows_from_the_centre(row, given, region, epsg):
    dataset = load("gravity", f"lon,lat,A1\n{row},1\n", region=given)
    assert (dataset.campaign.region, dataset.epsg) == (region, epsg)


def test_at_places_a_table_without_positions():
    load("petrophysics", "M,DA\n1,2.5\n", at=MADRID_DEGREES)
    assert position("petrophysics") == MADRID_DEGREES


def layer(path, x, y):
    point = {"type": "Point", "coordinates": MADRID_DEGREES}
    feature = {
        "type": "Feature",
        "geometry": point,
        "properties": {"COORX": x, "COORY": y, "A1": 1},
    }
    path.write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}))
    return path


def test_documented_columns_win_over_a_nearby_geometry(tmp_path):
    report = run_ingest("gravity", layer(tmp_path / "a.geojson", 440610, 4472390))
    assert records("gravity")[0].values["COORX"] == 440610
    assert "11.9 m" in report.warnings[0]


def test_documented_columns_on_another_datum_than_the_geometry_are_refused(tmp_path, refusal):
    path = layer(tmp_path / "a.geojson", 440707, 4472597)  # ED50
    assert "--map X=geometry" in faults(refusal("gravity", path))
    load("gravity", path, columns={"X": "geometry"})
    assert position() == MADRID_DEGREES


def test_a_sheet_number_in_the_file_wins():
    load("gravity", "lon,lat,A1,NH50K\n-3.7,40.4,1,571B\n-3.7,40.4,1,\n")
    assert [each.values["NH50K"] for each in records("gravity")] == [571, 559]


def test_columns_named_n_and_e_give_way_to_x_and_y():
    load("gravity", "N,E,X,Y,A1\n1,0.02,440598.0789,4472390.0310,1\n", epsg=25830)
    assert position() == pytest.approx(MADRID_DEGREES, abs=1e-8)
