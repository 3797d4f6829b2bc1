"""Other people's clients against the running portal, with its real worker."""

import json
import os
import re
import subprocess
import sys
import urllib.request
from pathlib import Path

import pyarrow.parquet
import pyogrio
import pytest
import shapely
from owslib.ogcapi.features import Features

from tests.downloads.opening import features, gdal
from tests.running import PATIENCE_S, wait_for

CAMPAIGN, COUNT = 5101, 2500
BOX = (4.0, 35.0, 5.0, 36.0)  # at sea, where no other test has data
EAST = (4.0495, 35.0, 5.0, 36.0)
MANUAL = (Path(__file__).parents[2] / "docs" / "api.md").read_text()
UTM31 = "http://www.opengis.net/def/crs/EPSG/0/25831"


@pytest.fixture(scope="module")
def portal(running_portal, tmp_path_factory):
    path = tmp_path_factory.mktemp("ogc") / "points.csv"
    potassium = {COUNT - 1: 0.5}  # no first page shows its type
    rows = (
        f"{4 + n % 100 / 1000},{35 + n // 100 / 1000},{n},{potassium.get(n, '')},L{n % 5}\n"
        for n in range(COUNT)
    )
    path.write_text("XLON,YLAT,MAG,POT,LINEA\n" + "".join(rows))
    running_portal.run("ingest", "flight-points", path, "--campaign", CAMPAIGN, "--publish")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("no_proxy", "127.0.0.1,localhost")
        yield running_portal


def test_gdal_lists_filters_and_pages_to_the_end(portal):
    source = f"OAPIF:{portal.url}/ogc/"
    assert all(each in gdal("ogrinfo", "-so", source) for each in ("gravity", "flight-points"))
    about = gdal("ogrinfo", "-so", source, "flight-points", "-spat", *EAST)
    assert all(each in about for each in ("Count: 1250", "POT: Real", "MAG: Real", "LINEA: String"))
    every = features(source, "flight-points", "-spat", *BOX, "-oo", "PAGE_SIZE=700")
    assert [each["properties"]["MAG"] for each in every] == list(range(COUNT))
    assert every[-1]["properties"]["POT"] == 0.5
    where = ("-where", f"LINEA = 'L3' AND IDTR = {CAMPAIGN}", "-oo", "PAGE_SIZE=700")
    assert len(features(source, "flight-points", *where)) == 500


def test_gdal_takes_features_in_the_crs_that_it_asks_for(portal):
    source = f"OAPIF:{portal.url}/ogc/collections/flight-points"
    # On the meridian of zone 31 (3 E) the easting is 500 km; a degree there is 91.3 km.
    for crs, box, first in [
        ("EPSG:4258", BOX, (4, 35)),
        ("EPSG:25831", (580e3, 3860e3, 620e3, 3890e3), (591_253, 3_873_500)),
    ]:
        about, _ids, geometries, _values = pyogrio.raw.read(source, bbox=box, CRS=crs)
        assert (about["crs"], len(geometries)) == (crs, COUNT)
        assert shapely.from_wkb(geometries[0]).coords[0] == pytest.approx(first, rel=2e-6)


def test_owslib_lists_filters_reprojects_and_pages(portal):
    service = Features(f"{portal.url}/ogc/")
    assert "flight-points" in service.feature_collections()
    assert "MAG" in service.collection_queryables("flight-points")["properties"]
    assert service.api()["openapi"].startswith("3.0")
    ids, query = [], {"bbox": list(EAST), "limit": 500, "crs": UTM31, "LINEA": "L0"}
    for limit in (100, 100, 100):
        page = service.collection_items("flight-points", **query | {"limit": limit})
        ids += [each["id"] for each in page["features"]]
        query["cursor"] = ids[-1]
    assert len(set(ids)) == page["numberMatched"] == 250
    assert "next" not in [each["rel"] for each in page["links"]]
    assert page["features"][0]["geometry"]["coordinates"][0] > 590_000
    assert service.collection_item("flight-points", ids[0])["properties"]["MAG"] == 50


def test_the_worker_makes_an_export(portal):
    selection = {"theme": "flight-points", "filter": {"campaign": CAMPAIGN}}
    order = json.dumps({"selections": [selection], "format": "csv"}).encode()
    request = urllib.request.Request(
        f"{portal.url}/api/v1/exports/", order, {"Content-Type": "application/json"}
    )
    with urllib.request.build_opener().open(request) as response:
        path = json.load(response)["url"].removeprefix(portal.url)
    wait_for(lambda: portal.get_json(path)["state"] not in ("queued", "running"))
    exported = portal.get(portal.get_json(path)["download_url"].removeprefix(portal.url))
    assert len(exported.splitlines()) == COUNT + 1
    assert exported == portal.get(f"/api/v1/themes/flight-points/download.csv?campaign={CAMPAIGN}")


def test_the_manuals_examples_run(portal, tmp_path):
    examples = re.findall(r"```(sh|python)\n(.*?)```", MANUAL.split("\n## Routes")[0], re.DOTALL)
    for language, code in examples:
        program = {"sh": ["sh", "-e"], "python": [sys.executable]}[language]
        variables = os.environ | {"SIGEOF": portal.url}
        subprocess.run([*program, "-c", code], cwd=tmp_path, env=variables, check=True)
    assert pyarrow.parquet.read_metadata(tmp_path / "flights.parquet").num_rows >= COUNT
    assert (tmp_path / "area.csv").read_text().startswith("ID,NH50K")


@pytest.mark.skipif("SIGEOF_QGIS_PYTHON" not in os.environ, reason="SIGEOF_QGIS_PYTHON is not set")
def test_the_manuals_qgis_layer_pages_through_a_view(portal):
    (example,) = re.findall(r"```py\n(.*?)```", MANUAL, re.DOTALL)
    code = f"""
from qgis.core import QgsApplication, QgsRectangle
application = QgsApplication([], False)
application.initQgis()
{example}
found = sorted(layer.getFeatures(QgsRectangle{EAST}), key=lambda each: each["MAG"])
print(len(found), found[0]["MAG"], *found[0].geometry().asPoint(), flush=True)
os._exit(0)
"""
    variables = os.environ | {"SIGEOF": portal.url, "QT_QPA_PLATFORM": "offscreen"}
    command = [os.environ["SIGEOF_QGIS_PYTHON"], "-c", code]
    printed = subprocess.check_output(command, env=variables, timeout=PATIENCE_S)
    assert list(map(float, printed.split())) == [1250, 50, 4.05, 35]


def test_the_openapi_browser_works_offline_under_the_content_policy(portal, page):
    page.goto(f"{portal.url}/api/v1/docs/")
    page.locator("#operations-tag-gravity").click()
    page.locator("#operations-gravity-count_gravity .opblock-summary-control").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    assert "30000" in page.locator(".live-responses-table .highlight-code").inner_text()
