"""An upload that names something outside itself reaches neither that file nor that address."""

import io
import json
import os
import re
import stat
import tarfile
import zipfile
from contextlib import suppress

import h5py
import numpy as np
import pyogrio.raw
import pytest
import rasterio
import shapely
from pyproj import CRS

from geodesy import Geodesy, GeodesyError
from ingest.report import RefusedError
from tests.archive import run_ingest
from tests.formats.containers.test_unpacking import tarred, zipped
from tests.geodesy.ntv2 import write_ntv2
from tests.security.outside import watched

pytestmark = pytest.mark.django_db

STATIONS = b"lon,lat,A1\n-3.7,40.4,1\n-3.6,40.5,2\n"
LINE = {"a.csv": b"LINE,SP,LON,LAT\na,1,-3.7,40.4\na,2,-3.69,40.4\n"}
SQUARE = shapely.box(-3.7, 40.4, -3.6, 40.5)


@pytest.fixture(scope="module")
def _outside(tmp_path_factory):
    path = tmp_path_factory.mktemp("outside") / "kept.gsb"
    write_ntv2(path)  # which GDAL and PROJ can both open
    with watched(path) as outside:
        yield outside


@pytest.fixture
def outside(_outside, monkeypatch):
    for name in [each for each in os.environ if each.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    _outside.reached()
    return _outside


@pytest.fixture(params=["file", "listener"])
def target(request, outside):
    return str(outside.path) if request.param == "file" else outside.url


def for_gdal(target):
    return f"/vsicurl/{target}" if target.startswith("http") else target


def raster_vrt(target):
    source = f"<SimpleSource><SourceFilename>{for_gdal(target)}</SourceFilename></SimpleSource>"
    band = f'<VRTRasterBand dataType="Float32" band="1">{source}</VRTRasterBand>'
    return f'<VRTDataset rasterXSize="2" rasterYSize="2">{band}</VRTDataset>'.encode()


def layer_vrt(target):
    layer = f'<OGRVRTLayer name="a"><SrcDataSource>{for_gdal(target)}</SrcDataSource></OGRVRTLayer>'
    return f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>".encode()


def tiff(target, dtype):
    place = ("EPSG:4326", rasterio.Affine(0.01, 0, -3.7, 0, -0.01, 40.4))
    with rasterio.MemoryFile() as file:
        with file.open("GTiff", 2, 2, 1, *place, dtype) as raster:
            raster.write(np.ones((1, 2, 2), dtype))
            raster.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=for_gdal(target))
        return file.read()


def tiff_declaring(system):
    """GDAL reads WKT from the citation that ArcGIS writes."""
    crs = CRS("+proj=moll +ellps=intl").to_wkt().replace("unknown", "x" * 600, 1)
    place = (crs, rasterio.Affine(1, 0, 0, 0, -1, 9))
    with rasterio.MemoryFile() as file:
        file.open("GTiff", 2, 2, 1, *place, "uint8", geotiff_keys_flavor="ESRI_PE").close()
        content = file.read()
    written = re.search(rb"(?<=ESRI PE String = )[^|]+", content)[0]
    return content.replace(written, system.encode().ljust(len(written))[: len(written)])


def netcdf(target):
    with h5py.File(stream := io.BytesIO(), "w") as file:
        file["x"] = h5py.ExternalLink(target, "/x")
        file["y"] = h5py.SoftLink("/x")
        file.create_dataset("z", (2, 2), "f4", external=[(target, 0, 16)])
    return stream.getvalue()


def shapefile(folder, shape):
    options = {"geometry_type": shape.geom_type, "crs": "EPSG:4326"}
    pyogrio.raw.write(folder / "a.shp", np.array([shape.wkb]), [np.ones(1)], ["A1"], **options)
    return {each.name: each.read_bytes() for each in folder.glob("a.*")}


def systems(target):
    """Each way in which a definition can have PROJ open a file."""
    own = (
        'GEOGCS["a",DATUM["b",SPHEROID["c",6378200,298]{}],PRIMEM["d",0],UNIT["degree",0.0174533]]'
    )
    shifted = own.format(f',EXTENSION["PROJ4_GRIDS","{target}"]')
    projected = f'PROJCS["e",{own.format("")},PROJECTION["custom_proj4"],UNIT["metre",1],{{}}]'
    as_json = CRS(own.format(',EXTENSION["PROJ4_GRIDS","NAME"]')).to_json()
    return [
        target,
        f"+init={target}:1",
        f"+proj=longlat +ellps=bessel +nadgrids={target}",
        f"+proj=tinshift +file={target}",
        shifted,
        as_json.replace("NAME", target.replace("/", r"\u002f")),
        projected.format(f'EXTENSION["PROJ4","+proj=merc +init={target}:1"]'),
        projected.format(f'EXTENSION["PROJ4","+proj=hgridshift +grids={target}"]'),
    ]


def ingest(folder, slug, content, **options):
    """The number of records that it would give."""
    (folder / "upload").write_bytes(content)
    try:
        return run_ingest(slug, folder / "upload", dry_run=True, **options).count
    except RefusedError:
        return 0


def test_the_watch_sees_an_unguarded_reader(outside, target, tmp_path):
    (tmp_path / "a.vrt").write_bytes(raster_vrt(target))
    with suppress(rasterio.errors.RasterioError), rasterio.open(tmp_path / "a.vrt") as raster:
        raster.read()
    assert outside.reached() == {"listener" if target == outside.url else "file"}


