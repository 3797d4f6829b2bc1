import re

import numpy as np
import pytest
from django.utils import translation
from pypdf import PdfReader

from formats.errors import FormatError
from formats.grids import Grid, write_geotiff
from formats.table import Lattice
from geodesy import Geodesy
from processing.tools.sheet_map.sheet import Sheet
from tests.processing.running import run_tool
from tests.processing.sheet_maps import sheet_data
from tests.processing.sheet_maps.poppler import DOTS_PER_PT, changed, views

ANOMALY = "Bouguer anomaly, density 2.6 g/cm³"
DOTS_PER_MM = DOTS_PER_PT * 72 / 25.4
WEST, _EAST, _SOUTH, NORTH = Sheet("559").pixels(Geodesy(), "EPSG:25830", 50).extent


def easting(column):
    """The frame is 32 mm from the left, 48 from the top, and 500 m outside the sheet."""
    return WEST - 500 + ((column + 0.5) / DOTS_PER_MM - 32) * 50


def colour_at(picture, x, y):
    down_mm, across_mm = 48 + (NORTH + 500 - y) / 50, 32 + (x - WEST + 500) / 50
    return picture[int(down_mm * DOTS_PER_MM), int(across_mm * DOTS_PER_MM)]


def test_poppler_switches_each_layer_of_a_gravity_map(tmp_path):
    (tmp_path / "stations.csv").write_text(sheet_data.stations_csv())
    inputs = {
        "backdrop": sheet_data.write_picture(tmp_path / "geology.tif"),
        "relief": sheet_data.write_ridge(tmp_path / "dem.tif"),
    }
    record = run_tool(
        "sheet-map", tmp_path / "stations.csv", tmp_path, {"sheet": "559"}, inputs=inputs
    )
    values = record["summary"]["0559_contours"]
    levels = [f"{ANOMALY} > Level {each:g} mGal" for each in values]
    flat = ["Shaded relief"]
    (listed, whole), *others = views(
        tmp_path / "BOUGUER_0559.pdf",
        [],
        [levels[2]],
        [levels[7]],
        ["GRAVIMETRIA_PUNTOS"],
        [*flat, ANOMALY],
        [*flat, "Backdrop", f"{ANOMALY} > Surface"],
        [ANOMALY, "Backdrop"],
    )
    assert len(levels) == 10
    on = [ANOMALY, f"{ANOMALY} > Surface", *levels, "GRAVIMETRIA_PUNTOS", *flat, "Backdrop"]
    assert listed == dict.fromkeys(on, True) | {"Coast and municipalities": False}
    third, eighth, no_stations, geology, lines, relief = (picture for _on, picture in others)

    at_440_km = -100 + 0.07 * (0.04193 * 700 - 2 / 2.67)  # and 1 mGal more for each km east
    for picture, value in ((third, values[2]), (eighth, values[7])):
        gone = easting(changed(whole, picture)[1])
        assert np.median(gone) == pytest.approx(440_000 + 1000 * (value - at_440_km), abs=60)
        assert np.ptp(gone) < 500
    dots = easting(changed(whole, no_stations)[1])
    assert set(np.round(dots[dots < 452_000], -3)) == set(range(440_000, 450_001, 1000))

    assert colour_at(geology, 444_500, 4_470_500).tolist() == [255, 0, 0]
    assert colour_at(geology, 452_500, 4_470_500).tolist() == [0, 0, 255]
    assert colour_at(lines, 452_500, 4_470_500).tolist() == [255, 255, 255]
    assert 40 < colour_at(whole, 444_500, 4_470_500)[1] < 200  # the surface, over the red
    lit, shaded = (colour_at(relief, x, 4_470_500)[0] for x in (446_500, 447_500))
    assert lit == 255 > 170 > shaded


def test_a_spanish_map_has_decimal_commas(tmp_path):
    lattice = Lattice(11, 11, (1000, 0, 444e3, 0, -1000, 4_477_000))
    falling = np.tile(np.linspace(3, 1, 11), (11, 1))
    write_geotiff(tmp_path / "pot.tif", Grid(falling, lattice, "EPSG:25830"), "POT", "%")
    with translation.override("es"):
        run_tool("sheet-map", tmp_path / "pot.tif", tmp_path, {"sheet": "559", "pixel": 200})
    text = PdfReader(tmp_path / "POT_0559.pdf").pages[0].extract_text()
    assert len(re.findall(r"\b[12],\d", text)) >= 10
    assert re.findall(r"\b[0-3]\.\d+", text.replace("CC BY 4.0", "")) == []


def test_each_airborne_channel_is_a_layer_and_one_shows_at_a_time(tmp_path):
    files = [sheet_data.write_grid(tmp_path / "mag.tif"), tmp_path / "pot.tif", tmp_path / "u.tif"]
    falling = np.tile(np.linspace(3, 1, 11), (11, 1))
    for path, band, unit, left in ((files[1], "POT", "%", 444e3), (files[2], "URA", "ppm", 600e3)):
        lattice = Lattice(11, 11, (1000, 0, left, 0, -1000, 4_477_000))
        write_geotiff(path, Grid(falling, lattice, "EPSG:25830"), band, unit)
    record = run_tool("sheet-map", files, tmp_path, {"sheet": "559", "channel": "POT"})
    assert not any("left out" in each for each in record["warnings"])
    text = PdfReader(tmp_path / "POT_0559.pdf").pages[0].extract_text()
    assert "URA could not be mapped" in text

    ((listed, potassium),) = views(tmp_path / "POT_0559.pdf", [])
    channels = [each for each in listed if each[3] == ":" and ">" not in each]
    assert [(each[:3], listed[each]) for each in channels] == [("POT", True), ("MAG", False)]
    assert [sum(f"{each} > Level" in name for name in listed) for each in channels] == [10, 10]
    ((listed, magnetic),) = views(tmp_path / "POT_0559.pdf", channels[1:])
    assert [listed[each] for each in channels] == [False, True]
    shown = (tmp_path / "view0.txt").read_text()
    assert "(nT)" in shown
    assert "Potassium" not in shown
    (red, _, blue), (then_red, _, then_blue) = (
        colour_at(each, 445_000, 4_467_300) for each in (potassium, magnetic)
    )
    assert red > blue + 50
    assert then_blue > then_red + 50


def test_two_grids_of_heights_are_refused(tmp_path):
    dem = sheet_data.write_ridge(tmp_path / "dem.tif")
    with pytest.raises(FormatError, match="Beside --relief"):
        run_tool(
            "sheet-map", dem, tmp_path, {"sheet": "559"}, inputs={"backdrop": dem, "relief": dem}
        )
