"""A QGIS project of the dossier's layers and their relations, and both inside the GeoPackage."""

import io
import json
import sqlite3
import zipfile
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element, tostring

import numpy as np
import pyarrow as pa
from django.utils import timezone
from django.utils.translation import gettext as _
from pyproj import CRS

from processing.dossier.area import Area
from processing.dossier.qgis_styles import QGIS_VERSION, node, qml
from processing.shared.metric_crs import WGS84, utm_crs
from themes.common_fields import ID
from themes.references.installed import installed_geodesy

PROJECT = "dossier"
GEOMETRY_COLUMN = "geom"  # as GDAL names it
WIDEST_UTM_DEG = 14
MARGIN = 0.06


@dataclass(frozen=True)
class Layer:
    name: str  # of its table; for a raster, its path from the project
    title: str
    style: Sequence[Element] = ()
    crs: str = ""  # none for a table without geometry
    is_raster: bool = False
    parent: str = ""  # the layer whose records its rows belong to
    is_shown: bool = True

    @property
    def id(self) -> str:
        return f"{PROJECT}_layer_{self.name}"  # QGIS discards one of under 11 characters


def project_xml(title: str, layers: Sequence[Layer], package: Path, area: Area) -> bytes:
    """The first layer is drawn on top."""
    west, _south, east, _north = area.outline.bounds
    crs = utm_crs(*area.centre) if east - west < WIDEST_UTM_DEG else WGS84
    drawn = [_in_tree(each) for each in layers if each.crs]
    tables = [_in_tree(each) for each in layers if not each.crs]
    group = node("layer-tree-group", *tables, name=_("Tables"), expanded=0)
    enabled = node("SpatialRefSys", node("ProjectionsEnabled", "1", type="int"))
    relative = node("Paths", node("Absolute", "false", type="bool"))
    view = _view(area, crs)
    project = node(
        "qgis",
        node("title", title),
        node("projectCrs", _crs(crs)),
        node("layer-tree-group", *drawn, *[group] * bool(tables)),
        node("relations", *(_relation(each) for each in layers if each.parent)),
        node("projectlayers", *(_map_layer(each, package.name) for each in layers)),
        node("properties", enabled, relative),
        node("ProjectViewSettings", node("DefaultViewExtent", _crs(crs), **view)),
        node(
            "mapcanvas",
            node("extent", *(node(side, str(value)) for side, value in view.items())),
            node("destinationsrs", _crs(crs)),
            name="theMapCanvas",
        ),
        projectname=title,
        version=QGIS_VERSION,
    )
    return bytes(tostring(project, "utf-8"))


def store_in_package(package: Path, layers: Sequence[Layer], project: bytes) -> None:
    """The tables in which QGIS looks for each layer's default style, and for projects."""
    import pyogrio

    rows = [
        {
            "f_table_catalog": "",
            "f_table_schema": "",
            "f_table_name": each.name,
            "f_geometry_column": GEOMETRY_COLUMN if each.crs else "",
            "styleName": each.name,
            "styleQML": qml(each.style, labelsEnabled=1),
            "styleSLD": "",
            "useAsDefault": True,
            "description": each.title,
            "owner": "",
            "ui": "",
            "update_time": timezone.now().replace(microsecond=0),
        }
        for each in layers
        if each.style and not each.is_raster
    ]
    if rows:
        table = pa.Table.from_pylist(rows)
        pyogrio.write_arrow(table, package, "layer_styles", "GPKG", layer_options={"FID": "id"})
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(f"{PROJECT}.qgs", project)
    about = json.dumps({"last_modified_time": f"{timezone.now():%Y-%m-%dT%H:%M:%S}"})
    with closing(sqlite3.connect(package)) as database, database:
        database.execute(
            "CREATE TABLE qgis_projects (name TEXT PRIMARY KEY, metadata BLOB, content BLOB)"
        )
        row = (PROJECT, about, packed.getvalue().hex())
        database.execute("INSERT INTO qgis_projects VALUES (?, ?, ?)", row)


def _in_tree(layer: Layer) -> Element:
    checked = "Qt::Checked" if layer.is_shown else "Qt::Unchecked"
    return node("layer-tree-layer", id=layer.id, name=layer.title, checked=checked, expanded=0)


def _map_layer(layer: Layer, package: str) -> Element:
    source = layer.name if layer.is_raster else f"{package}|layername={layer.name}"
    return node(
        "maplayer",
        node("id", layer.id),
        node("datasource", f"./{source}"),
        node("layername", layer.title),
        node("srs", *([_crs(layer.crs)] if layer.crs else [])),
        node("provider", "gdal" if layer.is_raster else "ogr"),
        *layer.style,
        type="raster" if layer.is_raster else "vector",
        labelsEnabled=1,
    )


def _relation(table: Layer) -> Element:
    return node(
        "relation",
        node("fieldRef", referencingField=ID.name, referencedField=ID.name),
        id=table.name,
        name=table.title,
        referencingLayer=table.id,
        referencedLayer=Layer(table.parent, "").id,
        strength="Association",
    )


def _crs(crs: str) -> Element:
    code = [node("authid", crs)] if crs.startswith("EPSG:") else []
    return node("spatialrefsys", node("wkt", CRS(crs).to_wkt()), *code)


def _view(area: Area, crs: str) -> dict[str, float]:
    west, south, east, north = area.outline.bounds
    margin_deg = max(MARGIN * max(east - west, north - south), 0.002)
    x = np.array([west, west, east, east]) + margin_deg * np.array([-1, -1, 1, 1])
    y = (np.array([south, north] * 2) + margin_deg * np.array([-1, 1] * 2)).clip(-90, 90)
    if crs != WGS84:
        x, y = installed_geodesy().from_wgs84(x % 360, y, crs)
    return {"xmin": x.min(), "ymin": y.min(), "xmax": x.max(), "ymax": y.max()}
