"""Smooth TEM inversion against SimPEG, and ERT inversion against pyGIMLi.

Each run is a process of its own, made by `inversion_runs.py`. The ERT profiles are real
files, which are no part of the project: SIGEOF_TEST_DATA names the folder that holds `ert/`.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.harness.bench import Bench

ROOT = Path(__file__).parents[2]
DATA = Path(os.environ.get("SIGEOF_TEST_DATA", ROOT.parent / "shared" / "data"))
SMALL, LARGE = ("gallery", "archaeology"), ("res2dinv-dd", "geologic", "ground_fall")


def tem(bench: Bench) -> None:
    """A smooth model of 30 gates, against SimPEG."""
    ours = _row("one sounding", bench.repeats, sys.executable, "tem")
    peer = _row("SimPEG, in the same iteration", 1, bench.python_with("simpeg"), "simpeg")
    many = _row("the median of 40 random earths", 1, sys.executable, "tem_earths")
    ratio = peer["cpu_s"] / ours["cpu_s"]
    bench.verdict(f"TEM: {ratio:.0f} times SimPEG's speed, of 25", ratio >= 25)
    bench.verdict(f"TEM: a median of {many['cpu_s']:.3f} s, of 0.1", many["cpu_s"] <= 0.1)


def ert(bench: Bench) -> None:
    """Five real profiles, against pyGIMLi; and one of 256 electrodes."""
    for name in (*SMALL, *LARGE):
        path = DATA / "ert" / f"{name}.dat"
        if not path.exists():
            bench.verdict(f"ERT: {path} is there", False)
            continue
        with tempfile.TemporaryDirectory() as folder:
            arrays = Path(folder, "profile.npz")
            ours = _row(name, bench.repeats, sys.executable, "ert", path, "drop", arrays)
            whole = _row("  with every reading", 1, sys.executable, "ert", path, "keep", arrays)
            peer = _row("  pyGIMLi", 1, bench.python_with("pygimli"), "pygimli", arrays)
        above = max(ours["misfit"], whole["misfit"]) - peer["misfit"]
        bench.verdict(f"{name}: RMS {above:+.2f} points from pyGIMLi's, of 0.8", above <= 0.8)
        bench.verdict(f"{name}: {ours['peak_mb']:.0f} MB, of 400", ours["peak_mb"] <= 400)
        if name in LARGE:
            ratio = peer["cpu_s"] / ours["cpu_s"]
            bench.verdict(f"{name}: {ratio:.1f} times pyGIMLi's speed, of 5", ratio >= 5)
    _row("256 electrodes, 10,000 readings", 1, sys.executable, "ert_long")


def _row(label: str, repeats: int, python: object, *words: object) -> dict[str, float]:
    command = [str(each) for each in (python, "-m", "benchmarks.numerics.inversion_runs", *words)]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    runs = []
    for _ in range(repeats):
        done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, env=environment)
        if done.returncode:
            raise SystemExit(f"{' '.join(command)} failed:\n{done.stderr[-2000:]}")
        runs.append(json.loads(done.stdout.partition("FIGURES ")[2].partition("\n")[0]))
    found = {key: statistics.median(each[key] for each in runs) for key in runs[0]}
    figures = "{cpu_s:8.3f} s CPU {peak_mb:6.0f} MB   misfit {misfit:5.2f} %".format(**found)
    print(f"  {label:<34}{figures}", flush=True)
    return found
