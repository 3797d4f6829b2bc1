"""The service's description of itself. Its addresses keep the language and the filter."""

from collections.abc import Sequence
from functools import cache
from typing import Any
from urllib.parse import urlencode

import numpy as np
from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from geodesy.arrays import Box
from geodesy.crs import parse
from geodesy.territory import envelope, territory
from portal.wms import crs, feature_info
from portal.wms.asking import MOST_SIDE_PX, Asked
from portal.wms.drawing.canvas import JPEG, PNG
from portal.wms.exceptions import OLD_VERSION, XML, rendered
from portal.wms.layers import all_layers
from portal.wms.layers.layer import Drawing, Layer
from portal.wms.layers.of_models import SliceLayer
from processing.subsurface.slices import DEEPEST_M
from themes.query.catalogue import extent_of
from themes.query.published import Published
from themes.query.summaries.cells import MAX_LATITUDE
from themes.registry import all_themes
from themes.site import current_site

LANGUAGES = {"en": "eng", "es": "spa"}  # ISO 639-2, as INSPIRE has it
MAP_FORMATS = (PNG, JPEG)
MARGIN_DEG = 0.01  # a lone station has no extent to zoom to
CRS_REACH_DEG = 20  # beyond its area of use, a projection's box is still worth giving
EDGE_POINTS = 17


def capabilities(asked: Asked, root: str, default_language: str) -> HttpResponse:
    published, layers = Published.now(), list(all_layers().values())
    is_old, language = asked.version == OLD_VERSION, LANGUAGES[get_language() or "en"]
    kept = [("LANGUAGE", language), *asked.kept_in_addresses]
    address = f"{root}{reverse('wms')}?{urlencode(kept)}&"
    drawings = asked.drawings(layers, "", published)
    extents = [_extent(each) for each in drawings]
    zones = sorted({f"EPSG:{d.epsg}" for each in drawings for d in each.datasets})
    systems = list(dict.fromkeys([*crs.offered(), *filter(crs.ANY_UTM.fullmatch, zones)]))
    whole = envelope([each for each in extents if each] or [territory().view])

    @cache
    def placed(extent: Box) -> dict[str, Any]:
        boxes = ((name, _box_in(name, extent, published)) for name in systems)
        return {
            "extent": [f"{each:.10g}" for each in extent],
            "boxes": [
                (name, [f"{n:.10g}" for n in crs.in_axis_order(name, box, is_old=is_old)])
                for name, box in boxes
                if box
            ],
        }

    media_type = "application/vnd.ogc.wms_xml" if is_old else XML
    context = {
        "version": asked.version,
        "is_old": is_old,
        "site": current_site(),
        "subject": _("Geophysical data"),
        "abstract": _("Every published record, and maps from the public models of resistivity."),
        "fees": _("None. Each campaign has its own licence, given on its page."),
        "root": root,
        "address": address,
        "languages": {"default": LANGUAGES[default_language], "all": LANGUAGES.values()},
        "language": language,
        "deepest_m": str(DEEPEST_M),
        "most_side_px": str(MOST_SIDE_PX),
        "operations": {
            "GetCapabilities": [media_type.split(";")[0]],
            "GetMap": MAP_FORMATS,
            "GetFeatureInfo": feature_info.FORMATS,
            "GetLegendGraphic" if is_old else "sld:GetLegendGraphic": MAP_FORMATS,
        },
        "systems": systems,
        "whole": placed(whole),
        "layers": [
            {"place": placed(extent or whole)} | _described(layer, address, published)
            for layer, extent in zip(layers, extents, strict=True)
        ],
    }
    return rendered("capabilities.xml", context, media_type)


def _described(layer: Layer, address: str, published: Published) -> dict[str, Any]:
    legend = {"SERVICE": "WMS", "REQUEST": "GetLegendGraphic", "FORMAT": PNG, "LAYER": layer.name}
    theme = all_themes().get(layer.name)
    return {
        "layer": layer,
        "depth_m": isinstance(layer, SliceLayer) and layer.varied == "depth" and layer.steps[0],
        "has_record": bool(theme and published.selection(theme).datasets),
        "styles": [
            (name, title, address + urlencode(legend | {"STYLE": name}))
            for name, title in layer.styles.items()
        ],
    }


def _extent(drawing: Drawing) -> Box | None:
    if not drawing.datasets:
        return None
    west, south, east, north = extent_of(drawing.datasets)
    if east > 180:  # a line that crosses it
        west, east = -180, 180
    return Box(
        max(west - MARGIN_DEG, -180),
        max(south - MARGIN_DEG, -90),
        min(east + MARGIN_DEG, 180),
        min(north + MARGIN_DEG, 90),
    )


def _box_in(name: str, extent: Sequence[float], published: Published) -> tuple[float, ...] | None:
    """Of the part of the extent that the CRS can show, with x first."""
    definition = crs.definition(name)
    low, high = np.array(extent[:2]), np.array(extent[2:])
    if parse(definition).is_projected and (use := parse(definition).area_of_use):
        # A projection across 180° has its west beyond its east.
        west, east = (use.west, use.east) if use.west < use.east else (-180, 180)
        low = np.maximum(low, [west - CRS_REACH_DEG, max(use.south - CRS_REACH_DEG, -MAX_LATITUDE)])
        high = np.minimum(
            high, [east + CRS_REACH_DEG, min(use.north + CRS_REACH_DEG, MAX_LATITUDE)]
        )
    if (low >= high).any():
        return None
    lon, lat = np.meshgrid(*np.linspace(low, high, EDGE_POINTS).T)
    x, y = crs.geodesy_for(name, published).from_wgs84(lon.ravel(), lat.ravel(), definition)
    if np.isnan(x).all():
        return None
    return np.nanmin(x), np.nanmin(y), np.nanmax(x), np.nanmax(y)
