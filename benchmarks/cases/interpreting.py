"""`sigeof interpret` on a made-up campaign of electrical soundings."""

import os
import shutil
from pathlib import Path

import numpy as np

from benchmarks.harness.archive import SIGEOF, Archive
from benchmarks.harness.bench import Bench
from benchmarks.harness.measuring import Cost
from geophysics.resistivity.ves import schlumberger
from sigeof.home import Home
from sigeof.stack.private import PrivateStack

TARGET_SOUNDINGS, TARGET_MINUTES, CORES = 10_000, 15, 2
FEW = 100
AB2_M = np.geomspace(1.5, 1000, 25).round(2)
NOISE = 0.03


def interpret(bench: Bench) -> None:
    """Automatic models for 500 soundings, or INTERPRET_SOUNDINGS, scaled to 10,000."""
    many = int(os.environ.get("INTERPRET_SOUNDINGS", 500))
    archive = Archive(Home(bench.folder / "soundings"), 0)
    shutil.rmtree(archive.home.path, ignore_errors=True)
    with PrivateStack(archive.home).in_use():
        small, large = (_run(bench, archive, count) for count in (FEW, many))
    each_s = (large.cpu_s - small.cpu_s) / (many - FEW)
    total_s = large.cpu_s + each_s * (TARGET_SOUNDINGS - many)
    print(f"  {1000 * each_s:.0f} ms of CPU for each sounding, the database's included")
    bench.at_most(
        "minutes for 10,000, if shared by two cores", total_s / CORES / 60, TARGET_MINUTES
    )
    bench.at_most(f"peak memory, {many} soundings over {FEW}", large.peak_mb / small.peak_mb, 1.2)


def _run(bench: Bench, archive: Archive, count: int) -> Cost:
    """With no worker the command does all the work, so its cost is the whole."""
    path = bench.folder / "soundings.csv"
    write(path, count)
    archive.run(*SIGEOF, "ingest", "ves", path, "--campaign", count, "--epsg", 4326, "--publish")
    cost = archive.run(*SIGEOF, "interpret", "ves", "--filter", f"campaign={count}", "--publish")
    bench.show(f"{count} soundings", cost)
    return cost


def write(path: Path, count: int) -> None:
    """Three to five layers of 3 to 3000 ohm·m. The noise exceeds the error that the inversion
    assumes, so it never stops early."""
    random, lines = np.random.default_rng(count), ["NOMBRE,AB/2,MN/2,Rho,lon,lat"]
    for number in range(count):
        layers = random.integers(3, 6)
        resistivities = 3 * 1000 ** random.random(layers)
        thicknesses = 2.5 ** np.arange(layers - 1) * random.uniform(2, 8, layers - 1)
        readings = schlumberger(resistivities, thicknesses, AB2_M, AB2_M / 10)
        readings *= np.exp(random.normal(0, NOISE, len(AB2_M)))
        place = f"{random.uniform(-4, -3):.5f},{random.uniform(39, 40):.5f}"
        lines += [
            f"S{number},{ab2},{ab2 / 10:.3f},{rho:.5g},{place}"
            for ab2, rho in zip(AB2_M, readings, strict=True)
        ]
    path.write_text("\n".join(lines) + "\n")
