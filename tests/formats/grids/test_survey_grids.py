import itertools
import struct

import numpy as np
import pytest
import rasterio

from formats import grids
from formats.errors import FormatError
from formats.source import Source
from tests.archive import load
from tests.formats.binary_files import DUMMIES, ERS, ERS_DATA, geosoft
from tests.formats.reading import read_with
from tests.shared_data import real_file

NODES = {
    (440000, 4470000): 10,
    (440100, 4470000): 10.5,
    (440200, 4470000): 11,
    (440000, 4470050): 12,
    (440200, 4470050): 13.5,
}


def written(folder, **files):
    for name, content in files.items():
        path = folder / name.replace("_", ".")
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / next(iter(files)).replace("_", ".")


@pytest.mark.parametrize("dtype", [*DUMMIES, "f4", "f8"])
def test_every_geosoft_sample_order_and_compression_gives_the_same_nodes(tmp_path, dtype):
    for order, compressed in itertools.product((1, -1), (False, True)):
        path = written(tmp_path, a_grd=geosoft(dtype, order, compressed) + bytes(40))
        assert read_with(grids, path).nodes() == NODES
        assert grids.read_grid(Source.of(path)).values[0, 2] == 13.5


@pytest.mark.parametrize("order", [1, -1])
def test_a_geosoft_grid_turns_anticlockwise_about_its_first_node(tmp_path, order):
    nodes = read_with(grids, written(tmp_path, a_grd=geosoft(order=order, rotation=30))).nodes()
    places = {value: np.subtract(place, (440000, 4470000)) for place, value in nodes.items()}
    assert [*places[11], *places[12]] == pytest.approx([173.205, 100, -25, 43.301], abs=1e-3)


def test_a_geosoft_grids_crs_is_its_own_and_not_its_ancestors(tmp_path):
    notes = '<lineage><projection wellknown_epsg="4326"/></lineage><georeference><projection {}/>'
    for stated in ('wellknown_epsg="23030"', 'name="ED50 / UTM zone 30N"'):
        path = written(tmp_path, a_grd=geosoft(), a_grd_xml=notes.format(stated), a_grd_gi=b"\0\1")
        table = read_with(grids, path).table
        assert (table.crs, len(table.companions), table.warnings) == ("EPSG:23030", 2, [])


@pytest.mark.parametrize("compressed", [False, True])
def test_a_cut_geosoft_grid_is_refused(tmp_path, compressed):
    with pytest.raises(FormatError, match="again"):
        read_with(grids, written(tmp_path, a_grd=geosoft(compressed=compressed)[:-3]))


@pytest.mark.parametrize(("offset", "number"), [(20, 1e-200), (28, 1e200), (36, 1e30)])
def test_cells_that_are_lost_in_their_coordinates_rounding_are_refused(tmp_path, offset, number):
    content = bytearray(geosoft(rotation=30))
    struct.pack_into("<d", content, offset, number)
    with pytest.raises(FormatError, match="origin or cell size"):
        grids.read_grid(Source.of(written(tmp_path, a_grd=content)))


def test_an_er_mapper_grid_is_registered_at_any_cell(tmp_path):
    found = read_with(grids, written(tmp_path, a_ers=ERS, a=ERS_DATA))
    assert (found.nodes(), found.table.crs) == (NODES, "EPSG:23030")


def test_bands_in_degrees_that_gdal_writes_are_read(tmp_path):
    values = np.arange(12, dtype="int16").reshape(2, 2, 3)
    place = {"crs": "EPSG:4326", "transform": rasterio.Affine(0.25, 0, -0.5, 0, -0.5, 40)}
    with rasterio.open(tmp_path / "a.ers", "w", "ERS", 3, 2, 2, dtype="int16", **place) as file:
        file.write(values)
    found = read_with(grids, tmp_path / "a.ers")
    assert (found.table.crs, found.nodes("band2")[-0.375, 39.25]) == ("EPSG:4326", 9)


def test_an_er_mapper_header_reaches_no_file_outside_its_folder(tmp_path):
    (inner := tmp_path / "delivery").mkdir()
    written(tmp_path, values=ERS_DATA)
    for name in ("../values", tmp_path / "values"):
        header = written(
            inner, a_ers=ERS.replace("\tDataType", f'\tDataFile = "{name}"\n\tDataType')
        )
        with pytest.raises(FormatError, match="Deliver it in the folder"):
            read_with(grids, header)
    written(inner, values=ERS_DATA)
    assert read_with(grids, header).nodes() == NODES


@pytest.mark.django_db
def test_a_folder_of_both_is_loaded_with_all_its_files(tmp_path):
    written(tmp_path, tmi_ers=ERS, tmi=ERS_DATA, mag_grd=geosoft(), mag_grd_gi=b"\0\1")
    dataset = load("mag-grids", tmp_path, epsg=23030, columns={"MAG": "value"})
    assert (dataset.row_count, dataset.files.count()) == (10, 4)


@pytest.mark.parametrize(
    ("name", "shape", "corner", "count", "span"),
    [
        ("TMI.GRD", (194, 234), (860260.718, 6187334.23), None, (-550.026, 1705.046)),
        ("om_float.grd", (49, 50), (0.5, 24.5), 1795, (-0.99287, 45.25926)),
        ("elevation.ers", (126, 199), (336562.5, 6163487.5), 20199, (88.062, 339.345)),
    ],
)
def test_real_grids(name, shape, corner, count, span):
    values, lattice, crs = grids.read_grid(Source.of(real_file(f"instruments/{name}")))
    assert (values.shape, lattice.transform[2::3]) == (shape, pytest.approx(corner, abs=1e-3))
    assert (np.nanmin(values), np.nanmax(values)) == pytest.approx(span, abs=6e-4)
    assert count in (None, np.isfinite(values).sum())
    assert crs == ("EPSG:28354" if name.endswith("ers") else None)
