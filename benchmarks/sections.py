"""A section through 200 items, in an archive of 100,000 models."""

import json
import tempfile
from pathlib import Path
from typing import Any

from benchmarks import servers
from benchmarks.archive import SIGEOF, Archive
from benchmarks.bench import Bench
from sigeof.home import Home

MODELS, CAMPAIGNS, TARGET_ITEMS, TARGET_MS = 100_000, 10, 200, 300
LAYERS = 30  # as a smooth model has
PER_ROW, STEP_DEG = 400, 0.0005
# Soundings fill a lattice whose southern row runs through the demo's basin.
WEST_DEG, SOUTH_DEG, ROW_STEP_DEG = -2.7525, 37.5507, 0.01
ON_LINE = 180
EAST_DEG = WEST_DEG + (ON_LINE - 1) * STEP_DEG
LINE = f"{WEST_DEG},{SOUTH_DEG},-2.73,{SOUTH_DEG + 0.0001},{EAST_DEG},{SOUTH_DEG}"
SECTION = f"/api/v1/subsurface/section/?line={LINE}&half_width=200"


class Models(Archive):
    def bring_up_to_date(self) -> None:
        self.run(*SIGEOF, "migrate")

    def _build(self) -> None:
        self.run(
            *SIGEOF, "shell", "-c", f"from benchmarks import sections; sections.load({self.size})"
        )


def section(bench: Bench) -> None:
    """A section through 200 items, in an archive of 100,000 models."""
    archive = Models(Home(bench.folder / "models"), CAMPAIGNS)
    with archive.running(), servers.portal(archive) as server:
        paths = {"as JSON": SECTION, "with its drawing": f"{SECTION}&size=1200,500"}
        runs = {name: bench.warm_request(path, server, archive) for name, path in paths.items()}
        plain, drawn = bench.in_turn(runs, warm_ups=4, times=3)
        bench.at_least("items", len(json.loads(server.get(SECTION))["items"]), TARGET_ITEMS)
    bench.at_most("ms of CPU, as JSON", 1000 * plain.cpu_s, TARGET_MS)
    bench.at_most("ms of CPU, with its drawing", 1000 * drawn.cpu_s, TARGET_MS)


def load(campaigns: int) -> None:
    """Into the archive of this process. One model is stored for each record, not computed."""
    import numpy as np
    from django.utils import timezone

    from sigeof.demo import basin, loading
    from themes.interpretation import Earth, Provenance
    from themes.interpretation.storing import columns_of
    from themes.models import EarthModel, RecordModel, Status

    for each in basin.CAMPAIGNS:
        loading.load(each)
    count, random = MODELS // campaigns, np.random.default_rng(0)
    for number in range(campaigns):
        dataset = _ingest(number + 1, range(number * count, (number + 1) * count))
        ids = range(dataset.first_id, dataset.first_id + count)
        layers = (np.exp(4 + random.normal(0, 0.3, LAYERS).cumsum()).round(2) for _ in ids)
        earths = (Earth.of_layers(e, np.geomspace(1, 30, LAYERS - 1), doi_m=200) for e in layers)
        made = Provenance("ves-inversion"), timezone.now()
        same = {"theme_slug": "ves", "is_in_files": False, "status": Status.PUBLISHED}
        models = EarthModel.objects.bulk_create(
            (
                EarthModel(**columns_of(e, *made), **same, origin=pk)
                for e, pk in zip(earths, ids, strict=True)
            ),
            batch_size=1000,
        )
        RecordModel.objects.bulk_create(
            RecordModel(model=e, dataset=dataset, record_id=e.origin, is_own=True, is_stale=False)
            for e in models
        )


def _ingest(campaign: int, numbers: range) -> Any:
    from ingest.options import IngestOptions
    from ingest.service import ingest
    from themes.models import Dataset
    from themes.registry import all_themes

    lines = ["NOMBRE,AB/2,Rho,lon,lat,COORZ"]
    for number in numbers:
        row, column = divmod(number, PER_ROW)
        place = f"{WEST_DEG + column * STEP_DEG:.5f},{SOUTH_DEG + row * ROW_STEP_DEG:.5f},830"
        lines += [f"S{number},{ab2},50,{place}" for ab2 in (1, 10)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "soundings.csv")
        path.write_text("\n".join(lines) + "\n")
        options = IngestOptions(campaign=campaign, epsg=4326, publish=True)
        return Dataset.objects.get(pk=ingest(all_themes()["ves"], [path], options).dataset)
