"""Whatever is done to a file, its reader gives rows or a FormatError."""

import json
import struct

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from formats.detect import read_tables
from formats.errors import FormatError
from formats.source import ReadOptions, Source
from tests.formats.grids.samples import ESRI, SURFER, gxf
from tests.formats.reading import gdal, saved
from tests.formats.tables.test_gdf2 import DEFINITION, FIXED, ZONE_30
from tests.formats.tables.test_geosoft_xyz import EXPORT

PROJECTION = 'x\nED50,6378388,0.08199188998,0\n"Transverse Mercator",0,-3,0.9996,500000,0'
TEXTS = {
    "a.dat": FIXED,
    "a.dfn": DEFINITION,
    "a.met": ZONE_30,
    "b.xyz": EXPORT,
    "c.asc": ESRI,
    "d.grd": SURFER,
    "e.gxf": gxf(MAP_PROJECTION=PROJECTION, UNIT_LENGTH="m,1", ROTATION=10),
    "f.gxf": gxf("%&&'!!\n\"\"%('%", GTYPE=2, TRANSFORM="0.5 -10"),
}
RASTERS = {"g.tif": "GTiff", "h.grd": "GSBG", "i.grd": "GS7BG", "j.nc": "netCDF"}
LAYERS = ("k.shp", "l.gpkg", "m.geojson")
OPENED_THROUGH = {"a.met": "a.dat", "k.shx": "k.shp", "k.dbf": "k.shp", "k.prj": "k.shp"}
PIECES = [b"", b"-", b"0", b"\n", b" ", b",", b'"', b"1e999", b"9" * 12, b"\xff\xff\xff\x7f"]
EDITS = st.tuples(
    st.integers(0, 9999), st.sampled_from(PIECES) | st.binary(max_size=4), st.booleans()
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("damaged")
    for name, text in TEXTS.items():
        saved(folder / name, text)
    for name, driver in RASTERS.items():
        gdal(
            "gdal_translate", "-of", driver, "-a_srs", "EPSG:25830", folder / "c.asc", folder / name
        )
    points = saved(folder / "points.csv", 'WKT,N\n"POINT (1 2)",ñ\n"POINT (3 4)",5\n')
    for name in LAYERS:
        gdal("ogr2ogr", folder / name, points, "-a_srs", "EPSG:25830")
    geo = json.dumps({"primary_column": "g", "columns": {"g": {"encoding": "WKB"}}})
    cells = {"n": ["a"], "g": [struct.pack("<BI2d", 1, 1, 1, 2)]}
    pq.write_table(pa.table(cells, metadata={"geo": geo}), folder / "n.parquet")
    return folder


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", sorted({*TEXTS, *RASTERS, *LAYERS, *OPENED_THROUGH, "n.parquet"}))
@settings(max_examples=20, derandomize=True, deadline=None, database=None)
@given(edits=st.lists(EDITS, min_size=1, max_size=3))
def test_a_damaged_file_gives_rows_or_a_refusal(folder, name, edits):
    original = (folder / name).read_bytes()
    content = bytearray(original)
    for place, piece, overwrites in edits:
        start = place * len(content) // 10_000
        content[start : start + (len(piece) if overwrites else 1)] = piece
    (folder / name).write_bytes(content)
    refusal = None
    try:
        for table in read_tables(Source.of(folder / OPENED_THROUGH.get(name, name)), ReadOptions()):
            for batch in table.batches():
                assert list(batch.cells) == [column.name for column in table.columns]
                assert all(len(cells) == len(batch) for cells in batch.cells.values())
    except FormatError as error:
        refusal = error
    finally:
        (folder / name).write_bytes(original)
    assert refusal is None or all(problem.file for problem in refusal.problems)
