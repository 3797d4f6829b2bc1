import numpy as np
import pytest
import rasterio
from pyproj import Proj, Transformer

from formats.errors import FormatError
from tests.archive import load
from tests.geophysics.magnetics.bodies import prism_nt
from tests.processing.running import read_csv, run_tool

# Far from the zone's meridian, where true north is 3.7° off the grid's.
EAST, NORTH = 40_000, 4_750_000
PRISM = (-400, 400, -600, 600, 400, 1400)
CENTRE = Transformer.from_crs(25830, 4326, always_xy=True).transform(EAST, NORTH)
ON_GRID = (55, -8 - Proj(25830).get_factors(*CENTRE).meridian_convergence)
FIELD = {"inclination": 55, "declination": -8}


def write_survey(path, *, step_m=100, date=""):
    along, rows = np.arange(-4000, 4001, 40.0), ["line,x,y,tmi,potassium,date"]
    traverses = [(f"L{n}", along, 0 * along + y) for n, y in enumerate(range(-4000, 4001, step_m))]
    ties = [(f"T{n}", 0 * along + x, along) for n, x in enumerate(range(-3500, 4000, 1400))]
    errors = np.random.default_rng(0).normal(0, 8, len(traverses + ties))
    errors -= errors[: len(traverses)].mean()
    for (name, x, y), error in zip(traverses + ties, errors, strict=True):
        field = prism_nt(x, y, 0, PRISM, ON_GRID) + error
        for east, north, value in zip(x, y, field, strict=True):
            potassium = f"{2 + east / 4000:.3f}" if north < 0 else ""
            rows.append(f"{name},{EAST + east},{NORTH + north},{value:.3f},{potassium},{date}")
    path.write_text("\n".join(rows) + "\n")
    return path


@pytest.fixture(scope="module")
def gridded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gridded")
    parameters = FIELD | {"spacing": 50, "upward": 300}
    return folder, run_tool(
        "mag-grid", write_survey(folder / "in.csv"), folder, parameters, epsg=25830
    )


@pytest.fixture
def coarse(tmp_path):
    return write_survey(tmp_path / "in.csv", step_m=800)


def bands_of(path):
    with rasterio.open(path) as raster:
        assert raster.crs.to_epsg() == 25830
        x, y = np.reshape(raster.xy(*np.indices(raster.shape)), (2, *raster.shape))
        return x - EAST, y - NORTH, dict(zip(raster.descriptions, raster.read(), strict=True))


def test_a_badly_levelled_flight_gives_the_prisms_fields_within_one_percent(gridded):
    x, y, found = bands_of(gridded[0] / "mag-grid.tif")
    found["upward"] = bands_of(gridded[0] / "upward.tif")[2]["MAG"]
    true = {
        "MAG": prism_nt(x, y, 0, PRISM, ON_GRID),
        "POL": prism_nt(x, y, 0, PRISM, (90, 0)),
        "GRA": prism_nt(x, y, -0.5, PRISM, ON_GRID) - prism_nt(x, y, 0.5, PRISM, ON_GRID),
        "upward": prism_nt(x, y, 300, PRISM, ON_GRID),
    }
    inner = (np.abs(x) < 2500) & (np.abs(y) < 2500)
    errors = {n: np.abs(found[n] - e)[inner].max() / np.abs(e).max() for n, e in true.items()}
    assert max(errors.values()) < 0.01, errors


def test_a_radiometric_channel_is_blank_where_it_was_not_measured(gridded):
    x, y, found = bands_of(gridded[0] / "mag-grid.tif")
    assert found["POT"][y < -100] == pytest.approx(2 + x[y < -100] / 4000, abs=0.002)
    assert np.isnan(found["POT"][y > 200]).all()


def test_the_levelling_is_reported(gridded):
    summary, lines = gridded[1]["summary"], read_csv(gridded[0] / "lines.csv")
    assert all((row["kind"] == "tie") == row["line"].startswith("T") for row in lines)
    assert summary["median_mistie_before_nt"] > 3 > 0.05 > summary["median_mistie_after_nt"]


@pytest.mark.django_db
def test_the_grid_ingests_with_all_channels_on_one_set_of_nodes(gridded):
    folder, record = gridded
    (name,) = record["draft"]["files"]
    dataset = load(record["draft"]["theme"], folder / name)
    assert dataset.row_count == record["summary"]["nodes"] == 161 * 161
    node = dataset.theme.model.objects.get(source_x=EAST, source_y=NORTH - 500)
    x, y, bands = bands_of(folder / name)
    stored = {each: getattr(node, each.lower()) for each in ("MAG", "GRA", "POL", "POT")}
    assert stored == {each: values[(x == 0) & (y == -500)].item() for each, values in bands.items()}


def test_the_points_date_gives_the_fields_direction(tmp_path):
    survey = write_survey(tmp_path / "in.csv", step_m=800, date="1980-06-15")
    summary = run_tool("mag-grid", survey, tmp_path, {"ties": "t*"}, epsg=25830)["summary"]
    assert 57 < summary["inclination_deg"] < 61  # Galicia
    assert -10 < summary["declination_deg"] < -7


