"""The dossier of 10,000 records of every kind, in a process that starts cold."""

import tempfile
from pathlib import Path

from benchmarks.harness.archive import SIGEOF, Archive
from benchmarks.harness.bench import Bench
from sigeof.home import Home

RECORDS, TARGET_S, TARGET_MB = 10_000, 30, 500
BOX = "-3.7,36.8,-1.8,38.3"
# Laid around the demo's valley, which adds a few records of eight themes with their models.
COUNTS = {"gravity": 4000, "flight-points": 3500, "petrophysics": 400, "ves": 1500, "tem": 100}


class Mixed(Archive):
    def bring_up_to_date(self) -> None:
        self.run(*SIGEOF, "migrate")

    def _build(self) -> None:
        self.run(*_calling("load"))


def dossier(bench: Bench) -> None:
    """A dossier of 10,000 records, 1,600 of them soundings."""
    with Mixed(Home(bench.folder / "dossier"), len(COUNTS)).running() as archive:
        (cost,) = bench.in_turn({"from request to file": lambda: archive.run(*_calling("make"))}, 0)
    bench.at_most("s of CPU", cost.cpu_s, TARGET_S)
    bench.at_most("MB", cost.peak_mb, TARGET_MB)


def _calling(function: str) -> tuple[str, ...]:
    return (*SIGEOF, "shell", "-c", f"from {__name__} import {function}; {function}()")


def load() -> None:
    from ingest.options import IngestOptions
    from ingest.service import ingest
    from sigeof.demo import basin, loading
    from sigeof.demo.campaign import Site
    from themes.registry import all_themes

    for each in basin.CAMPAIGNS:
        loading.load(each)
    for idtr, (slug, count) in enumerate(COUNTS.items(), 1):
        demo = next(each for each in loading.all_campaigns() if each.theme == slug)
        with tempfile.TemporaryDirectory() as folder:
            demo.write(Path(folder), site := Site(*basin.CENTRE_M, count))
            options = IngestOptions(campaign=idtr, epsg=site.epsg, publish=True)
            ingest(all_themes()[slug], [Path(folder)], options)


def make() -> None:
    """As the route and then a worker do."""
    from django.contrib.auth.models import AnonymousUser

    from downloads.exports import exports
    from processing.dossier.order import Order, dossier_job, submit

    exports().update(result={})  # or the earlier file would answer
    job = submit(Order([("bbox", BOX)]), "bench", AnonymousUser())
    dossier_job(str(job.pk))
    job.refresh_from_db()
    assert job.result.get("count", 0) >= RECORDS, job.message or job.result
