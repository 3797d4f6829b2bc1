"""Synthetic airborne surveys, side by side across central Spain, as a contractor's CSV."""

from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv

EPSG = 25830
LINES, LINE_POINTS = 200, 5000
POINTS = LINES * LINE_POINTS
SIDE_M = 50_000
WEST_M, SOUTH_M = 300_000, 4_400_000
LINES_A_DAY = 10
# Mean, amplitude and decimals.
CHANNELS = {
    "MAG": (44_500, 300, 2),
    "POT": (2, 0.5, 2),
    "THO": (12, 3, 2),
    "URA": (3, 0.7, 2),
    "TOT": (1500, 300, 1),
    "RAD": (100, 15, 1),
    "BAR": (900, 100, 1),
    "GPS": (950, 100, 1),
}


def centre_m(number: int) -> tuple[float, float]:
    return WEST_M + (number - 0.5) * SIDE_M, SOUTH_M + SIDE_M / 2


def write(path: Path, number: int, lines: int = LINES) -> None:
    """Survey 1 is the westernmost. Fewer lines leave out a survey's northern part."""
    random = np.random.default_rng(number)
    line, step = np.divmod(np.arange(POINTS), LINE_POINTS)
    along = np.where(line % 2, LINE_POINTS - 1 - step, step) / LINE_POINTS
    x_m = WEST_M + (number - 1 + along) * SIDE_M + random.normal(0, 1, POINTS)
    y_m = SOUTH_M + line / LINES * SIDE_M + 15 * np.sin(step / 90 + line)
    columns = {"LINEA": 1000 + 10 * line, "X": x_m.round(2), "Y": y_m.round(2)}
    for name, (mean, amplitude, decimals) in CHANNELS.items():
        east_m, north_m = random.uniform(800, 4000, 2)
        pattern = np.sin(x_m / east_m) * np.cos(y_m / north_m) + random.normal(0, 0.05, POINTS)
        columns[name] = (mean + amplitude * pattern).round(decimals)
    columns["FECHA"] = np.datetime64("2020-05-01") + line // LINES_A_DAY
    table = pa.table(columns).slice(0, lines * LINE_POINTS)
    csv.write_csv(table, path, csv.WriteOptions(quoting_style="none", quoting_header="none"))
