import json
import subprocess

import numpy as np
import pytest
import rasterio
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from pypdf import PdfReader

from formats.errors import FormatError
from formats.grids import Grid, write_geotiff
from formats.grids.picture import read_picture
from formats.source import Source
from formats.table import Lattice
from geodesy import Geodesy
from processing.run import Run
from processing.tools.sheet_map.outlines import draw_outlines
from processing.tools.sheet_map.sheet import Sheet
from processing.tools.sheet_map.surface import contour_levels
from tests.processing.running import run_tool
from tests.processing.sheet_maps import sheet_data
from tests.processing.sheet_maps.sheet_data import around_corner, largest_step, to_ed50
from themes.columns.options import InputOptions


@pytest.fixture(scope="module")
def four_sheets(tmp_path_factory):
    """Each row of sheets comes from a run of its own."""
    folder = tmp_path_factory.mktemp("sheets")
    grid = sheet_data.write_grid(folder / "grid.tif")
    for sheets in ("559,560", "582,583"):
        run_tool("sheet-map", grid, folder, {"sheet": sheets})
    return folder


def test_adjacent_sheets_join_without_gap_overlap_or_step(four_sheets):
    tiles = around_corner(four_sheets, ("0559", "0560", "0582", "0583"))
    mosaic = tiles.sum(axis=0)
    assert (mosaic[3] == 255).all()
    assert (tiles[:, 3] > 0).sum(axis=(1, 2)) == pytest.approx([400] * 4, abs=45)
    assert largest_step(mosaic) <= 5 < np.ptp(mosaic[0]) / 5  # one step of the palette


def test_gdalinfo_places_the_images_and_their_legends(four_sheets):
    def about(name):
        return json.loads(subprocess.check_output(["gdalinfo", "-json", four_sheets / name]))

    image, legend = about("H_VMG00_0559.png"), about("L_VMG50_0559.png")
    for each in (image, legend):
        assert each["coordinateSystem"]["wkt"].endswith('ID["EPSG",23030]]')
    x, y = to_ed50(sheet_data.CORNER_X, sheet_data.CORNER_Y)
    assert image["cornerCoordinates"]["lowerRight"] == pytest.approx([x, y], abs=150)
    left, top = legend["cornerCoordinates"]["upperLeft"]
    assert [left - 500, top] == pytest.approx(image["cornerCoordinates"]["upperRight"], abs=0.01)


def test_an_anomaly_lies_at_its_ed50_place(four_sheets):
    with rasterio.open(four_sheets / "H_VMG50_0559.png") as raster:
        red, green, blue, opacity = raster.read().astype(int)
        x, y = raster.xy(*np.nonzero((green < 60) & (red > blue) & (opacity > 0)))
    assert (np.mean(x), np.mean(y)) == pytest.approx(to_ed50(*sheet_data.PEAK), abs=10)


def test_gdal_places_an_image_of_the_canaries(tmp_path, monkeypatch):
    monkeypatch.setattr("processing.tools.sheet_map.from_files.write_pdf", lambda *_some: None)
    values, lattice = np.zeros((9, 9)), Lattice(9, 9, (0.002, 0, -17.259, 0, -0.002, 28.109))
    values[4, 4] = 100  # at 17.25° W, 28.1° N
    write_geotiff(tmp_path / "g.tif", Grid(values, lattice, "EPSG:4326"), "MAG", "nT")
    run_tool("sheet-map", tmp_path / "g.tif", tmp_path, {"sheet": "1101", "range": "0,100"})
    where = [tmp_path / "H_VMG00_1095.png", "-17.25", "28.1"]
    found = subprocess.check_output(["gdallocationinfo", "-valonly", "-wgs84", *where])
    red, _green, blue, _opacity = map(int, found.split())
    assert red > 190 > 90 > blue


def test_series_50_spans_the_colours_that_series_00_shares_out(four_sheets):
    def reddest(series):
        with rasterio.open(four_sheets / f"H_VMG{series}_0582.png") as raster:
            red, green = raster.read((1, 2)).astype(int)
        return (red - green).max()

    assert reddest("50") > 150 > 20 > reddest("00")


def test_the_page_holds_the_sheet_at_its_scale(four_sheets):
    box = PdfReader(four_sheets / "MAG_0559.pdf").pages[0].mediabox
    margins_mm = 32 + 90 + 20
    assert box.width / 72 * 25.4 - margins_mm == pytest.approx(28_400 / 50, abs=3)


@pytest.fixture
def stations(tmp_path):
    path = tmp_path / "stations.csv"
    path.write_text(sheet_data.stations_csv())
    return path


def test_flight_points_give_images_that_join(tmp_path):
    (tmp_path / "flight.csv").write_text(sheet_data.flight_csv())
    for sheet in ("559", "560"):
        parameters = {"sheet": sheet, "range": "-100,100"}
        run_tool("sheet-map", tmp_path / "flight.csv", tmp_path, parameters, epsg=25830)
    north = around_corner(tmp_path, ("0559", "0560")).sum(axis=0)[:, :18]
    assert (north[3] == 255).all()
    assert largest_step(north) <= 5


@pytest.fixture
def picture(tmp_path):
    return sheet_data.write_picture(tmp_path / "geology.tif")


def test_a_picture_gives_its_colours_by_position(picture):
    found = read_picture(Source(picture, picture.name), [])
    colours = found.colours_at(np.array([-3.601, -3.599, -3.499]), np.full(3, 40.45))
    assert colours.tolist() == [[255, 0, 0, 255], [0, 0, 255, 255], [0, 0, 0, 0]]


