"""Measures the portal against its peers and its targets. The exit status is 1 if one is missed."""

import argparse
import os
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from benchmarks.cases import browsing, bulk, commands, large_records, national, pictures, stalls
from benchmarks.cases.dossiers import dossier
from benchmarks.cases.importing import importing
from benchmarks.cases.interpreting import interpret
from benchmarks.cases.sections import section
from benchmarks.harness.bench import Bench
from benchmarks.numerics import inversion


def mt(bench: Bench) -> None:
    """Magnetotelluric processing, against aurora."""
    _run_script(bench, "mt", "--repeats", bench.repeats, "--peer", bench.python_with("aurora"))


def terrain(bench: Bench) -> None:
    """Terrain corrections, against Harmonica."""
    _run_script(bench, "terrain", "--runs", bench.repeats, "--peer", bench.python_with("harmonica"))


def gravity(bench: Bench) -> None:
    """Gridding 40,000 points, and a section of 20 bodies."""
    _run_script(bench, "gravity", "--runs", bench.repeats)


def digitising(bench: Bench) -> None:
    """Tiling and tracing a scan of 10,000 by 10,000 pixels."""
    _run_script(bench, "digitising")


def _run_script(bench: Bench, name: str, *options: object) -> None:
    command = [sys.executable, Path(__file__).parent / "numerics" / f"{name}.py", *options]
    bench.verdict(f"the targets of {name}.py", not subprocess.call([str(each) for each in command]))


CASES: dict[str, Callable[[Bench], None]] = {
    each.__name__: each
    for each in (
        *(bulk.ogc, bulk.downloads, bulk.ingest, bulk.amend, bulk.export, bulk.scale),
        *(browsing.tiles, browsing.filtered, browsing.refusal, browsing.load),
        *(pictures.wms, pictures.wms_national),
        interpret,
        importing,
        section,
        dossier,
        large_records.records,
        *(national.growth, national.provinces, national.polygon, national.sifted),
        national.harvest,
        *(national.native, stalls.slow_readers, stalls.deletion, stalls.runaway),
        *(commands.inspect, commands.cells),
        *(mt, terrain, gravity, digitising, inversion.tem, inversion.ert),
    )
}


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="scripts/bench",
        description=__doc__,
        epilog="\n".join(f"  {name:<17} {case.__doc__}" for name, case in CASES.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("cases", nargs="*", metavar="CASE", help="all of them by default")
    parser.add_argument("--repeats", type=int, default=3, help="runs for each median; 3")
    parser.add_argument(
        "--campaigns", type=int, default=1000, help="of the national archive; 1000, or 100 to try"
    )
    parser.add_argument(
        "--folder",
        type=Path,
        default=Path("~/.cache/sigeof-bench"),
        help="for the archives and the peers, about 10 GB; %(default)s",
    )
    given = parser.parse_args()
    if given.repeats < 1 or not set(given.cases) <= set(CASES):
        parser.error(f"Give at least one repeat, and cases among: {', '.join(CASES)}.")
    if given.campaigns < 100:
        parser.error("Give at least 100 campaigns.")
    for name in ("DATABASE_URL", "REDIS_URL", "DJANGO_SETTINGS_MODULE"):
        os.environ.pop(name, None)  # no case may touch a real archive
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    folder = given.folder.expanduser().resolve()
    folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as running:
        bench = Bench(folder, given.repeats, given.campaigns, running)
        for name in given.cases or CASES:
            print(f"\n{name}: {CASES[name].__doc__} Load {os.getloadavg()[0]:.1f}.", flush=True)
            CASES[name](bench)
    print(f"\nTargets missed: {len(bench.missed)}", *bench.missed, sep="\n  ")
    return int(bool(bench.missed))


if __name__ == "__main__":
    sys.exit(main())
