"""Reading the [territory] of the site's file."""

import json
import re
from typing import Any

from formats.text.headings import heading_key
from geodesy.arrays import Box
from geodesy.territory import SPAIN, Place, TableRegion, Territory, envelope
from themes.site.entries import Entries

BOX_REMEDY = "Write [west, south, east, north] in degrees, with west below east, south below north."


def read_territory(table: Entries) -> Territory:
    table.allow("name", "view", "regions", "sheets", "areas", "credit")
    name = table.text("name", "Give the territory's name, in quotes.", required=True)
    listed = table.table("regions")
    if not listed.values:
        raise table.wrong("regions", "Add a [territory.regions.NAME] with its box and its epsg.")
    regions = tuple(_region(listed, key) for key in listed.values)
    shortcuts = tuple(
        (listed.table(each.name).text("title") or each.name.title(), envelope(each.boxes))
        for each in regions
    )
    view = _box(table, "view", table.values["view"]) if "view" in table.values else shortcuts[0][1]
    if not any(view.overlaps(box) for each in regions for box in each.boxes):
        raise table.wrong("view", f"It shows none of the regions. {BOX_REMEDY}")
    sheets = table.table("sheets").allow("file", "code", "name")
    areas = table.table("areas").allow("file", "code", "name", "title")
    return Territory(
        name,
        regions,
        view,
        shortcuts if len(regions) > 1 else (),
        sheets=_places(sheets, regions) if "sheets" in table.values else (),
        areas=_places(areas, regions) if "areas" in table.values else (),
        area_title=areas.text("title"),
        credit=table.text("credit"),
    )


def _region(listed: Entries, name: str) -> TableRegion:
    if name in SPAIN.region_names:
        raise listed.fault(name, "is a name that the portal keeps for itself. Choose another.")
    if not re.fullmatch(r"[a-z][a-z0-9-]*", name):
        raise listed.fault(name, "cannot name a region. Use small letters, digits and hyphens.")
    table = listed.table(name).allow("box", "epsg", "title")
    given = table.values.get("box")
    is_several = isinstance(given, list) and given and isinstance(given[0], list)
    several: Any = given if is_several else [given]
    boxes = tuple(_box(table, "box", each) for each in several)
    return TableRegion(name, boxes, _epsg(table, boxes))


def _box(table: Entries, key: str, given: Any) -> Box:
    if isinstance(given, list) and len(given) == 4 and {*map(type, given)} <= {int, float}:
        box = Box(*given)
        if -180 <= box.west < box.east <= 180 and -90 <= box.south < box.north <= 90:
            return box
    raise table.wrong(key, BOX_REMEDY)


def _epsg(table: Entries, boxes: tuple[Box, ...]) -> int:
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    remedy = "Give the EPSG code of a projected CRS in metres, as a number such as 3763."
    if type(epsg := table.values.get("epsg")) is not int:
        raise table.wrong("epsg", remedy)
    try:
        crs = CRS.from_epsg(epsg)
    except CRSError:
        raise table.wrong("epsg", f"There is no such CRS. {remedy}") from None
    if not crs.is_projected or [axis.unit_name for axis in crs.axis_info] != ["metre"] * 2:
        raise table.wrong("epsg", f"That is {crs.name}. {remedy}")
    if area := crs.area_of_use:
        west, south, east, north = area.bounds
        spans = [(west, east)] if west <= east else [(west, 180), (-180, east)]
        if not any(Box(w, south, e, north).overlaps(box) for w, e in spans for box in boxes):
            raise table.wrong(
                "epsg",
                f"{crs.name} is for {list(area.bounds)}, far from the region's box. "
                "Check the code, and that the box starts with a longitude.",
            )
    return epsg


def _places(table: Entries, regions: tuple[TableRegion, ...]) -> tuple[Place, ...]:
    import shapely
    from shapely.geometry import shape

    _suffix, text = table.text_file("file", ".geojson", ".json")
    try:
        features = json.loads(text)["features"]
        drawn = [(dict(each["properties"]), shape(each["geometry"])) for each in features]
    except (ValueError, LookupError, TypeError, AttributeError, shapely.errors.ShapelyError):
        drawn = []
    if not drawn or not all(each.area for _about, each in drawn):
        raise table.wrong("file", "It must be a GeoJSON FeatureCollection of polygons.")
    bounds = Box(*shapely.total_bounds([each for _about, each in drawn]))
    if not any(bounds.overlaps(box) for each in regions for box in each.boxes):
        remedy = "It lies outside the regions. Save it in degrees (EPSG:4326), longitude first."
        raise table.wrong("file", remedy)

    parts: dict[str, list[Any]] = {}  # islands often come as features of their own
    names: dict[str, str] = {}
    for about, outline in drawn:
        code = _property(table, "code", about)
        if "," in code or not heading_key(code):
            raise table.wrong("code", f"A filter cannot name {code!r}. Choose another property.")
        name = _property(table, "name", about) if "name" in table.values else ""
        if names.setdefault(code, name) != name:
            remedy = f"{names[code]} and {name} share {code!r}. Choose a property that is unique."
            raise table.wrong("code", remedy)
        flat = shapely.force_2d(outline)
        valid = shapely.make_valid(flat, method="structure", keep_collapsed=False)
        parts.setdefault(code, []).append(valid)
    return tuple(Place(code, names[code], shapely.union_all(own)) for code, own in parts.items())


def _property(table: Entries, key: str, about: dict[str, Any]) -> str:
    remedy = f"Name a property that every feature fills. One has: {', '.join(about)}."
    value = about.get(table.text(key, remedy, required=True))
    if value is None or not str(value).strip():
        raise table.wrong(key, remedy)
    return str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()
