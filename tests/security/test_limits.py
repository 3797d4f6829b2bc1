"""Small inputs that ask for much: each is refused, with its reason, within the caps."""

import bz2
import gzip
import io
import json
import runpy
import struct
import tarfile
import zipfile
import zlib
from functools import cache

import h5py
import numpy as np
import pyarrow as pa
import pytest
import rasterio
import shapely

import sigeof.settings
from formats.containers.unpacking import unpack
from formats.detect import read_tables
from formats.errors import FormatError
from formats.grids.whole import assemble
from formats.limits import Limits
from formats.scans.image import read_pages
from formats.source import ReadOptions, Source
from formats.tables import excel
from formats.vector.features import points_from_wkb
from tests.formats.containers.test_unpacking import zipped
from tests.formats.table_files import saved
from tests.security.caps import capped

COUNT, OUTLINE = "/api/v1/themes/gravity/count/", "/map/outline/"
DEEP = 100_000


def refusal(work):
    outcome = capped(work)
    assert isinstance(outcome, FormatError), outcome
    return str(outcome)


def misdeclared(name, content, **declared):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr(name, content)
        for field, value in declared.items():
            setattr(archive.infolist()[0], field, value)
    return stream.getvalue()


@cache
def bzip2_bomb():
    """2 GB of zeros in 2 KB: one block, over and over."""
    bits = "".join(f"{byte:08b}" for byte in bz2.compress(bytes(10_000_000)))
    bits = bits[:32] + 200 * bits[32 : bits.rindex(f"{0x177245385090:048b}")]
    return int(bits, 2).to_bytes(len(bits) // 8)


def zipped_bomb(name, size_bytes):
    return misdeclared(name, bzip2_bomb(), compress_type=zipfile.ZIP_BZIP2, file_size=size_bytes)


def nested(depth):
    return zipped({"a.zip": nested(depth - 1)}) if depth else b"x"


def tar_entry(kind, size_bytes=0):
    entry = tarfile.TarInfo("a")
    entry.type, entry.size = kind, size_bytes
    return entry.tobuf(tarfile.GNU_FORMAT)


LOW = {"unpacked_bytes": 20_000_000, "members": 1000}
ARCHIVES = {
    "declared size": (lambda: misdeclared("a", b"x", file_size=65 * 10**9), {}, "unpacked bytes"),
    "declared tar size": (lambda: tar_entry(tarfile.REGTYPE, 65 * 10**9), {}, "unpacked bytes"),
    "gzip bomb": (lambda: gzip.compress(bytes(10**6)) * 2000, LOW, "unpacked bytes"),
    "bzip2 bomb": (bzip2_bomb, LOW, "unpacked bytes"),
    "understated bomb": (lambda: zipped_bomb("a", 1000), {}, "damaged"),
    "files": (lambda: zipped(dict.fromkeys(map(str, range(1001)), b"")), LOW, "1000 files"),
    "folders": (lambda: tar_entry(tarfile.DIRTYPE) * 1001, LOW, "1000 files"),
    "long name": (lambda: tar_entry(tarfile.GNUTYPE_LONGNAME, 10**12), {}, "damaged"),
    "nesting": (lambda: nested(9), {}, "8 levels of nesting"),
}


@pytest.mark.parametrize(("make", "limits", "reason"), ARCHIVES.values(), ids=ARCHIVES)
def test_an_archive(tmp_path, monkeypatch, make, limits, reason):
    monkeypatch.setattr("formats.limits._limits", Limits(**limits))
    source, work = saved(tmp_path, make(), "upload"), tmp_path / "work"
    assert reason in refusal(lambda: unpack([source], work))
    assert sum(each.stat().st_size for each in work.rglob("*")) < 21_000_000


def test_a_bomb_in_the_place_of_a_workbooks_type(tmp_path):
    source = saved(tmp_path, zipped_bomb("mimetype", 10**9), "a.ods")
    assert capped(lambda: excel.recognises(source)) is False


@pytest.mark.parametrize("method", [zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_the_rarer_compressions_still_give_every_byte(tmp_path, method):
    content = np.random.default_rng(0).bytes(150_000) + bytes(2_000_000)
    with zipfile.ZipFile(tmp_path / "a.zip", "w", method) as archive:
        archive.writestr("a", content)
        archive.writestr("empty", b"")
    files = unpack([Source.of(tmp_path / "a.zip")], tmp_path / "work")
    assert [each.path.read_bytes() for each in files] == [content, b""]


def hollow_tiff(path, side, dtype="float32"):
    layout = {"tiled": True, "sparse_ok": True, "compress": "deflate", "nodata": 0}
    transform = rasterio.Affine(1, 0, 0, 0, -1, side)
    rasterio.open(path, "w", "GTiff", side, side, 1, None, transform, dtype, **layout).close()


def hollow_png(path, side):
    def chunk(data):
        return struct.pack(">I", len(data) - 4) + data + struct.pack(">I", zlib.crc32(data))

    header = chunk(b"IHDR" + struct.pack(">IIB4x", side, side, 8))
    path.write_bytes(b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT" + zlib.compress(bytes(99))))


def hollow_netcdf(path, side):
    with h5py.File(path, "w") as file:
        values = file.create_dataset("z", (side, side), "f4", chunks=(100, 100))
        for dimension, name in zip(values.dims, "yx", strict=True):
            file.create_dataset(name, data=np.arange(side)).make_scale(name)
            dimension.attach_scale(file[name])


def text_grid(template):
    return lambda path, side: path.write_text(template.format(side))


@pytest.mark.parametrize("write", [hollow_png, lambda *given: hollow_tiff(*given, "uint8")])
def test_image_pixels(tmp_path, write):
    write(tmp_path / "a", 45_000)
    assert "2000 megapixels" in refusal(lambda: read_pages(Source.of(tmp_path / "a")))


GRIDS = {
    "geotiff": hollow_tiff,
    "netcdf": hollow_netcdf,
    "esri": text_grid("ncols {0}\nnrows {0}\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n"),
    "surfer": text_grid("DSAA\n{0} {0}\n0 1\n0 1\n0 1\n1 2\n"),
    "gxf": text_grid("#POINTS\n{0}\n#ROWS\n{0}\n#GRID\n1 2\n"),
}


@pytest.mark.parametrize("write", GRIDS.values(), ids=GRIDS)
def test_grid_cells(tmp_path, write):
    write(tmp_path / "a", 22_400)
    assert "500000000" in refusal(lambda: read_tables(Source.of(tmp_path / "a"), ReadOptions()))


def test_grid_cells_in_memory(tmp_path):
    hollow_tiff(tmp_path / "a", 10_001)
    (table,) = read_tables(Source.of(tmp_path / "a"), ReadOptions())
    assert "100000000 cells" in refusal(lambda: assemble(table, table.columns[0].name))


def test_collections_nested_in_a_layers_geometry():
    point = struct.pack("<BI2d", 1, 1, 3, 4)
    cells = pa.array([struct.pack("<BII", 1, 7, 1) * DEEP + point, point, None])
    points = capped(lambda: points_from_wkb(cells.to_numpy(zero_copy_only=False)))
    assert list(points.faults) == [0]
    assert "GeometryCollection" in points.faults[0]
    assert points.xyz[1, :2].tolist() == [3, 4]


def circle(vertices, spikes=0):
    angles = np.linspace(0, 2 * np.pi, vertices - 1, endpoint=False)
    radii = 1 - spikes * (np.arange(len(angles)) % 2)
    return shapely.Polygon(np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])).wkt


def lattice(bars):
    starts = np.arange(bars) / bars
    ends = starts + 0.5 / bars
    return shapely.MultiPolygon(
        [*shapely.box(starts, 0, ends, 1), *shapely.box(0, starts, 1, ends)]
    )


POLYGONS = {
    "vertices": (lambda: circle(50_001), "50000 vertices"),
    "crossings": (lambda: lattice(2000).wkt, "tangled"),
    "spikes": (lambda: circle(50_000, spikes=0.99), "tangled"),
    "deep WKT": (lambda: "GEOMETRYCOLLECTION(" * DEEP + "POINT(1 1)" + ")" * DEEP, "WKT"),
    "deep GeoJSON": (
        lambda: '{"type":"GeometryCollection","geometries":[' * (DEEP // 4) + "]}" * (DEEP // 4),
        "GeoJSON",
    ),
}
ENTITIES = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
RING = """<kml><Polygon><outerBoundaryIs><LinearRing>
<coordinates>{}</coordinates></LinearRing></outerBoundaryIs></Polygon></kml>"""
OUTLINES = POLYGONS | {
    "points": (lambda: f"MULTIPOINT({'0 0,' * 2_500_000}0 0)", "50000 vertices"),
    "JSON points": (lambda: f'{{"coordinates":[{"[0,0]," * 1_700_000}0]}}', "50000 vertices"),
    "KML points": (lambda: RING.format("0,0 " * 2_500_000), "50000 vertices"),
    "KML tags": (lambda: f"<kml>{'<a/>' * 2_500_000}</kml>", "50000 vertices"),
    "KML blanks": (lambda: RING.format(" " * 9_000_000), "polygons"),
    "KML depth": (
        lambda: "<Polygon><outerBoundaryIs>" * 50_000 + "</outerBoundaryIs></Polygon>" * 50_000,
        "polygons",
    ),
    "CRS name": (lambda: json.dumps({"crs": "EPSG" * 10**6}), "not known"),
    "bytes": (lambda: " " * 11_000_000, "10 MB"),
    "bomb": (lambda: zipped_bomb("a.kml", 2 * 10**9), "10 MB"),
    "entities": (lambda: f'<!DOCTYPE kml [<!ENTITY e0 "x">{ENTITIES}]><kml>&e10;</kml>', "KML"),
}


@pytest.fixture
def answer(client, db):
    client.get(COUNT)  # so that the capped process has nothing left to import

    def post(url, body):
        response = client.post(url, body, "application/json")
        return response.status_code, response.content.decode()

    return lambda url, body: capped(lambda: post(url, body))


@pytest.mark.parametrize(("make", "reason"), POLYGONS.values(), ids=POLYGONS)
def test_a_visitors_polygon(answer, make, reason):
    status, text = answer(COUNT, json.dumps({"polygon": make()}))
    assert (status, reason in text) == (400, True), text[:300]


@pytest.mark.parametrize(("make", "reason"), OUTLINES.values(), ids=OUTLINES)
def test_a_visitors_outline_file(answer, make, reason):
    status, text = answer(OUTLINE, make())
    assert (status, reason in text) == (400, True), text[:300]


@pytest.mark.parametrize("make", [lambda: circle(50_000), lambda: lattice(20).wkt])
def test_polygons_within_the_limits_are_taken(answer, make):
    assert answer(COUNT, json.dumps({"polygon": make()}))[0] == 200


def test_the_environment_sets_each_limit_on_files(monkeypatch):
    names = ("UNPACKED_MB", "ARCHIVE_MEMBERS", "ARCHIVE_NESTING", "IMAGE_MEGAPIXELS", "GRID_CELLS")
    for value, name in enumerate((*names, "GRID_CELLS_IN_MEMORY"), 1):
        monkeypatch.setenv(f"SIGEOF_MAX_{name}", str(value))
    limits = runpy.run_path(sigeof.settings.__file__)
    assert limits["SIGEOF_FILE_LIMITS"] == Limits(1_000_000, 2, 3, 4_000_000, 5, 6)
