"""From Python values to the parameters of the portal's filter."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime
from typing import Any

import geopandas
import numpy as np
import shapely

PIECES_ACROSS = 200  # a side that is straight in metres is curved in degrees
TOLERANCE_DEG, DECIMALS = 2e-7, 8  # 2 cm and 1 mm: the outline is part of the citation


def filter_of(area: Any, crs: Any, others: Mapping[str, Any]) -> dict[str, Any]:
    given = {name: plain(value) for name, value in others.items() if value is not None}
    if area is None:
        if crs is not None:
            raise ValueError("crs applies to the area. bbox and near are always in degrees.")
        return given
    if "polygon" in given:
        raise ValueError("Give either an area or a polygon.")
    return given | {"polygon": _outline(area, crs)}


def plain(value: Any) -> Any:
    """As JSON can hold it."""
    if isinstance(value, datetime):
        return value.astimezone().isoformat()  # without a zone it is local time, as in Python
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, shapely.Geometry):
        return shapely.to_wkt(value, rounding_precision=-1)
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, Iterable) and not isinstance(value, str | Mapping):
        return [plain(each) for each in value]
    return value


def _outline(area: Any, crs: Any) -> str:
    """WKT in longitude and latitude."""
    shapes = _shapes(area, crs).explode().dropna()
    shapes = shapes[~shapes.is_empty]
    if shapes.empty or (shapes.geom_type != "Polygon").any():
        raise ValueError("An area is made of polygons. Buffer points and lines first.")
    if not shapes.crs.is_projected:
        return str(plain(shapely.MultiPolygon(list(shapes.to_crs(4326)))))
    west, south, east, north = shapes.total_bounds
    shapes = shapes.segmentize(max(east - west, north - south) / PIECES_ACROSS).to_crs(4326)
    if (shapes.bounds.maxx - shapes.bounds.minx > 180).any():
        raise ValueError("The area crosses 180° or a pole. Give it in degrees, split at 180°.")
    outline = shapely.MultiPolygon(list(shapes.simplify(TOLERANCE_DEG)))
    return str(shapely.to_wkt(outline, rounding_precision=DECIMALS))


def _shapes(area: Any, crs: Any) -> Any:
    if isinstance(area, geopandas.GeoDataFrame | geopandas.GeoSeries):
        if area.crs is None and crs is None:
            raise ValueError("The area has no CRS. Give one as crs.")
        return area.geometry if crs is None else area.geometry.set_crs(crs)
    if not isinstance(area, shapely.Geometry):
        bounds = plain(area)
        if not isinstance(bounds, list) or len(bounds) != 4:
            raise TypeError("An area is a GeoDataFrame, a GeoSeries, a shapely geometry or a box.")
        if bounds[0] >= bounds[2] or bounds[1] >= bounds[3]:
            raise ValueError("The order of a box is west, south, east, north.")
        area = shapely.box(*bounds)
    return geopandas.GeoSeries([area], crs=4326 if crs is None else crs)
