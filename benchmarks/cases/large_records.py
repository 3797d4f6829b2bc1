"""The ingest and the page of one very large record of several themes."""

import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.harness import measuring, servers
from benchmarks.harness.archive import SIGEOF, Archive
from benchmarks.harness.bench import WARM_UPS, Bench
from benchmarks.harness.servers import Server
from sigeof.home import Home
from sigeof.stack.private import PrivateStack

LOG_STEPS, LOG_CURVES, BLOCK_STEPS = 1_000_000, 21, 20_000  # 200 MB
SHOTS, GATES, FREQUENCIES, ELECTRODES, LEVELS = 200_000, 20_000, 5000, 1000, 40
POINT, LINE = "440000,4470000", "440000,4470000,445000,4470000"


def records(bench: Bench) -> None:
    """A LAS file of 200 MB, and huge records of other themes: the ingest, the page and a zoom."""
    archive = Archive(Home(bench.folder / "records"), 0)
    shutil.rmtree(archive.home.path, ignore_errors=True)
    with PrivateStack(archive.home).in_use():
        archive.run(*SIGEOF, "migrate")
        for slug, (name, write, at) in FILES.items():
            write(path := bench.folder / name)
            options = ("--campaign", 1, "--epsg", 25830, "--at", at, "--publish")
            cost = archive.run(*SIGEOF, "ingest", slug, path, *options)
            bench.show(f"ingest of {name}, {path.stat().st_size / 1e6:.0f} MB", cost)
            bench.at_most(f"MB for the ingest of {name}", cost.peak_mb, 600)
            path.unlink()
        with servers.portal(archive) as portal:
            for slug in FILES:
                _time(bench, archive, portal, f"/themes/{slug}/1/")
            zoom = "/api/v1/themes/well-logs/records/1/tracks/?top=5000&bottom=5020"
            _time(bench, archive, portal, zoom)
            shutil.rmtree(archive.home.cache / "measurements")
            first = partial(portal.get, "/themes/well-logs/1/")
            cost = measuring.of_request(first, portal.pid, archive.database_pid)
            bench.show("the log's page, on an empty cache", cost)


def _time(bench: Bench, archive: Archive, portal: Server, path: str) -> None:
    run = partial(measuring.of_request, partial(portal.get, path), portal.pid, archive.database_pid)
    (cost,) = bench.in_turn({path[-42:]: run}, warm_ups=WARM_UPS)
    bench.at_most(f"ms for {path}", 1000 * cost.wall_s, 500)
    bench.at_most(f"KB in {path}", len(portal.get(path)) / 1000, 1000)


def _write_log(path: Path) -> None:
    curves = "".join(f"C{n}.U{n % 7} :\n" for n in range(LOG_CURVES))
    values = np.random.default_rng(0).uniform(100, 999, (BLOCK_STEPS, LOG_CURVES))
    rows = [" ".join(f"{each:.4f}" for each in row) for row in values]
    with path.open("w") as file:
        file.write(f"~V\nVERS. 2.0 :\n~W\nNULL. -999.25 :\nWELL. S-1 :\n~C\nDEPT.M :\n{curves}~A\n")
        file.writelines(f"{n / 100:10.2f} {rows[n % BLOCK_STEPS]}\n" for n in range(LOG_STEPS))


def _write_navigation(path: Path) -> None:
    place = ((n + 1, 440_000 + n / 10, 4_470_000 + n % 9) for n in range(SHOTS))
    records = (f"SL-1{shot:21}{'':21}{x:9.1f}{y:9.1f}\n" for shot, x, y in place)
    path.write_text("".join(records))


def _write_decay(path: Path) -> None:
    head = "//USF: x\n//END\n/ARRAY: CENTRAL LOOP TEM\n/VOLTAGE_UNITS: V/AM2\n/LOOP_SIZE: 50, 50\n"
    rows = (f"{time:.6e}, {1e-16 * time**-2.5:.6e}\n" for time in np.logspace(-5, -2, GATES))
    path.write_text(f"{head}/END\nTIME, VOLTAGE\n{''.join(rows)}/END\n")


def _write_impedances(path: Path) -> None:
    hz = np.logspace(4, -4, FREQUENCIES)
    size = np.sqrt(250 * hz)  # a half-space of 100 ohm·m
    blocks = {"FREQ": hz, "ZXYR": size, "ZXYI": size, "ZYXR": -size, "ZYXI": -size}
    text = "".join(
        f">{name} //{FREQUENCIES}\n" + "".join(f"{each:.6e}\n" for each in values)
        for name, values in blocks.items()
    )
    path.write_text(f">HEAD\nDATAID=S1\n>=MTSECT\nNFREQ={FREQUENCIES}\n{text}>END\n")


def _write_profile(path: Path) -> None:
    rows = [
        f"{5 * first} {5 * level} {100 + first % 50 + level / 7:.3f}\n"
        for level in range(1, LEVELS + 1)
        for first in range(ELECTRODES - 3 * level)
    ]
    path.write_text(f"P1\n5\n1\n{len(rows)}\n0\n0\n{''.join(rows)}0\n0\n0\n0\n")


FILES: dict[str, tuple[str, Callable[[Path], None], str]] = {
    "well-logs": ("log.las", _write_log, POINT),
    "seismic-lines": ("line.p190", _write_navigation, LINE),
    "tem": ("decay.usf", _write_decay, POINT),
    "mt": ("site.edi", _write_impedances, POINT),
    "ert": ("profile.dat", _write_profile, LINE),
}
