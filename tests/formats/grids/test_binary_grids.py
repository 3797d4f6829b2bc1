import h5py
import numpy as np
import pytest
from scipy.io import netcdf_file
from scipy.ndimage import map_coordinates

from formats import grids
from formats.errors import FormatError
from formats.source import ReadOptions, Source
from tests.formats.grids.samples import ESRI, NODES, TRANSFORM
from tests.formats.reading import gdal, read_with, saved
from tests.shared_data import real_file

KINDS = {
    "geotiff": ("-of", "GTiff"),
    "pixel is point": ("-of", "GTiff", "-mo", "AREA_OR_POINT=Point", "-co", "COMPRESS=LZW"),
    "surfer ascii": ("-of", "GSAG"),
    "surfer 6": ("-of", "GSBG"),
    "surfer 7": ("-of", "GS7BG"),
    "netcdf 3": ("-of", "netCDF"),
    "netcdf 4": ("-of", "netCDF", "-co", "FORMAT=NC4", "-co", "WRITE_BOTTOMUP=NO"),
}


def translated(tmp_path, *options):
    gdal("gdal_translate", "-q", *options, saved(tmp_path / "in.asc", ESRI), tmp_path / "g.grd")
    return tmp_path / "g.grd"


def classic(path, axes, values, **attributes):
    with netcdf_file(path, "w") as file:
        for name, nodes in axes.items():
            file.createDimension(name, len(nodes))
            file.createVariable(name, "d", (name,))[:] = nodes
        variable = file.createVariable("z", "h", tuple(axes))
        variable[:] = values
        for key, value in attributes.items():
            setattr(variable, key, value)
    return path


@pytest.mark.parametrize("kind", KINDS)
def test_grids_written_by_gdal(tmp_path, kind):
    path = translated(tmp_path, *KINDS[kind], "-a_srs", "EPSG:25830")
    result = read_with(grids, path)
    assert result.nodes(result.table.columns[0].name) == NODES
    values, lattice, crs = grids.read_grid(Source.of(path))
    assert lattice.transform == TRANSFORM
    assert crs == (None if "surfer" in kind else "EPSG:25830")
    assert values.dtype == (np.float64 if kind in ("surfer ascii", "surfer 7") else np.float32)
    np.testing.assert_array_equal(values, [[1.5, 2, np.nan], [4, -5, 6.25]])
    path.write_bytes(path.read_bytes().rstrip()[:-14])
    with pytest.raises(FormatError):
        read_with(grids, path)


@pytest.mark.parametrize("kind", ["geotiff", "netcdf 3"])
def test_scale_and_offset_are_applied_and_no_crs_is_assumed(tmp_path, kind):
    path = translated(tmp_path, *KINDS[kind], "-a_scale", 2, "-a_offset", 40_000)
    grid = grids.read_grid(Source.of(path))
    np.testing.assert_array_equal(grid.values - 40_000, [[3, 4, np.nan], [8, -10, 12.5]])
    assert grid.crs is None


def test_several_bands_are_columns_and_one_must_be_chosen_whole(tmp_path):
    path = translated(tmp_path, *KINDS["geotiff"], "-b", 1, "-b", 1)
    assert list(read_with(grids, path).cells) == ["band1", "band2"]
    with pytest.raises(FormatError, match=r"band1, band2.*--layer"):
        grids.read_grid(Source.of(path))
    assert grids.read_grid(Source.of(path), ReadOptions(layer="band2")).values[0, 0] == 1.5


def test_a_plain_tiff_is_placed_by_its_world_file_alone(tmp_path):
    options = ("-co", "PROFILE=BASELINE", "-co", "TFW=YES", "-a_srs", "EPSG:25830")
    path = translated(tmp_path, *KINDS["geotiff"], *options)
    result = read_with(grids, path)
    assert NODES.items() <= result.nodes().items()
    assert result.table.crs is None
    assert "aux.xml is not read" in result.table.warnings[0]
    (tmp_path / "g.tfw").unlink()
    with pytest.raises(FormatError, match="no georeferencing"):
        read_with(grids, path)


