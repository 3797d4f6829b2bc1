"""Gridding 40,000 points, and the answer of a 20-body model.

    python benchmarks/numerics/gravity.py [--runs 5]

Each run is a process of its own, on one thread. Times leave out imports; the peak memory is the
whole process's. The exit status says whether the medians of CPU time meet their targets.
"""

import argparse
import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

POINTS, BODIES, VERTICES, STATIONS = 40_000, 20, 12, 200
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")

Work = Callable[[], object]


def survey() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Over 100 by 100 km, for a grid of 401 by 401 nodes."""
    x, y = np.random.default_rng(7).uniform(0, 100_000, (2, POINTS))
    return x + 400_000, y + 4_400_000, 20 * np.sin(x / 9000) * np.cos(y / 7000)


def gridding(name: Any, _folder: Path) -> Work:
    from geophysics.grids.gridding import Mesh, Method, grid_points

    x, y, values = survey()
    return lambda: grid_points(x, y, values, Mesh.covering(x, y, 250), Method(name))


def grid_tool(folder: Path) -> Work:
    """From a CSV file to the grids, the map, the contours and the cross-validation."""
    from processing.execution import execute
    from processing.tools.grid import TOOL
    from themes.columns.options import InputOptions

    for module in ("processing.tools.grid.build", "matplotlib.figure", "rasterio"):
        import_module(module)
    path, options = folder / "points.csv", InputOptions(epsg=25830)
    np.savetxt(path, np.column_stack(survey()), "%.3f", ",", header="X,Y,A1", comments="")
    return lambda: execute(TOOL, {"points": [path]}, {"spacing": 250}, folder / "out", options)


def model(strike_m: list[float] | None, _folder: Path) -> Work:
    """From the section's JSON to its misfit and warnings, as the public route does it."""
    from formats.profiles import gravity_section
    from processing.tools.model.section import Model

    angle = np.linspace(0, 2 * np.pi, VERTICES, endpoint=False)
    rings = [(1000 * n + 450 * np.cos(angle), 400 * np.sin(angle) + 200) for n in range(BODIES)]
    bodies = [
        {
            "density_g_cm3": 2.4,
            "strike_m": strike_m,
            "vertices": [{"distance_m": x, "elevation_m": z} for x, z in zip(*ring, strict=True)],
        }
        for ring in rings
    ]
    stations = [
        {"distance_m": x, "elevation_m": 600 + 150 * np.sin(x / 1500), "observed_mgal": 0}
        for x in np.linspace(0, 1000 * BODIES, STATIONS)
    ]
    text = json.dumps({"format": gravity_section.FORMAT, "stations": stations, "bodies": bodies})

    def answer() -> object:
        found = Model(gravity_section.from_json(json.loads(text)))
        return found.pair_count(), found.rms_mgal, found.warnings()

    answer()
    return answer


# The work, and its target in seconds.
CASES: dict[str, tuple[Callable[[Path], Work], float]] = {
    "spline": (partial(gridding, "spline"), 5),
    "inverse-distance": (partial(gridding, "inverse-distance"), 5),
    "triangulation": (partial(gridding, "triangulation"), 5),
    "grid-tool": (grid_tool, 5),
    "model-2d": (partial(model, None), 0.05),
    "model-2.5d": (partial(model, [-500, 3000]), 0.05),
}


def measure(name: str) -> list[float]:
    import django

    sys.path.insert(0, str(Path(__file__).parents[2]))
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"DJANGO_SETTINGS_MODULE": "sigeof.settings", "SIGEOF_HOME": folder}
        django.setup()
        work = CASES[name][0](Path(folder))
        cpu, wall = time.process_time(), time.perf_counter()
        work()
        times = [time.process_time() - cpu, time.perf_counter() - wall]
    return [*times, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--measure", choices=CASES, help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.measure:
        print(json.dumps(measure(given.measure)))
        return 0
    missed = False
    for name, (_prepare, target_s) in CASES.items():
        command = [sys.executable, __file__, "--measure", name]
        found = [
            json.loads(subprocess.check_output(command, env=os.environ | ONE_THREAD))
            for _ in range(given.runs)
        ]
        cpu, wall, peak = map(statistics.median, zip(*found, strict=True))
        times = f"CPU {cpu:6.3f} s   wall {wall:6.3f} s"
        print(f"{name:17} {times}   peak {peak:4.0f} MB   target {target_s} s")
        missed |= cpu > target_s
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
