"""Requests to the WMS, and what its answers hold."""

import io
from functools import cache

import numpy as np
from django.test import Client
from lxml import etree
from PIL import Image
from pyproj import CRS, Transformer

from tests.shared_data import real_file

NAMES = {
    "w": "http://www.opengis.net/wms",
    "ogc": "http://www.opengis.net/ogc",
    "xlink": "http://www.w3.org/1999/xlink",
    "inspire": "http://inspire.ec.europa.eu/schemas/common/1.0",
}
WIDTH, HEIGHT = 200, 120
COLUMN, ROW = 57.3, 81.6  # off the middle, so that a mirrored or swapped picture fails


def ask(request, **parameters):
    return Client().get("/wms", {"SERVICE": "WMS", "REQUEST": request, **parameters})


def view(layers, lon, lat, crs="CRS:84", step=1e-4):
    """The parameters of a map that has this place at COLUMN and ROW, by pyproj."""
    system = CRS("OGC:CRS84" if crs == "CRS:84" else crs)
    x, y = Transformer.from_crs(4326, system, always_xy=True).transform(lon, lat)
    left, top = x - COLUMN * step, y + ROW * step
    box = [left, top - HEIGHT * step, left + WIDTH * step, top]
    if system.axis_info[0].abbrev in ("Lat", "N") or system.axis_info[0].name == "Northing":
        box = [box[1], box[0], box[3], box[2]]
    size = {"WIDTH": WIDTH, "HEIGHT": HEIGHT, "TRANSPARENT": "TRUE"}
    return {"VERSION": "1.3.0", "LAYERS": layers, "CRS": crs, "BBOX": box_text(box), **size}


def box_text(box):
    return ",".join(map(str, box))


def pixels_of(response):
    assert response["Content-Type"].startswith("image/"), response.content
    return np.asarray(Image.open(io.BytesIO(response.content)).convert("RGBA")).astype(int)


def picture(parameters, **more):
    return pixels_of(ask("GetMap", **parameters | more))


def centre_of(pixels):
    """The column and row of the middle of all that is drawn."""
    rows, columns = np.indices(pixels.shape[:2]) + 0.5
    return [np.average(each, weights=pixels[..., 3]) for each in (columns, rows)]


def info(parameters, media_type="application/json", **more):
    click = {"I": int(COLUMN), "J": int(ROW), "QUERY_LAYERS": parameters["LAYERS"]}
    return ask("GetFeatureInfo", **parameters | click | {"INFO_FORMAT": media_type} | more)


def refusal(response):
    """The code and the message."""
    assert response["Content-Type"].startswith("text/xml")
    (found,) = etree.fromstring(response.content).xpath("ogc:ServiceException", namespaces=NAMES)
    return found.get("code"), found.text


@cache
def schema(*paths):
    """The official XSDs, joined."""
    folder = real_file("standards/wms")

    class Offline(etree.Resolver):
        def resolve(self, url, _id, context):
            if url == "http://www.w3.org/2001/xml.xsd":
                return self.resolve_filename(str(folder / "xml.xsd"), context)
            return None

    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(Offline())
    imports = "".join(
        f'<import namespace="{etree.parse(folder / each).getroot().get("targetNamespace")}" '
        f'schemaLocation="{folder / each}"/>'
        for each in paths
    )
    text = f'<schema xmlns="http://www.w3.org/2001/XMLSchema">{imports}</schema>'
    return etree.XMLSchema(etree.fromstring(text, parser))
