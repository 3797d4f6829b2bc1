"""Changes of the tables, while another session is in the middle of reading them."""

from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest
from django.db import connection, transaction

from ingest.publishing.service import delete_draft
from sigeof import archive
from sigeof.home import Home
from sigeof.preservation.fixity import verify
from sigeof.stack.postgres import Postgres
from tests import samples
from tests.archive import load
from tests.running import wait_for
from themes import partitions
from themes.history import Actor

TABLE = "themes_flightpoint"
URL = Postgres(Home.from_environment()).url


@pytest.fixture
def reader(transactional_db):
    """It holds the table and all its partitions, as a long export does."""
    load("flight-points", samples.lattice(5))
    with psycopg.connect(URL) as session:
        yield session


def read_without_waiting():
    with psycopg.connect(URL) as other:
        other.execute("SET lock_timeout = '5s'")
        return other.execute(f"SELECT count(*) FROM {TABLE}").fetchone()[0]


def test_drafts_are_deleted_and_flights_added_under_a_reader(reader):
    drafts = [load("flight-points", samples.lattice(n), publish=False) for n in (6, 7)]
    names = {partitions.partition_name(each) for each in drafts}
    reader.execute(f"SELECT count(*) FROM {TABLE}")
    for each in drafts:
        delete_draft(each, Actor.command())
    load("flight-points", samples.lattice(8))
    assert read_without_waiting()
    assert set(partitions.discarded()) == names
    assert verify(lambda *_: None).faults == []

    reader.rollback()
    partitions.sweep()
    assert names.isdisjoint(connection.introspection.table_names(include_views=True))
    assert partitions.discarded() == []
    assert read_without_waiting() == 5 + 8


def test_a_migration_lets_new_readers_pass_while_it_waits(reader, monkeypatch):
    attempts = []

    def migrating():
        attempts.append(True)
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(f"ALTER TABLE {TABLE} ALTER mag DROP NOT NULL")

    def migrate():
        archive.between_readers(migrating)
        connection.close()

    monkeypatch.setattr(archive, "RETRY_AFTER_S", 0.05)
    reader.execute(f"SELECT count(*) FROM {TABLE}")
    with ThreadPoolExecutor() as pool:
        try:
            migration = pool.submit(migrate)
            wait_for(lambda: len(attempts) > 1)
            assert read_without_waiting() == 5
            assert not migration.done()
        finally:
            reader.rollback()
        migration.result()
