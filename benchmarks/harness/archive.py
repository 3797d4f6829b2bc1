"""Archives in homes of their own, kept between runs."""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import psycopg
import redis
from pyproj import Transformer

from benchmarks.harness import measuring, surveys
from sigeof.home import Home
from sigeof.stack.postgres import Postgres
from sigeof.stack.private import PrivateStack
from sigeof.stack.redis import Redis

ROOT = Path(__file__).parents[2]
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
BRING_UP_TO_DATE = """
from themes import partitions
from themes.query.summaries import zones
from ingest.publishing.service import delete_draft
from themes.history import Actor
from themes.models import Dataset, Status
for dataset in Dataset.objects.filter(campaign_id__gt={last}):
    Dataset.objects.filter(pk=dataset.pk).update(status=Status.DRAFT)
    delete_draft(dataset, Actor.command())
partitions.sweep()
zones.complete()
"""

Box = tuple[float, float, float, float]


@dataclass(frozen=True)
class Archive:
    home: Home
    size: int  # in campaigns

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
        return os.environ | {"SIGEOF_HOME": str(self.home.path), "PYTHONPATH": str(ROOT)}

    @contextmanager
    def running(self) -> Iterator[Self]:
        """It is built first, unless a whole one is there."""
        marker = self.home.path / "built"
        if not marker.exists():
            shutil.rmtree(self.home.path, ignore_errors=True)
        with PrivateStack(self.home).in_use():
            if not marker.exists():
                print(f"Building {self.home.path}", flush=True)
                self._build()
                self.sql("VACUUM ANALYZE")
                self.sql("CHECKPOINT")
                marker.touch()
            self.bring_up_to_date()
            yield self

    def sql(self, statement: str) -> list[tuple[Any, ...]]:
        with psycopg.connect(self.url, autocommit=True) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else []

    def run(self, *command: object) -> measuring.Cost:
        return measuring.of_command(command, self.database_pid, self.environment)

    def bring_up_to_date(self) -> None:
        """Migrate it, and take away what a case has added."""
        self.run(*SIGEOF, "shell", "-c", BRING_UP_TO_DATE.format(last=self.size))

    def forget_counts(self) -> None:
        with redis.Redis.from_url(Redis(self.home).url) as cache:
            for key in cache.keys("sigeof:*:counted:*"):
                cache.delete(key)

    def _build(self) -> None:
        self.run(*SIGEOF, "migrate")


class Campaigns(Archive):
    def _build(self) -> None:
        load = f"from benchmarks import campaigns; campaigns.load({self.size})"
        self.run(*SIGEOF, "shell", "-c", load)


@dataclass(frozen=True)
class Surveys(Archive):
    """Large flights, with a plain copy for the peers."""

    lines: int = surveys.LINES  # of each survey

    def ingest(self, path: Path, campaign: int) -> measuring.Cost:
        options = ("--campaign", campaign, "--epsg", surveys.EPSG, "--publish")
        return self.run(*SIGEOF, "ingest", THEME, path, *options)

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
        for number in range(1, self.size + 1):
            surveys.write(path, number, self.lines)
            self.ingest(path, number)
        path.unlink()
        self.run(*SIGEOF, "shell", "-c", COPY_FOR_PEERS)
        self.sql(f'ALTER TABLE {PLAIN_TABLE} ADD PRIMARY KEY ("ID")')
        self.sql(f"CREATE INDEX ON {PLAIN_TABLE} USING gist (geom)")
