"""Tables and DEMs as people have them, through one gravity tool or several."""

import numpy as np
import pytest

from formats.errors import FormatError
from formats.grids import Grid, write_geotiff
from formats.table import Lattice
from tests.processing.interpretation.samples import EAST, NORTH, column, write_table
from tests.processing.running import run_tool

SLAB = 0.041936
HEIGHTS = np.array([700.0, 820, 760, 900, 730, 850])
TERRAIN = np.array([1.0, 4, 2, 5, 1, 3])  # at 2.67
PLACES = {"COORX": EAST + 500 * np.arange(6), "COORY": NORTH + 100 * (np.arange(6) % 2)}
LINE = {"line": f"{EAST - 1},{NORTH},{EAST + 3000},{NORTH}", "method": "projection"}
GRAVITY = np.full(6, 979_950)


def complete_mgal(density):
    return 10 - SLAB * density * HEIGHTS + TERRAIN * density / 2.67


@pytest.fixture
def process(tmp_path):
    def run(slug, columns, parameters=None, **options):
        table = write_table(tmp_path / "in.csv", **PLACES, **columns)
        return " ".join(run_tool(slug, table, tmp_path / slug, parameters, **options)["warnings"])

    return run


@pytest.mark.parametrize(("slug", "name"), [("merge", "bouguer_mgal"), ("profile", "anomaly_mgal")])
@pytest.mark.parametrize("heading", ["tc", "terrain_correction"])
def test_a_terrain_correction_changes_density_with_its_anomaly(
    tmp_path, process, slug, name, heading
):
    columns = {"cota": HEIGHTS, "bouguer": complete_mgal(2), heading: TERRAIN * 2 / 2.67}
    given = {"survey-density": "2"} if slug == "merge" else LINE | {"input-density": 2}
    process(slug, columns, given | {"density": 2.67})
    result = tmp_path / slug / ("merged.csv" if slug == "merge" else "profile.csv")
    assert column(result, name) == pytest.approx(complete_mgal(2.67), abs=0.001)


def test_a_simple_anomaly_gains_its_terrain_correction(tmp_path, process):
    columns = {"cota": HEIGHTS, "simple_bouguer": complete_mgal(2.67) - TERRAIN, "tc": TERRAIN}
    process("bouguer", columns, {"input-density": 2.67, "density": 2})
    found = column(tmp_path / "bouguer/bouguer.csv", "bouguer_mgal")
    assert found == pytest.approx(complete_mgal(2), abs=0.001)


def test_a_new_terrain_correction_outranks_the_old_one(tmp_path, process):
    columns = {"cota": HEIGHTS, "g": GRAVITY, "tc": TERRAIN / 10, "CORTT267": TERRAIN}
    assert "two terrain corrections" in process("bouguer", columns, {"input-density": 2.67})
    free_air, found = (column(tmp_path / "bouguer/bouguer.csv", e) for e in ("free_air_mgal", "A1"))
    assert found - free_air == pytest.approx(complete_mgal(2.67) - 10, abs=0.001)


def test_the_reduction_density_reaches_the_profile(tmp_path, process):
    process("bouguer", {"cota": HEIGHTS, "g": GRAVITY}, {"density": 2.2})
    record = run_tool("profile", tmp_path / "bouguer/bouguer.csv", tmp_path / "line", LINE)
    assert record["summary"]["density_g_cm3"] == 2.2


def test_depths_of_water_get_no_anomaly(tmp_path, process):
    warnings = process("bouguer", {"cota": [-2500, -30, 0, 5, 9, 40], "g": GRAVITY})
    assert "dry land" in warnings
    assert "--null 0" not in warnings
    assert np.isnan(column(tmp_path / "bouguer/bouguer.csv", "A1")).tolist() == [True] + [False] * 5