def test_a_picture_may_have_16_bits(tmp_path):
    place = {"crs": "EPSG:4326", "transform": rasterio.Affine(0.1, 0, -3.7, 0, -0.1, 40.5)}
    with rasterio.open(tmp_path / "a.tif", "w", "GTiff", 1, 1, 3, dtype="uint16", **place) as tif:
        tif.write(np.array([65_535, 32_768, 0], np.uint16).reshape(3, 1, 1))
    found = read_picture(Source.of(tmp_path / "a.tif"), [])
    assert found.colours_at(np.array([-3.65]), np.array([40.45])).tolist() == [[255, 128, 0, 255]]


def draw_over(backdrop, stations, density, layer):
    """The middle of the mapped range, once title and backdrop are checked."""
    folder, inputs = stations.parent, {"backdrop": backdrop}
    record = run_tool("sheet-map", stations, folder, {"sheet": "559"}, inputs=inputs)
    pdf = PdfReader(folder / "BOUGUER_0559.pdf")
    assert f"density {density} g" in pdf.metadata.title
    assert layer in [each["/Name"] for each in pdf.root_object["/OCProperties"]["/OCGs"]]
    return np.mean(record["summary"]["0559_range"])


def test_absolute_stations_are_mapped_at_density_2_6(stations, picture):
    rows = sheet_data.stations_csv().replace("CORTT267", "CORTT267,CP").replace(",2\n", ",2,\n")
    stations.write_text(rows + "445500,4470500,,300,2,2\n")
    expected = -95 + 0.07 * (0.04193 * 700 - 2 / 2.67)
    assert draw_over(picture, stations, 2.6, "Backdrop") == pytest.approx(expected, abs=0.03)


def test_one_missing_height_keeps_the_map_at_2_67(stations, tmp_path):
    stations.write_text(sheet_data.stations_csv() + "445500,4470500,,-94.5,\n")
    heights = sheet_data.write_grid(tmp_path / "dem.tif")
    assert draw_over(heights, stations, 2.67, "Shaded relief") == pytest.approx(-95, abs=0.03)


@pytest.mark.parametrize(("band", "title"), [("A1", "2.67 g/cm³"), ("BOUGUER_MGAL", "anomaly")])
def test_a_gravity_grid_claims_only_a_density_that_it_names(tmp_path, monkeypatch, band, title):
    drawn = []
    monkeypatch.setattr(
        "processing.tools.sheet_map.from_files.write_pdf",
        lambda *some: drawn.append(some[3]["BOUGUER"]),
    )
    lattice = Lattice(3, 3, (500, 0, 445_000, 0, -500, 4_471_000))
    write_geotiff(tmp_path / "g.tif", Grid(np.ones((3, 3)), lattice, "EPSG:25830"), band, "mGal")
    run_tool("sheet-map", tmp_path / "g.tif", tmp_path, {"sheet": "559"})
    assert drawn[0].title.endswith(title)
    assert drawn[0].points is None  # nodes are not stations


def test_a_map_without_a_backdrop_shows_its_municipalities(tmp_path):
    axes, sheet = Figure().add_subplot(), Sheet.called("559")
    run = Run({}, InputOptions(), Geodesy(), tmp_path, print)
    edge = axes.add_patch(Polygon(np.column_stack(sheet.outline(run.geodesy, "EPSG:25830"))))
    (credit,) = draw_outlines(run, axes, edge, sheet, "EPSG:25830")
    places = {each.get_text(): each.get_position() for each in axes.texts}
    assert places["Coslada"] == pytest.approx((453_000, 4_475_500), abs=1500)
    assert "Instituto Geográfico Nacional" in credit
    assert len(axes.collections[0].get_segments()) > 5


@pytest.mark.parametrize(
    "values", [np.linspace(-87.3, -52.1), np.linspace(0.001, 0.02), np.ones(9)]
)
def test_there_are_always_ten_even_levels(values):
    levels = contour_levels(values)
    assert np.diff(levels) == pytest.approx([levels[1] - levels[0]] * 9)
    assert levels[0] < np.median(values) < levels[-1]


def test_sheets_have_four_digit_codes():
    codes = [Sheet.called(each).code for each in ("H-6", "571 bis", "1101")]
    assert codes == ["0006", "0571B", "1095"]


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"sheet": "4"}, "no 1:50,000 sheet"),
        ({"sheet": "1000"}, "holds none"),
        ({"sheet": "559", "channel": "URA"}, "--map URA="),
        ({"sheet": "559", "range": "5,1"}, "lower value"),
    ],
)
def test_an_impossible_map_is_refused(stations, tmp_path, parameters, message):
    with pytest.raises(FormatError, match=message):
        run_tool("sheet-map", stations, tmp_path / "out", parameters)


@pytest.mark.parametrize("cell", ["-95", ""])
def test_a_map_says_if_its_points_were_digitised(tmp_path, cell):
    headings, first, *rest = sheet_data.stations_csv().splitlines()
    rows = [f"{headings},AB_DIGIT", f"{first},{cell}", *(f"{each}," for each in rest)]
    (points := tmp_path / "points.csv").write_text("\n".join(rows))
    run_tool("sheet-map", points, tmp_path / "out", {"sheet": "559"})
    text = PdfReader(tmp_path / "out/BOUGUER_0559.pdf").pages[0].extract_text()
    assert ("digitised" in text) == bool(cell)
