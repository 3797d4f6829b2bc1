"""The dossier of the demo's valley, opened by other programs."""

import json
import os
import sqlite3
import subprocess
from xml.etree import ElementTree

import pytest

from sigeof.demo import basin
from tests import samples
from tests.archive import load
from tests.downloads.opening import features, gdal
from tests.processing.dossier.asking import files_of, finished, report_of
from themes.registry import all_themes

SLUGS = ("gravity", "ves", "ert", "mt", "seismic-segy", "well-logs")
IN_QGIS = """
import json, os, sys
from qgis.core import *
application = QgsApplication([], False)
application.initQgis()
package = os.path.abspath("dossier.gpkg")
alone = QgsVectorLayer(package + "|layername=ves", "", "ogr")
found = {"colour": alone.renderer().symbol().color().name()}
for source in ("dossier.qgs", f"geopackage:{package}?projectName=dossier"):
    project = QgsProject.instance()
    assert project.read(source)
    layers = project.mapLayers()
    assert all(each.isValid() for each in layers.values())
    relations = project.relationManager().relations()
    found["relations"] = sorted(name for name, each in relations.items() if each.isValid())
    first = next(layers["dossier_layer_ves"].getFeatures())
    found["readings"] = len(list(relations["ves_readings"].getRelatedFeatures(first)))
    found["raster"] = layers["dossier_layer_grids/gravity_A1.tif"].renderer().type()
    found["crs"] = project.crs().authid()
print(json.dumps(found), flush=True)
os._exit(0)
"""


@pytest.fixture
def opened(db, client, tmp_path):
    for demo in (each for each in basin.CAMPAIGNS if each.theme in SLUGS):
        (folder := tmp_path / demo.theme).mkdir()
        demo.write(folder, demo.site)
        about = {"campaign_fields": {"contractor": "Sondeos del Sur"}, "year": 2019}
        load(demo.theme, folder, epsg=demo.site.epsg, **about)
    east_m, north_m = basin.CENTRE_M
    nodes = [f"{east_m + n % 4 * 100},{north_m + n // 4 * 100},{n},Vuelo" for n in range(12)]
    load("mag-grids", "\n".join(["X,Y,MAG,MALLA", *nodes]), epsg=25830, campaign=2)
    load("gravity", samples.GRAVITY, epsg=25830, campaign=3, name="Elsewhere")
    files = files_of(client, finished(client, {"bbox": "-2.77,37.53,-2.69,37.57"}))
    for name, content in files.items():
        (path := tmp_path / "dossier" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return tmp_path / "dossier", files


def test_every_part_is_there_and_opens(opened):
    folder, files = opened
    package = folder / "dossier.gpkg"
    assert len(features(package, "gravity")) == 41 * 13
    assert {each.split("/")[1] for each in files if each.startswith("native/")} == {*SLUGS[1:]}
    stored = gdal("gdallocationinfo", "-valonly", folder / "grids/mag-grids_MAG.tif", 1, 0)
    assert float(stored) == 9
    # Over the valley's axis the fill is thickest, and its pull least.
    place = ("-valonly", "-geoloc", folder / "grids/gravity_A1.tif")
    east_m, north_m = basin.CENTRE_M
    axis, side = (float(gdal("gdallocationinfo", *place, east_m + e, north_m)) for e in (0, 2000))
    assert axis < side - 1 < basin.REGIONAL_MGAL

    database = sqlite3.connect(package)
    styles = dict(database.execute("SELECT f_table_name, styleQML FROM layer_styles"))
    (readings,) = database.execute("SELECT count(*) FROM ves_readings GROUP BY ID").fetchone()
    database.close()
    assert styles.keys() >= {"area", "mag-grids", *SLUGS}
    assert 'name="SPACING (m)"' in styles["ves_readings"]
    assert 'value="0,114,178,255"' in styles["ves"]
    project = ElementTree.fromstring(files["dossier.qgs"])
    relations = {each.get("id") for each in project.iter("relation")}
    assert {"ves_readings", "ves_models", "mt_readings"} <= relations

    report = report_of(files)
    assert all(str(all_themes()[slug].title) in report for slug in SLUGS)
    for said in ("Sondeos del Sur 2019", "Granada", "Sounding curve", "Pseudosection", "as_of="):
        assert said in report
    assert "could not be plotted" not in report
    assert "Elsewhere" not in report + files["README.txt"].decode()

    if "SIGEOF_QGIS_PYTHON" not in os.environ:
        pytest.skip("All passed but the part in QGIS: SIGEOF_QGIS_PYTHON is not set")
    command = [os.environ["SIGEOF_QGIS_PYTHON"], "-c", IN_QGIS]
    variables = os.environ | {"QT_QPA_PLATFORM": "offscreen", "PYTHONPATH": ""}
    assert json.loads(subprocess.check_output(command, cwd=folder, env=variables)) == {
        "colour": all_themes()["ves"].symbol.colour,
        "relations": sorted(relations),
        "readings": readings,
        "raster": "singlebandpseudocolor",
        "crs": "EPSG:25830",
    }


@pytest.mark.django_db
def test_a_delivered_grid_in_ed50_in_canarias_says_how_to_shift_it(client):
    nodes = [f"{340_000 + n % 4 * 100},{3_125_000 + n // 4 * 100},{n},Isla" for n in range(12)]
    load("mag-grids", "\n".join(["X,Y,MAG,MALLA", *nodes]), epsg=23028)
    files = files_of(client, finished(client, {"campaign": "1"}))
    assert "EPSG:1632, or these data will lie 220 m" in report_of(files)
