"""An archive of surveys in a home of its own, kept between runs, with a plain copy for peers."""

import hashlib
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psycopg
from pyproj import Transformer

from benchmarks import measuring, surveys
from sigeof.home import Home
from sigeof.stack.postgres import Postgres
from sigeof.stack.private import PrivateStack

ROOT = Path(__file__).parents[1]
SIGEOF = (sys.executable, str(ROOT / "manage.py"))
THEME = "flight-points"
PLAIN_TABLE = "plain_points"
BOX_POINTS = 100_000

COPY_FOR_PEERS = f"""
from django.db import connection
from django.db.models import F
from themes.query.filters import select
from themes.registry import all_themes
theme = all_themes()["{THEME}"]
rows = select(theme, []).sql(theme.table, geom=F("geom"))
connection.cursor().execute("CREATE TABLE {PLAIN_TABLE} AS " + rows)
"""
REMOVE_LATER_DATASETS = """
from ingest.publishing.service import delete_draft
from themes.history import Actor
from themes.models import Dataset, Status
for dataset in Dataset.objects.filter(campaign_id__gt={last}):
    Dataset.objects.filter(pk=dataset.pk).update(status=Status.DRAFT)
    delete_draft(dataset, Actor.command())
"""

Box = tuple[float, float, float, float]


@dataclass(frozen=True)
class Archive:
    home: Home
    survey_count: int
    lines: int = surveys.LINES  # of each survey

    @property
    def url(self) -> str:
        return Postgres(self.home).url

    @property
    def database_pid(self) -> int:
        pid = Postgres(self.home).pid
        assert pid
        return pid

    @property
    def environment(self) -> dict[str, str]:
        return os.environ | {"SIGEOF_HOME": str(self.home.path)}

    @contextmanager
    def running(self) -> Iterator["Archive"]:
        """It is built first, unless a whole one with today's tables and surveys is there."""
        sources = [*sorted(ROOT.glob("*/migrations/0*.py")), Path(surveys.__file__)]
        recipe = hashlib.sha256(b"".join(each.read_bytes() for each in sources)).hexdigest()
        marker = self.home.path / "built"
        is_built = marker.exists() and marker.read_text() == recipe
        if not is_built:
            shutil.rmtree(self.home.path, ignore_errors=True)
        with PrivateStack(self.home).in_use():
            if not is_built:
                self._build()
                marker.write_text(recipe)
            yield self

    def sql(self, statement: str) -> list[tuple[Any, ...]]:
        with psycopg.connect(self.url, autocommit=True) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else []

    def run(self, *command: object) -> measuring.Cost:
        return measuring.of_command(command, self.database_pid, self.environment)

    def ingest(self, path: Path, campaign: int) -> measuring.Cost:
        options = ("--campaign", campaign, "--epsg", surveys.EPSG, "--publish")
        return self.run(*SIGEOF, "ingest", THEME, path, *options)

    def remove_later_datasets(self) -> None:
        self.run(*SIGEOF, "shell", "-c", REMOVE_LATER_DATASETS.format(last=self.survey_count))

    def box(self, survey: int) -> Box:
        """A square in degrees with BOX_POINTS points, in the southern half of a survey."""
        x_m, y_m = surveys.centre_m(survey)
        to_degrees = Transformer.from_crs(surveys.EPSG, 4326, always_xy=True)
        lon, lat = to_degrees.transform(x_m, y_m - surveys.SIDE_M / 4)
        last_inside, first_outside = self.sql(
            f"SELECT greatest(abs(ST_X(geom) - {lon}), abs(ST_Y(geom) - {lat})) "
            f"FROM {PLAIN_TABLE} WHERE geom && ST_Expand(ST_Point({lon}, {lat}, 4326), 0.1) "
            f"ORDER BY 1 OFFSET {BOX_POINTS - 1} LIMIT 2"
        )
        half = (last_inside[0] + first_outside[0]) / 2
        return lon - half, lat - half, lon + half, lat + half

    def _build(self) -> None:
        path = self.home.work / "survey.csv"
        for number in range(1, self.survey_count + 1):
            print(f"Building {self.home.path}: survey {number} of {self.survey_count}", flush=True)
            surveys.write(path, number, self.lines)
            self.ingest(path, number)
        path.unlink()
        self.run(*SIGEOF, "shell", "-c", COPY_FOR_PEERS)
        self.sql(f'ALTER TABLE {PLAIN_TABLE} ADD PRIMARY KEY ("ID")')
        self.sql(f"CREATE INDEX ON {PLAIN_TABLE} USING gist (geom)")
        self.sql("VACUUM ANALYZE")
        self.sql("CHECKPOINT")