@pytest.mark.parametrize(
    ("slug", "columns", "mapped", "expected"),
    [
        ("bouguer", {"cota": [0, *HEIGHTS[1:]], "g": GRAVITY}, {}, "--null 0"),
        ("bouguer", {"h_ell": HEIGHTS, "g": GRAVITY}, {"COORZ": "h_ell"}, "ellipsoidal"),
        ("bouguer", {"h": HEIGHTS, "geoid": [51] * 6, "g": GRAVITY}, {}, "ellipsoidal"),
        ("bouguer", {"cota": HEIGHTS, "g_potsdam": GRAVITY}, {"G": "g_potsdam"}, "14 mGal"),
        ("bouguer", {"cota": HEIGHTS, "A1": TERRAIN, "CORTT267": TERRAIN}, {}, "none was added"),
        ("density", {"cota": HEIGHTS, "g": GRAVITY, "tc": TERRAIN}, {}, "CORTT267=tc"),
        ("profile", {"bouguer": [0, *complete_mgal(2.67)[1:]]}, {}, "--null 0"),
    ],
)
def test_what_is_probably_misread_is_reported(tmp_path, slug, columns, mapped, expected):
    table = write_table(tmp_path / "in.csv", **PLACES, **columns)
    given = LINE if slug == "profile" else {}
    record = run_tool(slug, table, tmp_path / "out", given, columns=mapped)
    assert expected in " ".join(record["warnings"])


@pytest.mark.parametrize("slug", ["bouguer", "density"])
def test_gravity_without_its_leading_digits_is_explained(process, slug):
    with pytest.raises(FormatError, match="980000"):
        process(slug, {"cota": HEIGHTS, "g": GRAVITY - 980_000})


def on_dem(folder, heights, unit):
    lattice = Lattice(41, 41, (50, 0, EAST - 1025, 0, -50, NORTH + 1025))
    write_geotiff(folder / "dem.tif", Grid(heights, lattice, "EPSG:25830"), "height", unit)
    table = write_table(folder / "in.csv", COORX=[EAST], COORY=[NORTH])
    dem = {"dem": folder / "dem.tif"}
    return " ".join(
        run_tool("terrain", table, folder / "o", {"radius": 900}, inputs=dem)["warnings"]
    )


@pytest.mark.parametrize("unit", ["ft", "US survey foot"])
def test_a_dem_in_feet_gives_the_correction_of_a_cone(tmp_path, unit):
    x = 50 * np.arange(-20, 21)
    on_dem(tmp_path, (1000 - 0.3 * np.hypot(x, x[:, None])) / 0.3048, unit)
    apex_mgal = SLAB * 2.67 * 900 * (1 - 1 / np.hypot(1, 0.3))
    assert column(tmp_path / "o/terrain.csv", "CORTT267") == pytest.approx([apex_mgal], rel=0.02)


@pytest.mark.parametrize(("land_m", "is_reported"), [(800.0, True), (15.0, False)])
def test_zeros_in_high_ground_are_not_a_coast(tmp_path, land_m, is_reported):
    heights = np.full((41, 41), land_m)
    heights[:10] = 0
    assert ("--null 0" in on_dem(tmp_path, heights, "m")) == is_reported


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ({"depth": [-100, -100, -600]}, "VERTEX_Z=depth"),
        ({"density": [0.3] * 3}, "CONTRAST=density"),
        ({"x": [-1, 1, 0]}, "units and origin"),
        ({"x": [EAST - 900, EAST + 900, EAST]}, "units and origin"),
    ],
)
def test_bodies_in_another_convention_are_reported(tmp_path, body, expected):
    usual = {"x": [-900, 900, 0], "depth": [100, 100, 600], "density": [2.3] * 3}
    bodies = write_table(tmp_path / "bodies.csv", **usual | body)
    line = {"profile": write_table(tmp_path / "line.csv", x=[-3000, 0, 3000], z=[700] * 3)}
    assert expected in " ".join(run_tool("model", bodies, tmp_path / "o", inputs=line)["warnings"])
