"""Points as well-known text, and the heights of geometries."""

import json

import pytest

from tests.archive import load, records, run_ingest

pytestmark = pytest.mark.django_db

METRES = "440598.0789 4472390.031"  # 3.7° W, 40.4° N in EPSG:25830, by `gdaltransform`


@pytest.mark.parametrize(
    ("text", "epsg", "height_m"),
    [
        ('WKT,A1\n"POINT (-3.7 40.4)",1\n', None, None),
        (f'WKT;A1\n"POINT Z ({METRES} 650.125)";1,5\n', 25830, 650.125),
        (f"wkt_geom\tA1\nMultiPointZ (({METRES} 0))\t1\n", 25830, None),
        (f"A1,geom\n1,SRID=25830;POINT M ({METRES} 7)\n", None, None),
    ],
)
def test_a_wkt_column_gives_the_position(text, epsg, height_m):
    load("gravity", text, epsg=epsg)
    (record,) = records("gravity")
    assert record.row.geom.coords == pytest.approx((-3.7, 40.4), abs=1e-8)
    assert record.values["COORZ"] == height_m


def test_other_shapes_and_unnamed_metres_are_refused(refusal):
    text = f'WKT,A1\n"POINT ({METRES})",1\n"MULTIPOINT ({METRES},1 2)",1\n'
    assert [each.line for each in refusal("gravity", text, epsg=25830).bad_rows] == [3]
    assert "which CRS" in str(refusal("gravity", text).errors[0])


@pytest.mark.parametrize(("heights", "loaded"), [((0, 0), False), ((0, 5), True)])
def test_a_z_of_zero_throughout_is_no_height(heights, loaded):
    points = ({"type": "Point", "coordinates": [-3.7, 40.4, z]} for z in heights)
    features = [{"type": "Feature", "geometry": each, "properties": {"A1": 1}} for each in points]
    text = json.dumps({"type": "FeatureCollection", "features": features})
    assert ("COORZ" in run_ingest("gravity", text, dry_run=True).files[0].columns) == loaded
