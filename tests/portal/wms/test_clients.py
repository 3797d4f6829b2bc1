"""Other people's clients against the running portal."""

import io
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from owslib.util import ServiceException
from owslib.wms import WebMapService
from PIL import Image

from tests.downloads.opening import gdal
from tests.portal.wms.asking import centre_of
from tests.running import PATIENCE_S

CAMPAIGN = 7301
LON, LAT = 3.5, 36.5  # at sea, where no other test has data
BOX = (LON - 0.005, LAT - 0.003, LON + 0.015, LAT + 0.007)  # so the station is at 50, 70
MANUAL = (Path(__file__).parents[3] / "docs" / "wms.md").read_text()


@pytest.fixture(scope="module")
def address(running_portal, tmp_path_factory):
    path = tmp_path_factory.mktemp("wms") / "stations.csv"
    path.write_text(f"lon,lat,A1\n{LON},{LAT},-35.5\n{LON + 0.01},{LAT},20\n")
    options = ("--campaign", CAMPAIGN, "--epsg", 4326, "--region", "world", "--publish")
    running_portal.run("ingest", "gravity", path, *options)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("no_proxy", "127.0.0.1,localhost")
        yield f"{running_portal.url}/wms?campaign={CAMPAIGN}&A1__lte=0"


def assert_shows_the_station(source):
    pixels = np.asarray(Image.open(source).convert("RGBA"))
    assert centre_of(pixels) == pytest.approx([50, 70], abs=1)


@pytest.mark.parametrize("version", ["1.3.0", "1.1.1"])
def test_owslib_draws_identifies_and_is_refused(address, version):
    service = WebMapService(address, version)
    assert service["gravity"].boundingBoxWGS84 == pytest.approx([3.49, 36.49, 3.52, 36.51])
    assert "GetLegendGraphic" in service["gravity"].styles["COORZ"]["legend"]
    asked = {"layers": ["gravity"], "srs": "EPSG:4326", "bbox": BOX, "size": (200, 100)}
    asked |= {"format": "image/png", "transparent": True}
    assert_shows_the_station(io.BytesIO(service.getmap(**asked).read()))
    found = service.getfeatureinfo(**asked, xy=(50, 70), info_format="text/plain").read()
    assert b"A1 = -35.5 mGal" in found
    with pytest.raises(ServiceException, match="4096"):
        service.getmap(**asked | {"size": (9000, 1)})


@pytest.mark.parametrize("version", ["", "&VERSION=1.3.0"])
def test_gdal_lists_the_layers_and_reads_one(address, version, tmp_path):
    listed = re.findall(r"_NAME=(.*)", gdal("gdalinfo", f"WMS:{address}{version}"))
    (source,) = (each for each in listed if "LAYERS=gravity&" in each)
    west, south, east, north = BOX
    window = ("-projwin", west, north, east, south, "-outsize", 200, 100, "-r", "average")
    source += "&FORMAT=image/png&TRANSPARENT=TRUE"
    gdal("gdal_translate", "-q", *window, source, tmp_path / "map.tif")
    assert_shows_the_station(tmp_path / "map.tif")
    assert "-35.5" in gdal("gdallocationinfo", "-wgs84", source, LON, LAT)


@pytest.mark.skipif("SIGEOF_QGIS_PYTHON" not in os.environ, reason="SIGEOF_QGIS_PYTHON is not set")
def test_the_manuals_qgis_layer_draws_and_identifies(address, tmp_path):
    (example,) = re.findall(r"```py\n(.*?)```", MANUAL, re.DOTALL)
    code = f"""
from qgis.core import *
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QColor
application = QgsApplication([], False)
application.initQgis()
{example.replace("/wms?year__gte=1990", address[address.index("/wms") :])}
view = QgsMapSettings()
view.setLayers([layer])
view.setDestinationCrs(layer.crs())
view.setBackgroundColor(QColor(0, 0, 0, 0))
view.setOutputSize(QSize(200, 100))
view.setExtent(QgsRectangle{BOX})
job = QgsMapRendererSequentialJob(view)
job.start()
job.waitForFinished()
job.renderedImage().save("{tmp_path}/map.png")
click = QgsPointXY({LON}, {LAT}), QgsRaster.IdentifyFormatFeature, view.extent(), 200, 100
((store,),) = layer.dataProvider().identify(*click).results().values()
(found,) = store.features()
print(found["A1"], *found.geometry().asPoint(), flush=True)
os._exit(0)
"""
    variables = os.environ | {"SIGEOF": address.split("/wms")[0], "QT_QPA_PLATFORM": "offscreen"}
    command = [os.environ["SIGEOF_QGIS_PYTHON"], "-c", code]
    printed = subprocess.check_output(command, env=variables, timeout=PATIENCE_S)
    assert list(map(float, printed.split())) == pytest.approx([-35.5, LON, LAT])
    assert_shows_the_station(tmp_path / "map.png")