@pytest.mark.parametrize("pack", [zipped, tarred])
@pytest.mark.parametrize("start", ["", "../" * 20, "..\\" * 20])
def test_a_members_path_leads_nowhere(outside, tmp_path, pack, start):
    assert ingest(tmp_path, "gravity", pack({f"{start}{outside.path}.csv": STATIONS})) == 2
    assert outside.reached() == set()


def test_links_in_an_archive_are_passed_over(outside, tmp_path):
    with zipfile.ZipFile(as_zip := io.BytesIO(), "w") as archive:
        for name, place in (("a.csv", outside.path), ("folder", outside.path.parent)):
            link = zipfile.ZipInfo(name)
            link.external_attr = (stat.S_IFLNK | 0o777) << 16
            archive.writestr(link, str(place))
        archive.writestr("folder/b.csv", STATIONS)
    with tarfile.open(fileobj=(as_tar := io.BytesIO()), mode="w") as archive:
        for kind in (tarfile.SYMTYPE, tarfile.LNKTYPE):
            link = tarfile.TarInfo("a.csv")
            link.type, link.linkname = kind, str(outside.path)
            archive.addfile(link)
    assert ingest(tmp_path, "gravity", as_zip.getvalue()) == 2
    assert ingest(tmp_path, "gravity", as_tar.getvalue()) == 0
    assert outside.reached() == set()


def test_a_virtual_file_is_refused_under_any_name(outside, target, tmp_path):
    parts = shapefile(tmp_path, SQUARE.centroid)
    for slug, files in (
        ("mag-grids", {"a.vrt": raster_vrt(target)}),
        ("mag-grids", {"a.tif": b"II*\0" + raster_vrt(target)}),
        ("mag-grids", {"a.nc": netcdf(target)}),
        ("seismic-lines", {"a.png": b"\x89PNG\r\n" + raster_vrt(target)}),
        ("gravity", {"a.gpkg": layer_vrt(target)}),
        ("gravity", parts | {"a.shp": parts["a.shp"][:100] + layer_vrt(target)}),
    ):
        assert (ingest(tmp_path, slug, zipped(files)), outside.reached()) == (0, set()), files


def test_what_a_sound_file_points_to_is_not_followed(outside, target, tmp_path):
    beside = {f"a.tif.{each}": raster_vrt(target) for each in ("ovr", "msk")}
    grid = {"a.tif": tiff(target, "float32")}
    feature = {"type": "Feature", "properties": {"A1": 1}}
    feature["geometry"] = shapely.geometry.mapping(SQUARE.centroid)
    layer = {"type": "FeatureCollection", "features": [feature]}
    layer["crs"] = {"type": "link", "properties": {"href": target}}
    for slug, files, count, columns in (
        ("mag-grids", grid | beside, 4, {"MAG": "value"}),
        ("seismic-lines", LINE | beside | {"a.tif": tiff(target, "uint8")}, 1, {}),
        ("gravity", {"a.geojson": json.dumps(layer)}, 1, {}),
    ):
        found = ingest(
            tmp_path, slug, zipped(files), epsg=4326, columns=columns, skip_bad_rows=True
        )
        assert (found, outside.reached()) == (count, set()), slug


def test_a_coordinate_system_opens_no_file(outside, target, tmp_path, client):
    point, square = shapefile(tmp_path, SQUARE.centroid), shapefile(tmp_path, SQUARE)
    reached = {}
    for system in systems(target):
        ingest(tmp_path, "gravity", zipped(point | {"a.prj": system}))
        reached["ingest", system] = outside.reached()
        for slug in ("mag-grids", "seismic-lines"):
            ingest(tmp_path, slug, zipped(LINE | {"a.tif": tiff_declaring(system)}), epsg=4326)
            reached[slug, system] = outside.reached()
        response = client.post("/map/outline/", zipped(square | {"a.prj": system}), "a/b")
        reached["outline", system] = outside.reached()
        assert response.status_code in (200, 400)
    assert not [f"{door} {system[-70:]}" for (door, system), each in reached.items() if each]


def test_a_shift_grid_named_without_a_path_does_not_hide_the_datum():
    ed50 = (
        CRS(4230)
        .to_wkt("WKT1_GDAL")
        .replace("]],AUTH", ']],EXTENSION["PROJ4_GRIDS","a.gsb"],AUTH', 1)
    )
    assert "a.gsb" in ed50
    assert Geodesy().to_wgs84([-3.7], [40.4], ed50).operations[0].name == "EPSG:1632"
    with pytest.raises(GeodesyError, match="names a file"):
        Geodesy().to_wgs84([-3.7], [40.4], "+proj=longlat +ellps=bessel +nadgrids=./a.gsb")


def test_an_outline_follows_no_entity_and_no_virtual_layer(outside, target, tmp_path, client):
    parts = shapefile(tmp_path, SQUARE)
    for content in (
        f'<!DOCTYPE kml [<!ENTITY a SYSTEM "{target}">]><kml>&a;</kml>',
        f"<kml><NetworkLink><Link><href>{target}</href></Link></NetworkLink></kml>",
        zipped(parts | {"a.shp": layer_vrt(target)}),
        zipped(parts | {"a.shp": parts["a.shp"][:4] + layer_vrt(target)}),
    ):
        assert client.post("/map/outline/", content, "a/b").status_code == 400
    assert outside.reached() == set()
