import numpy as np
import pytest

from formats import grids
from formats.containers.unpacking import gather, unpack
from formats.errors import FormatError
from tests.formats.grids.samples import ESRI, NODES, SURFER, TRANSFORM, gxf
from tests.formats.reading import nodes_by_gdal, read_with, saved
from tests.shared_data import real_file

TURNED = {"POINTS": 2, "ROWS": 3, "PTSEPARATION": 20, "RWSEPARATION": 10}


def read(tmp_path, content, encoding="utf-8"):
    return read_with(grids, saved(tmp_path / "g.txt", content, encoding))


@pytest.mark.parametrize(
    "content",
    [
        ESRI,
        ESRI.upper().replace(".", ","),
        ESRI.replace("xllcorner 95", "xllcenter 100").replace("yllcorner 190", "yllcenter 200"),
        ESRI.replace("-9999", "nan"),
        ESRI.replace("-9999", "NA"),
        ESRI.replace("-9999", "-1.#INF"),
        ESRI.replace("-9999", "-1.79769313486232e+308"),
        ESRI.replace("NODATA_value -9999\n", ""),
        ESRI.replace("value -9999", "value -9999.900390625").replace("2 -9999", "2 -9999.9"),
        ESRI.replace("2 -9999", "2 -3.4028235e38"),
        SURFER,
        SURFER.replace(".", ","),
        SURFER.replace("1.70141e+038", "1.7e38").replace("DSAA", "DSAA  Bouguer 2.67"),
        gxf("4.0E+00-5.0E+00 6.25\n1.5 2 -1e32"),
        gxf("1.5 2 -99 4 -5 6.25", SENSE=-2).replace("SENSE\n", "SENSE ").replace("S\n", "S "),
        gxf(),
        gxf("6 -12 10.5 1 2 -99", TRANSFORM="0.5 1"),
        gxf("4 1.5 -5 2 6.25 -99", SENSE=-1, **TURNED),
        gxf("1.5 4 2 -5 -99 6.25", SENSE=2, **TURNED),
        gxf("1.5 2 -99 4 -5 6.25", SENSE=-2),
        gxf("-99 2 1.5 6.25 -5 4", SENSE=3),
        gxf("-99 6.25 2 -5 1.5 4", SENSE=-3, **TURNED),
        gxf("6.25 -99 -5 2 4 1.5", SENSE=4, **TURNED),
        gxf("6.25 -5 4 -99 2 1.5", SENSE=-4),
    ],
)
@pytest.mark.parametrize(("encoding", "end"), [("utf-8", "\n"), ("utf-16", "\r\n")])
def test_every_spelling_gives_the_same_nodes(tmp_path, content, encoding, end):
    result = read(tmp_path, content.replace("\n", end), encoding)
    assert result.nodes() == NODES
    assert (result.table.lattice.transform, result.table.crs) == (TRANSFORM, None)
    whole = grids.assemble(result.table, "value").values
    np.testing.assert_array_equal(whole, [[1.5, 2, np.nan], [4, -5, 6.25]])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (ESRI.replace(" 6.25", ""), "has 5 values"),
        (ESRI + "7\n", "more values"),
        (ESRI.replace("-5", "-5x"), "line 9, value '-5x'"),
        (ESRI.replace("dx 10", "dx 0"), "above zero"),
        (ESRI.replace("xllcorner 95\n", ""), "lacks xllcorner"),
        (ESRI.replace("ncols 3", "ncols 3000000000"), "limit"),
        (SURFER.replace("3 2", "3000 2000"), "too short"),
        (gxf(SENSE=5), "#SENSE"),
        (gxf("%%%", GTYPE=2), "compressed"),
    ],
)
def test_refusals(tmp_path, content, message):
    with pytest.raises(FormatError, match=message):
        read(tmp_path, content)


@pytest.mark.parametrize("content", [ESRI, SURFER, gxf()])
def test_a_grid_that_stops_inside_a_number_is_pointed_out(tmp_path, content):
    assert not read(tmp_path, content).table.warnings
    assert "cut off" in read(tmp_path, content[:-2]).table.warnings[0]


def test_a_rotated_gxf_turns_anticlockwise_about_its_origin(tmp_path):
    result = read(tmp_path, gxf(ROTATION=30))
    places = {value: point for point, value in result.nodes().items()}
    assert places[4] == (100, 200)
    assert places[6.25] == pytest.approx((117.320508, 210))
    assert places[1.5] == pytest.approx((90, 217.320508))
    whole = grids.assemble(result.table, "value").values
    np.testing.assert_array_equal(whole, [[4, -5, 6.25], [1.5, 2, np.nan]])


def test_a_compressed_gxf_agrees_with_gdal(tmp_path):
    # In base 90 from "%": 1 and 92, a blank, then three times 180.
    content = gxf("%&&'!!\n\"\"%('%", GTYPE=2, TRANSFORM="0.5 -10")
    nodes = read_with(grids, saved(tmp_path / "g.gxf", content)).nodes()
    assert nodes == {(100, 200): -9.5, (110, 200): 36} | {(x, 220): 80 for x in (100, 110, 120)}
    assert nodes.items() <= nodes_by_gdal(tmp_path / "g.gxf").items()


def test_gxf_lengths_in_kilometres_become_the_metres_of_its_crs(tmp_path):
    projection = '"ED50 / UTM zone 30N"\nED50,6378388,0.08199188998,0\n'
    projection += '"Transverse Mercator",0,-3,0.9996,500000,0'
    result = read(tmp_path, gxf(UNIT_LENGTH="km,1000", MAP_PROJECTION=projection))
    assert (result.table.crs, result.nodes()[100_000, 200_000]) == ("EPSG:23030", 4)


@pytest.mark.parametrize("earth", ["", "\nED50,6378388,0.08199188998,0"])
def test_a_gxf_projection_without_its_method_goes_by_its_name(tmp_path, earth):
    result = read(tmp_path, gxf(MAP_PROJECTION=f'"ED50 / UTM zone 30N"{earth}'))
    assert result.table.crs == "EPSG:23030"


def test_real_gxf(tmp_path):
    (source,) = unpack(gather([real_file("airborne/brtpgrd.gxf.gz")]), tmp_path)
    result = read_with(grids, source)
    assert (result.table.lattice.width, result.table.lattice.height) == (629, 707)
    assert (len(result.lines), result.table.crs) == (252_758, "EPSG:26713")
    assert result.span("value") == pytest.approx((-758.810, 301.310), abs=5e-4)
    assert result.numbers("value").mean() == pytest.approx(-417.534, abs=5e-4)
    assert result.nodes()[456500, 4136250] == pytest.approx(-416.351, abs=5e-4)