def test_without_a_date_there_is_no_pole_and_a_warning(coarse, tmp_path):
    record = run_tool("mag-grid", coarse, tmp_path, {"level": "none"}, epsg=25830)
    assert record["summary"]["channels"] == "MAG, GRA, POT"
    assert any("--date" in each for each in record["warnings"])


def test_a_low_latitude_is_warned_of(coarse, tmp_path):
    parameters = {"inclination": 10, "declination": 0, "level": "none"}
    record = run_tool("mag-grid", coarse, tmp_path, parameters, epsg=25830)
    assert any("low magnetic latitude" in each for each in record["warnings"])


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"inclination": 50}, "Give both"),
        ({"ties": "X9"}, "No line has this name"),
        ({"ties": "*", "level": "shift"}, "Too few tie lines"),
        ({"grid-epsg": 4326}, "projected CRS"),
        ({"spacing": 0.5, "level": "none"}, "wider spacing"),
        ({"date": "soon"}, "not a date"),
    ],
)
def test_impossible_parameters_are_refused(coarse, tmp_path, parameters, message):
    with pytest.raises(FormatError, match=message):
        run_tool("mag-grid", coarse, tmp_path / "out", parameters, epsg=25830)


def test_a_single_line_makes_no_grid(tmp_path):
    path = tmp_path / "in.csv"
    path.write_text("line,x,y,mag\n" + "".join(f"1,{440_000 + n},4470000,{n}\n" for n in range(50)))
    with pytest.raises(FormatError, match="not in one line"):
        run_tool("mag-grid", path, tmp_path / "out", epsg=25830)


def small_survey(path, x0, y0, step, value=lambda _x, _y: 45_000, head="line,x,y,mag"):
    """Five traverses and two ties, whose numbers are those of two traverses."""
    along = range(21)
    rows = [(n, x, 5 * n) for n in range(5) for x in along]
    rows += [(n, 4 + 10 * n, y) for n in range(2) for y in along]
    cells = (f"{n},{x0 + step * x},{y0 + step * y},{value(x, y)}" for n, x, y in rows)
    path.write_text("\n".join([head, *cells]) + "\n")
    return path


@pytest.mark.parametrize(
    ("lon", "lat", "epsg"),
    [(-3.7, 40.4, 25830), (-8, 43, 25829), (-15.5, 28, 4083), (28, -26, 32735)],
)
@pytest.mark.usefixtures("blank_plots")
def test_degrees_are_gridded_on_the_official_datum(tmp_path, lon, lat, epsg):
    path = small_survey(tmp_path / "in.csv", lon, lat, 0.001, head="line,lon,lat,mag")
    run_tool("mag-grid", path, tmp_path, {"level": "none", "spacing": 200})
    with rasterio.open(tmp_path / "mag-grid.tif") as raster:
        assert raster.crs.to_epsg() == epsg
        assert raster.lnglat() == pytest.approx((lon + 0.01, lat + 0.01), abs=0.002)


@pytest.mark.usefixtures("blank_plots")
def test_a_tie_may_share_its_number_and_a_zero_is_a_dropout(tmp_path):
    path = small_survey(tmp_path / "in.csv", 44e4, 447e4, 50, lambda x, y: 45_000 * (x != 8))
    summary = run_tool("mag-grid", path, tmp_path, {"spacing": 100}, epsg=25830)["summary"]
    assert (summary["lines"], summary["tie_lines"]) == (7, 2)
    assert bands_of(tmp_path / "mag-grid.tif")[2]["MAG"] == pytest.approx(45_000)


def test_degrees_given_as_metres_are_refused(tmp_path):
    path = small_survey(tmp_path / "in.csv", -3.7, 40.4, 0.001)
    with pytest.raises(FormatError, match="look like degrees"):
        run_tool("mag-grid", path, tmp_path / "out", epsg=25830)


@pytest.mark.parametrize(
    ("origin", "epsg", "words"),
    [((440, 4470), 25830, "latitude 0°"), ((6e5, 71e5), 32735, "signs")],
)
@pytest.mark.usefixtures("blank_plots")
def test_kilometres_and_a_northern_inclination_in_the_south(tmp_path, origin, epsg, words):
    path = small_survey(tmp_path / "in.csv", *origin, 1)
    record = run_tool("mag-grid", path, tmp_path, FIELD | {"spacing": 2}, epsg=epsg)
    assert words in " ".join(record["warnings"])


@pytest.mark.usefixtures("blank_plots")
def test_a_grid_in_ed50_says_when_its_shift_is_approximate(tmp_path):
    path, given = small_survey(tmp_path / "in.csv", 44e4, 447e4, 50), {"grid-epsg": 23030}
    record = run_tool("mag-grid", path, tmp_path, given | {"spacing": 200}, epsg=25830)
    assert "Helmert" in " ".join(record["warnings"])
