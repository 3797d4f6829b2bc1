import numpy as np
import pytest
from pyproj import Geod, Transformer

from formats.errors import FormatError
from formats.grids import Grid, write_geotiff
from formats.table import Lattice
from tests.geophysics.gravity.test_terrain import SLAB, reference_heights, reference_stations
from tests.processing.running import read_csv, run_tool
from tests.shared_data import real_file


def correct(folder, stations, heights, transform, crs, parameters=None, **options):
    lattice = Lattice(*heights.shape[::-1], transform)
    write_geotiff(folder / "dem.tif", Grid(heights, lattice, crs), name="height", unit="m")
    (folder / "in.csv").write_text(stations)
    dem = {"dem": folder / "dem.tif"}
    record = run_tool(
        "terrain", folder / "in.csv", folder / "out", parameters, inputs=dem, **options
    )
    return " ".join(record["warnings"]), read_csv(folder / "out/terrain.csv")


def test_the_reference_dem_gives_its_corrections_and_bouguer_applies_them(tmp_path):
    east, north, height, total, within_5km = reference_stations()
    text = "COORX,COORY,COORZ,G\n" + "".join(
        f"{500_000 + x},{4_400_000 + y},{z},980000\n"
        for x, y, z in zip(east, north, height, strict=True)
    )
    dem = (reference_heights()[::-1], (50, 0, 489_975, 0, -50, 4_410_025), "EPSG:25830")
    warnings, rows = correct(
        tmp_path, text, *dem, {"near-radius": 5000, "radius": 30_000, "curvature": "off"}
    )
    assert [float(each["CORTT267"]) for each in rows] == pytest.approx(total, abs=0.02)
    assert [float(each["CORTP20"]) for each in rows] == pytest.approx(
        within_5km * 2 / 2.67, abs=0.02
    )
    assert "too small" in warnings
    assert (rows[0]["dem_reach_m"], rows[0]["CP"]) == ("9025", "3")
    run_tool("bouguer", tmp_path / "out/terrain.csv", tmp_path / "b", {"density": 2})
    first = read_csv(tmp_path / "b/bouguer.csv")[0]
    applied = float(first["bouguer_mgal"]) - float(first["free_air_mgal"]) + SLAB * 2 * height[0]
    assert applied == pytest.approx(total[0] * 2 / 2.67, abs=0.02)


@pytest.mark.parametrize(
    ("crs", "cell", "turn"),
    [("EPSG:4326", 0.0005, 0), ("EPSG:4326", 0.0005, 360), ("EPSG:3857", 60, 0)],
)
def test_a_cone_is_the_same_in_degrees_and_in_mercator(tmp_path, crs, cell, turn):
    to_map = Transformer.from_crs(4326, crs, always_xy=True)
    x0, y0 = to_map.transform(-3, 42)
    x, y = np.meshgrid(x0 + cell * np.arange(-130, 131), y0 - cell * np.arange(-130, 131))
    lon, lat = to_map.transform(x, y, direction="INVERSE")
    distance = Geod(ellps="WGS84").inv(lon, lat, lon * 0 - 3, lat * 0 + 42)[2]
    transform = (cell, 0, x0 + turn - 130.5 * cell, 0, -cell, y0 + 130.5 * cell)
    text = "lon,lat,COORZ\n-3,42,2000\n"
    _warnings, (row,) = correct(
        tmp_path, text, 2000 - 0.1 * distance, transform, crs, {"zone": "I"}
    )
    exact = SLAB * 2.67 * 4469 * (1 - 1 / np.hypot(1, 0.1))
    assert float(row["terrain_total_mgal"]) == pytest.approx(exact, abs=0.02)


FLAT = ((100, 0, 495_000, 0, -100, 4_405_000), "EPSG:25830", {"radius": 4000})
CENTRE = "COORX,COORY,COORZ\n500000,4400000,0\n"


def test_the_sea_weighs_what_water_does(tmp_path):
    heights = np.zeros((100, 100))
    heights[:, 70:] = -300
    warnings, (wet,) = correct(tmp_path, CENTRE, heights, *FLAT)
    _warnings, (dry,) = correct(tmp_path, CENTRE, heights, *FLAT[:2], FLAT[2] | {"sea": False})
    assert "--no-sea" in warnings
    assert float(wet["CORTT267"]) / float(dry["CORTT267"]) == pytest.approx(1.64 / 2.67, abs=0.002)


@pytest.mark.usefixtures("drawn")
def test_voids_strays_and_wrong_heights_are_reported(tmp_path):
    heights = np.zeros((100, 100))
    heights[30:33, 50], heights[60, 60] = -32768, -9999
    text = CENTRE + "600000,4400000,0\n500100,4400000,300\n"
    warnings, rows = correct(tmp_path, text, heights, *FLAT)
    assert [each["CORTT267"] for each in rows[:2]] == ["0", ""]
    assert float(rows[0]["dem_holes_pct"]) == pytest.approx(100 * 4e4 / (np.pi * 4000**2), abs=1e-3)
    assert all(each in warnings for each in ("has holes", "outside the DEM", "from the DEM's"))


def test_a_dem_without_crs_or_elsewhere_is_refused(tmp_path):
    with pytest.raises(FormatError, match="--dem-epsg"):
        correct(tmp_path, CENTRE, np.zeros((9, 9)), FLAT[0], None)
    with pytest.raises(FormatError, match="No station lies"):
        correct(tmp_path, CENTRE, np.zeros((9, 9)), FLAT[0], "EPSG:25829")


def test_the_bushveld_stations_go_from_file_to_corrected_anomalies(tmp_path):
    stations = real_file("gravity/southern-africa-gravity.csv.xz")
    dem = {"dem": real_file("gravity/bushveld_topography.nc")}
    run_tool("terrain", stations, tmp_path / "t", {"zone": "I"}, inputs=dem)
    run_tool("bouguer", tmp_path / "t/terrain.csv", tmp_path / "b", {"free-air": "constant"})
    rows = read_csv(tmp_path / "b/bouguer.csv")
    first = [float(rows[0][each]) for each in ("normal_mgal", "free_air_mgal", "bouguer_mgal")]
    assert first == pytest.approx([979660.260, 5.797, 2.192], abs=0.001)
    covered = [each for each in rows if each["CORTT267"]]
    assert 3859 <= len(covered) < 3900  # the first lie between the nodes, the rest in the rim
    mismatch = [abs(float(each["COORZ"]) - float(each["dem_height_m"])) for each in covered]
    assert np.median(mismatch) == pytest.approx(9.1, abs=0.1)