def test_a_coloured_picture_is_refused(tmp_path):
    bands = ("-b", 1) * 3
    path = translated(tmp_path, *KINDS["geotiff"], *bands, "-ot", "Byte", "-co", "PHOTOMETRIC=RGB")
    with pytest.raises(FormatError, match="picture"):
        read_with(grids, path)


def test_a_virtual_raster_is_not_recognised(tmp_path):
    assert not grids.recognises(Source.of(translated(tmp_path, "-of", "VRT")))


@pytest.mark.parametrize(("side", "message"), [(40_000, "outside the limit"), (15_000, "whole")])
def test_the_size_is_checked_before_anything_is_allocated(tmp_path, side, message):
    options = ("-co", "SPARSE_OK=YES", "-a_nodata", 0, "-a_ullr", 0, 9, 9, 0)
    gdal("gdal_create", "-outsize", side, side, *options, tmp_path / "g.tif")
    with pytest.raises(FormatError, match=message):
        grids.read_grid(Source.of(tmp_path / "g.tif"))


def test_netcdf_with_x_as_its_first_axis(tmp_path):
    axes = {"lon": [1, 2, 3], "lat": [40, 41]}
    path = classic(tmp_path / "g", axes, [[1, 2], [3, 4], [5, -1]], missing_value=-1)
    nodes = read_with(grids, path).nodes("z")
    assert nodes == {(1, 40): 1, (1, 41): 2, (2, 40): 3, (2, 41): 4, (3, 40): 5}


@pytest.mark.parametrize(
    ("axes", "message"),
    [({"y": [0, 1], "x": [0, 1, 3]}, "evenly"), ({"time": [0, 1], "depth": [0, 1]}, "x and y")],
)
def test_netcdf_that_is_no_regular_map_is_refused(tmp_path, axes, message):
    with pytest.raises(FormatError, match=message):
        read_with(grids, classic(tmp_path / "g", axes, 1))


def test_netcdf_values_stored_in_another_file_are_not_read(tmp_path):
    (tmp_path / "other").write_bytes(bytes(4))
    with h5py.File(tmp_path / "g.nc", "w") as file:
        z = file.create_dataset("z", (2, 2), "u1", external=[(tmp_path / "other", 0, 4)])
        for n, name in enumerate("yx"):
            file.create_dataset(name, data=[0.0, 1.0]).make_scale()
            z.dims[n].attach_scale(file[name])
    with pytest.raises(FormatError, match="holds no"):
        read_with(grids, tmp_path / "g.nc")


def test_real_geotiff():
    result = read_with(grids, real_file("airborne/mag_aligned.tif"))
    (name,) = result.cells
    assert (len(result.lines), result.table.crs) == (139_043, "EPSG:5070")
    assert result.table.lattice.transform == (1000, 0, 290955, 0, -1000, 1648285)
    assert result.span(name) == pytest.approx((-12772.0, 11280.377), abs=5e-4)
    assert result.nodes(name)[472455, 1262785] == pytest.approx(53.156, abs=5e-4)


def test_real_netcdf_lies_where_its_coordinates_say():
    values, lattice, crs = grids.read_grid(Source.of(real_file("gravity/bushveld_topography.nc")))
    assert (values.shape, values.min(), values.max(), crs) == ((240, 419), 90, 2250, "EPSG:4326")
    minute = 1 / 60
    assert lattice.transform == pytest.approx(
        (minute, 0, 25 + minute / 2, 0, -minute, -23 - minute / 2)
    )
    stations = np.loadtxt(
        real_file("gravity/southern-africa-gravity.csv.xz"), delimiter=",", skiprows=1
    )
    rows, columns = (-23 - stations[:, 1]) * 60 - 1, (stations[:, 0] - 25) * 60 - 1
    inside = (rows >= 0) & (rows <= 239) & (columns >= 0) & (columns <= 418)
    heights_m = map_coordinates(values, [rows[inside], columns[inside]], order=1)
    assert np.median(abs(heights_m - stations[inside, 2])) == pytest.approx(9.1, abs=0.1)
