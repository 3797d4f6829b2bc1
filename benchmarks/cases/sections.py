"""A section through 200 items, in an archive of 100,000 models."""

import json
import tempfile
from pathlib import Path
from typing import Any

from benchmarks.harness import servers
from benchmarks.harness.archive import SIGEOF, Archive
from benchmarks.harness.bench import Bench
from sigeof.home import Home

MODELS, TARGET_ITEMS, TARGET_MS = 100_000, 200, 300
LAYERS = 30  # as a smooth model has
PER_ROW, STEP_DEG = 400, 0.0005
# Soundings fill a lattice whose southern row runs through the demo's basin.
WEST_DEG, SOUTH_DEG, ROW_STEP_DEG = -2.7525, 37.5507, 0.01
ON_LINE = 180
EAST_DEG = WEST_DEG + (ON_LINE - 1) * STEP_DEG
LINE = f"{WEST_DEG},{SOUTH_DEG},-2.73,{SOUTH_DEG + 0.0001},{EAST_DEG},{SOUTH_DEG}"
SECTION = f"/api/v1/subsurface/section/?line={LINE}&half_width=200"


class Models(Archive):
    @property
    def environment(self) -> dict[str, str]:
        """On a busy machine, the repeats would use up a visitor's computing time."""
        budgets = ("SIGEOF_VISITOR_COMPUTE_S", "SIGEOF_PUBLIC_COMPUTE_S")
        return super().environment | dict.fromkeys(budgets, "600")

    def bring_up_to_date(self) -> None:
        self.run(*SIGEOF, "migrate")

    def _build(self) -> None:
        self.run(
            *SIGEOF, "shell", "-c", f"from benchmarks.cases.sections import load; load({self.size})"
        )


def section(bench: Bench) -> None:
    """A section through 200 items, in an archive of 100,000 models."""
    archive = Models(Home(bench.folder / "models"), MODELS // PER_ROW)
    with archive.running(), servers.portal(archive) as server:
        paths = {"as JSON": SECTION, "with its drawing": f"{SECTION}&size=1200,500"}
        runs = {name: bench.warm_request(path, server, archive) for name, path in paths.items()}
        plain, drawn = bench.in_turn(runs, warm_ups=4, times=2)
        bench.at_least("items", len(json.loads(server.get(SECTION))["items"]), TARGET_ITEMS)
    bench.at_most("ms of CPU, as JSON", 1000 * plain.cpu_s, TARGET_MS)
    bench.at_most("ms of CPU, with its drawing", 1000 * drawn.cpu_s, TARGET_MS)


def load(rows: int) -> None:
    """Into the archive of this process. One row of soundings is ingested and given made-up
    models. The database copies it northwards, which is far quicker than ingest."""
    import numpy as np
    from django.contrib.gis.geos import Polygon
    from django.utils import timezone

    from sigeof.demo import basin, loading
    from themes.interpretation import Earth, Provenance
    from themes.interpretation.storing import columns_of
    from themes.models import EarthModel, RecordModel, Status

    for each in basin.CAMPAIGNS:
        loading.load(each)
    dataset, random = _first_row(), np.random.default_rng(0)
    same = {"theme_slug": "ves", "is_in_files": False, "status": Status.PUBLISHED}
    for pk in range(dataset.first_id, dataset.first_id + PER_ROW):
        values = np.exp(4 + random.normal(0, 0.3, LAYERS).cumsum()).round(2)
        earth = Earth.of_layers(values, np.geomspace(1, 30, LAYERS - 1), doi_m=200)
        columns = columns_of(earth, Provenance("ves-inversion"), timezone.now())
        model = EarthModel.objects.create(**columns, **same, origin=pk)
        RecordModel.objects.create(
            model=model, dataset=dataset, record_id=pk, is_own=True, is_stale=False
        )
    moved = f"geom=ST_Translate(geom, 0, n * {ROW_STEP_DEG})"
    own = f"dataset_id = {dataset.pk}"
    _copy(dataset.theme.model, own, rows, moved)
    _copy(EarthModel, f"id > {model.pk - PER_ROW}", rows, "origin")
    _copy(RecordModel, own, rows, "model_id", "record_id")
    east, north = WEST_DEG + PER_ROW * STEP_DEG, SOUTH_DEG + rows * ROW_STEP_DEG
    dataset.row_count = rows * PER_ROW
    dataset.extent = Polygon.from_bbox((WEST_DEG, SOUTH_DEG, east, north))
    dataset.save()


def _copy(model: Any, condition: str, rows: int, *changes: str) -> None:
    """A change is `column=SQL`, or the name of an id that counts on with each copy, `n`."""
    from django.db import connection

    values = {each.column: f'"{each.column}"' for each in model._meta.concrete_fields}
    for name, _sign, sql in (each.partition("=") for each in ("id", *changes)):
        values[name] = sql or f"{name} + n * {PER_ROW}"
    table, names = model._meta.db_table, ", ".join(f'"{each}"' for each in values)
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {table} ({names}) SELECT {', '.join(values.values())} "
            f"FROM generate_series(1, {rows - 1}) n, {table} WHERE {condition}"
        )


def _first_row() -> Any:
    from ingest.options import IngestOptions
    from ingest.service import ingest
    from themes.models import Dataset
    from themes.registry import all_themes

    lines = ["NOMBRE,AB/2,Rho,lon,lat,COORZ"]
    for number in range(PER_ROW):
        place = f"{WEST_DEG + number * STEP_DEG:.5f},{SOUTH_DEG},830"
        lines += [f"S{number},{ab2},50,{place}" for ab2 in (1, 10)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "soundings.csv")
        path.write_text("\n".join(lines) + "\n")
        options = IngestOptions(campaign=1, epsg=4326, publish=True)
        report = ingest(all_themes()["ves"], [path], options)
    return Dataset.objects.filter(pk=report.dataset or 0).get()
