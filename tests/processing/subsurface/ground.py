"""Soundings on the equator with models whose numbers can be checked by hand."""

import numpy as np
import rasterio
from django.test import Client

from tests.archive import load, records
from themes.history import Actor
from themes.interpretation import Earth, Provenance, publishing, storing

ANA = Actor("ana", "desk")
EAST_M, NORTH_M = 1113.1949, 1105.743  # of 0.01°
LINE = "10,0,10.01,0"


def soundings(folder, places, campaign=1):
    """`places` gives each name's longitude, latitude and height."""
    rows = (
        f"{name},{ab2},50,{lon},{lat},{z}"
        for name, (lon, lat, z) in places.items()
        for ab2 in (1, 10)
    )
    path = folder / f"soundings{campaign}.csv"
    path.write_text("\n".join(["NOMBRE,AB/2,Rho,lon,lat,COORZ", *rows]))
    load("ves", path, campaign=campaign, epsg=4326, region="world")
    return {each.values["NOMBRE"]: each for each in records("ves", campaign=campaign)}


def model(record, ohm_m=(100, 10, 1000), thicknesses_m=(10, 30), doi_m=60, publish=True):
    earth = Earth.of_layers(ohm_m, thicknesses_m, doi_m=doi_m)
    (stored,) = storing.attach(record, [earth], Provenance("ves-inversion"), ANA)
    if publish:
        publishing.publish([stored.pk], ANA)
    return stored.pk


def dem(path, unit="m", factor=1, crs="EPSG:4326"):
    """300 m at 10° E, rising by 100 m in each 0.01°, as far as 10.007° E."""
    lon = 9.999 + 0.0001 * (np.arange(80) + 0.5)
    heights = np.tile(300 + 10_000 * (lon - 10), (300, 1)) * factor
    transform = rasterio.Affine(0.0001, 0, 9.999, 0, -0.0001, 0.028)
    about = {"width": 80, "height": 300, "count": 1, "dtype": "float64", "transform": transform}
    with rasterio.open(path, "w", driver="GTiff", crs=crs, **about) as grid:
        grid.write(heights, 1)
        grid.units = [unit]
    return str(path)


def ask(route, **query):
    return Client().get(f"/api/v1/subsurface/{route}", query)


def items(**query):
    found = ask("section/", **{"line": LINE, "half_width": 200} | query).json()
    return {each["name"]: each for each in found["items"]}
