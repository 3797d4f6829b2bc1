"""`sigeof import` on a made-up archive of small campaigns."""

import os
import shutil
from itertools import cycle
from pathlib import Path

from benchmarks.harness.archive import SIGEOF, Archive
from benchmarks.harness.bench import Bench
from benchmarks.harness.campaigns import MIX, site_of
from benchmarks.harness.measuring import Cost
from sigeof.home import Home
from sigeof.stack.private import PrivateStack

TARGET_CAMPAIGNS, TARGET_MINUTES = 1000, 10
SMALLER = 5  # than a campaign of the national archive


def importing(bench: Bench) -> None:
    """Importing 50 small campaigns, or IMPORT_CAMPAIGNS, scaled to 1,000."""
    many = int(os.environ.get("IMPORT_CAMPAIGNS", 50))
    archive = Archive(Home(bench.folder / "imported"), 0)
    shutil.rmtree(archive.home.path, ignore_errors=True)
    with PrivateStack(archive.home).in_use():
        archive.run(*SIGEOF, "migrate")
        one = _run(bench, archive, range(1, 2))
        rest = _run(bench, archive, range(2, many + 2))
    each_s = (rest.cpu_s - one.cpu_s) / (many - 1)
    print(f"  {1000 * each_s:.0f} ms of CPU for each campaign, the database's included")
    total_s = one.cpu_s + each_s * (TARGET_CAMPAIGNS - 1)
    bench.at_most("minutes for 1,000, if shared by two cores", total_s / 2 / 60, TARGET_MINUTES)


def _run(bench: Bench, archive: Archive, numbers: range) -> Cost:
    """With no worker the command does all the work, so its cost is the whole."""
    folder = bench.folder / "to-import"
    shutil.rmtree(folder, ignore_errors=True)
    archive.run(
        *SIGEOF, "shell", "-c", f"from {__name__} import write; write({str(folder)!r}, {numbers})"
    )
    cost = archive.run(*SIGEOF, "import", folder, "--epsg", 25830, "--publish")
    bench.show(f"{len(numbers)} campaigns", cost)
    return cost


def write(folder: str, numbers: range) -> None:
    """Each has a folder with its data and a note, and a row in the table of campaigns."""
    from sigeof.demo.loading import all_campaigns

    demos = {each.theme: each for each in reversed(all_campaigns())}
    kinds = cycle([(slug, records) for slug, share, records in MIX for _ in range(share)])
    rows = ["IDTR,FOLDER,NAME,YEAR"]
    for number, (slug, records) in zip(numbers, kinds, strict=False):
        own = Path(folder) / f"work-{number}"
        own.mkdir(parents=True)
        demos[slug].write(own, site_of(number, records // SMALLER))
        (own / "memoria.md").write_text(f"# Campaña {number}\n")
        rows.append(f"{number},{own.name},Campaña {number},{1970 + number % 50}")
    (Path(folder) / "campaigns.csv").write_text("\n".join(rows) + "\n")
