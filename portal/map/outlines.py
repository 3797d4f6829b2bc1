"""The outline in a visitor's file. Each format is told by its content and read as data alone."""

import io
import json
import lzma
import re
import struct
import tempfile
import zipfile
import zlib
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import Any
from xml.etree import ElementTree

import numpy as np
import shapely
from django.conf import settings
from django.utils.translation import gettext as _

from formats.containers.zip_members import open_member
from geodesy import GeodesyError, normalise_crs
from themes.query import areas
from themes.references.installed import installed_geodesy

MAX_BYTES = 10 * 2**20
WGS84 = "EPSG:4326"
SHAPEFILE_MAGIC = b"\0\0\x27\x0a"
SHAPEFILE_BYTES_PER_VERTEX = 60  # of triangles with heights and measures
SIDE_PARTS = 20  # a straight side in a projection is a curve in degrees
DECIMALS = 7
MAX_CRS_LENGTH = 500
KML_TAGS_PER_VERTEX = 5
DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    struct.error,
    EOFError,
    MemoryError,
    OSError,
    RuntimeError,
    RecursionError,
    ElementTree.ParseError,
    UnicodeError,
    json.JSONDecodeError,
    shapely.errors.ShapelyError,
)

Shapes = tuple[list[Any], str]  # with their CRS


def read(content: bytes) -> tuple[Any, list[str]]:
    """The polygons in degrees, and warnings. A ValueError says what is wrong."""
    _check_size(len(content))
    try:
        shapes, crs = _zipped(content) if content.startswith(b"PK") else _text(content)
    except DAMAGE as error:
        raise ValueError(
            _("Give the outline as GeoJSON, KML, KMZ, WKT or a Shapefile in a ZIP.")
        ) from error
    parts = shapely.get_parts(shapely.get_parts(shapely.force_2d(shapes))) if shapes else []
    polygons = [each for each in parts if each.geom_type == "Polygon" and not each.is_empty]
    if not polygons:
        raise ValueError(_("The outline must be made of polygons."))
    areas.check_vertices(shapely.get_num_coordinates(polygons).sum())

    warnings = []
    if len(polygons) < len(parts):
        warnings.append(_("The file's points and lines were left out."))
    outline = shapely.MultiPolygon(polygons)
    try:
        if normalise_crs(crs) != WGS84:
            outline = _in_degrees(outline, crs, warnings)
    except GeodesyError as error:
        raise ValueError(str(error)) from error
    return areas.polygon(shapely.to_wkt(outline, rounding_precision=DECIMALS)), warnings


def _check_size(size_bytes: int) -> None:
    if size_bytes > MAX_BYTES:
        raise ValueError(_("An outline may take {size} MB at most.").format(size=MAX_BYTES >> 20))


def _in_degrees(outline: Any, crs: str, warnings: list[str]) -> Any:
    def place(points: Any) -> Any:
        placed = installed_geodesy().to_wgs84(points[:, 0], points[:, 1], crs)
        if np.isnan(placed.lon).any():
            raise ValueError(_("The coordinates do not fit the file's coordinate system."))
        if any(each.lacks_grid or each.ballpark for each in placed.operations):
            warnings.append(_("The outline's datum shift is approximate."))
        return np.column_stack([placed.lon, placed.lat])

    if 0 < outline.length < np.inf:
        outline = shapely.segmentize(outline, outline.length / SIDE_PARTS)
    return shapely.transform(outline, place)


def _text(content: bytes) -> Shapes:
    if content.lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"<"):
        return _kml(content)
    text = content.decode(json.detect_encoding(content), "replace").strip()
    areas.check_length(text)
    if not text.startswith("{"):
        return [areas.from_text(text)], WGS84
    named = json.dumps(json.loads(text).get("crs"))[:MAX_CRS_LENGTH]
    if code := re.search(r"EPSG\D+(?:[\d.]+[:/])?(\d+)", named, re.IGNORECASE):
        return [shapely.from_geojson(text)], f"EPSG:{code[1]}"
    if named != "null" and "CRS84" not in named:
        raise ValueError(_("The file's coordinate system is not known."))
    return [shapely.from_geojson(text)], WGS84


def _kml(content: bytes) -> Shapes:
    def rings(polygon: Any, side: str) -> list[Any]:
        found = polygon.iterfind(f"{{*}}{side}/{{*}}LinearRing/{{*}}coordinates")
        texts = (re.sub(r"\s+", " ", each.text or "") for each in found)
        tuples = (re.sub(" ?, ?", ",", text).split() for text in texts)
        return [[list(map(float, point.split(",")[:2])) for point in each] for each in tuples]

    areas.check_vertices(content.count(b"<") / KML_TAGS_PER_VERTEX)
    root = ElementTree.fromstring(content)
    written = " ".join(each.text or "" for each in root.iterfind(".//{*}LinearRing/{*}coordinates"))
    most = 3 * settings.SIGEOF_MAX_POLYGON_VERTICES + 1
    areas.check_vertices(sum(1 for _number in islice(re.finditer(r"[^\s,]+", written), most)) / 3)
    return [
        shapely.Polygon(shell, rings(each, "innerBoundaryIs"))
        for each in root.iterfind(".//{*}Polygon")
        for shell in rings(each, "outerBoundaryIs")
    ], WGS84


def _zipped(content: bytes) -> Shapes:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {
            PurePosixPath(each.filename.lower()): each
            for each in archive.infolist()
            if "__MACOSX" not in each.filename
        }

        def member(name: PurePosixPath) -> bytes:
            if name not in members:
                raise ValueError(_("The ZIP lacks {name}.").format(name=name))
            with open_member(archive, members[name]) as stream:
                unpacked = stream.read(MAX_BYTES + 1)
            _check_size(len(unpacked))
            return unpacked

        layers = [name for name in members if name.suffix in (".shp", ".kml")]
        if len(layers) != 1:
            raise ValueError(_("The ZIP must hold exactly one Shapefile or KML file."))
        if layers[0].suffix == ".kml":
            return _kml(member(layers[0]))
        shp, shx, prj = (member(layers[0].with_suffix(each)) for each in (".shp", ".shx", ".prj"))
    return _shapefile(shp, shx), prj.decode("latin-1")


def _shapefile(shp: bytes, shx: bytes) -> list[Any]:
    import pyogrio.raw

    # With this start, whose zeros end any text, no other driver of GDAL takes the file.
    if not shp.startswith(SHAPEFILE_MAGIC):
        raise zipfile.BadZipFile
    areas.check_vertices(len(shp) / SHAPEFILE_BYTES_PER_VERTEX)
    with tempfile.TemporaryDirectory(dir=settings.SIGEOF_WORK_DIR) as folder:
        path = Path(folder, "outline.shp")
        path.write_bytes(shp)
        path.with_suffix(".shx").write_bytes(shx)
        return [each for each in shapely.from_wkb(pyogrio.raw.read(path)[2]) if each]
