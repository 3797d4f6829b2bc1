"""Terrain corrections for 200 stations on a 1000 x 1000 DEM, against Harmonica's full prisms.

    python benchmarks/numerics/terrain.py [--peer PYTHON_WITH_HARMONICA] [--runs 5] [--peer-runs 1]

Each run is a process of its own, on one thread. Times leave out imports and compilation; the peak
memory is the whole process's.
"""

import argparse
import json
import os
import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

CELLS, CELL_M, STATIONS, DENSITY_G_CM3 = 1000, 25.0, 200, 2.67
WANTED_SPEED_UP, WANTED_AGREEMENT_MGAL = 50, 0.02
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")

Correct = Callable[[np.ndarray, np.ndarray, np.ndarray], Any]


def mountains() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Fractal relief of 1500 m, and the rows and columns of the stations' cells."""
    random = np.random.default_rng(7)
    wavenumber = np.hypot(np.fft.fftfreq(CELLS)[:, None], np.fft.rfftfreq(CELLS)) + 1 / CELLS
    height = np.fft.irfft2(np.fft.rfft2(random.normal(size=(CELLS, CELLS))) / wavenumber**2)
    row, column = random.integers(0, CELLS, (2, STATIONS))
    return 300 + 1500 * (height - height.min()) / np.ptp(height), row, column


def ours() -> Correct:
    sys.path.insert(0, str(Path(__file__).parents[2]))
    from geophysics.gravity.height_blocks import Dem
    from geophysics.gravity.terrain import terrain_correction

    def correct(height: np.ndarray, row: np.ndarray, column: np.ndarray) -> Any:
        dem = Dem.square(height, CELL_M)
        found = terrain_correction(dem, column + 0.5, row + 0.5, height[row, column], np.inf, 170)
        return DENSITY_G_CM3 * found.total_mgal

    return correct


def peer() -> Correct:
    import harmonica  # type: ignore[import-not-found, unused-ignore]

    def correct(height: np.ndarray, row: np.ndarray, column: np.ndarray) -> Any:
        south, west = np.indices(height.shape).reshape(2, -1) * CELL_M
        prisms = np.column_stack([west, west + CELL_M, south, south + CELL_M, west, west])
        tops, found = height.ravel(), []
        for i, j in zip(row, column, strict=True):
            level = height[i, j]
            prisms[:, 4], prisms[:, 5] = np.minimum(tops, level), np.maximum(tops, level)
            density = 1000 * DENSITY_G_CM3 * np.sign(level - tops)
            station = ((j + 0.5) * CELL_M, (i + 0.5) * CELL_M, level)
            options = {"field": "g_z", "parallel": False, "disable_checks": True}
            found.append(float(harmonica.prism_gravity(station, prisms, density, **options)))
        return found

    return correct


def measure(correct: Correct) -> dict[str, Any]:
    height, row, column = mountains()
    correct(height[:4, :4], np.array([1]), np.array([1]))
    cpu, wall = time.process_time(), time.perf_counter()
    values = list(correct(height, row, column))
    return {
        "cpu_s": time.process_time() - cpu,
        "wall_s": time.perf_counter() - wall,
        "peak_mb": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
        "values_mgal": values,
    }


def report(name: str, python: str, runs: int) -> tuple[float, np.ndarray]:
    command = [python, __file__, "--measure", name]
    found = [
        json.loads(subprocess.check_output(command, env=os.environ | ONE_THREAD))
        for _ in range(runs)
    ]
    cpu, wall, peak = (
        statistics.median(each[key] for each in found) for key in ("cpu_s", "wall_s", "peak_mb")
    )
    print(f"{name:10} CPU {cpu:6.2f} s   wall {wall:6.2f} s   peak {peak:4.0f} MB   runs {runs}")
    return cpu, np.array(found[0]["values_mgal"])


def main() -> int:
    programs = {"sigeof": ours, "harmonica": peer}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", help="the Python of an environment that has harmonica")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--peer-runs", type=int, default=1)
    parser.add_argument("--measure", choices=programs, help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.measure:
        print(json.dumps(measure(programs[given.measure]())))
        return 0
    cpu, values = report("sigeof", sys.executable, given.runs)
    if not given.peer:
        return 0
    peer_cpu, exact = report("harmonica", given.peer, given.peer_runs)
    speed_up, worst = peer_cpu / cpu, np.abs(values - exact).max()
    print(f"{speed_up:.0f} times faster; largest difference {worst:.4f} of {exact.max():.1f} mGal")
    return int(speed_up < WANTED_SPEED_UP or worst > WANTED_AGREEMENT_MGAL)


if __name__ == "__main__":
    sys.exit(main())
