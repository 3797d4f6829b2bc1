"""Tables that hold each dataset in a partition of its own, by range of id."""

from contextlib import AbstractContextManager, suppress
from typing import Any

from django.db import connection, transaction
from django.db.migrations.operations.base import Operation
from psycopg.sql import Identifier

from themes import locks
from themes.models import Dataset
from themes.theme import Theme

DISCARDED = "Of a deleted draft. It is dropped once nobody reads it."
SWEEP_PATIENCE_S = 0.5


class PartitionById(Operation):
    """Turn the still empty table of a model into a partitioned one."""

    def __init__(self, model_name: str) -> None:
        self.model_name = model_name

    def describe(self) -> str:
        return f"Partition {self.model_name} by id"

    def state_forwards(self, app_label: str, state: Any) -> None:
        """Django's picture of the model stays the same."""

    def database_forwards(self, app_label: str, editor: Any, before: Any, after: Any) -> None:
        table = after.apps.get_model(app_label, self.model_name)._meta.db_table
        # Django creates the indexes at the end of the migration, and so on the new table.
        editor.execute(f"ALTER TABLE {table} RENAME TO {table}_plain")
        editor.execute(
            f"CREATE TABLE {table} (LIKE {table}_plain INCLUDING CONSTRAINTS INCLUDING IDENTITY) "
            "PARTITION BY RANGE (id)"
        )
        editor.execute(f"DROP TABLE {table}_plain")
        editor.execute(f"ALTER TABLE {table} ADD PRIMARY KEY (id)")

    def database_backwards(self, app_label: str, editor: Any, before: Any, after: Any) -> None:
        """Undoing the model's creation drops the table, whichever kind it is."""


def name_of(theme: Theme, dataset_id: int) -> str:
    return f"{theme.model._meta.db_table}_{dataset_id}"


def partition_name(dataset: Dataset) -> str:
    return name_of(dataset.theme, dataset.pk)


def create(dataset: Dataset) -> str:
    """A detached table without indexes, ready for loading."""
    create_like(dataset.theme.model._meta.db_table, partition_name(dataset))
    return partition_name(dataset)


def create_like(parent: str, name: str) -> None:
    """With the columns in order of alignment, so that no padding lies between them."""
    with connection.cursor() as cursor:
        cursor.execute(
            """SELECT format('%%I %%s %%s', attname, format_type(atttypid, atttypmod),
                CASE WHEN attnotnull THEN 'NOT NULL' END)
            FROM pg_attribute WHERE attrelid = %s::regclass AND attnum > 0 AND NOT attisdropped
            ORDER BY attlen = 8 DESC, attnotnull DESC, attnum""",
            [parent],
        )
        parts = [text for (text,) in cursor]
        cursor.execute(
            "SELECT format('CONSTRAINT %%I %%s', conname, pg_get_constraintdef(oid)) "
            "FROM pg_constraint WHERE conrelid = %s::regclass AND contype = 'c'",
            [parent],
        )
        parts += [text for (text,) in cursor]
        cursor.execute(f"CREATE TABLE {Identifier(name).as_string()} ({', '.join(parts)})")


def attach(dataset: Dataset) -> None:
    """Index the loaded table and make it part of its theme's. Readers are not blocked."""
    name, parent = partition_name(dataset), dataset.theme.model._meta.db_table
    end_id = dataset.first_id + dataset.row_count
    with connection.cursor() as cursor:
        cursor.execute(f"ALTER TABLE {name} ADD PRIMARY KEY (id) WITH (fillfactor = 100)")
        cursor.execute(
            f"ALTER TABLE {parent} ATTACH PARTITION {name} "
            f"FOR VALUES FROM ({dataset.first_id}) TO ({end_id})"
        )
        cursor.execute(f"ANALYZE {name}")


def all_kept() -> AbstractContextManager[None]:
    """No partition is dropped during the block. A snapshot alone would lose its rows."""
    return locks.shared("partitions")


def drop(dataset: Dataset) -> None:
    """Mark the partition, and remove it after the commit if that keeps nobody waiting.

    DROP TABLE would wait for every reader of the theme, and all later readers would wait for it.
    """
    with connection.cursor() as cursor:
        cursor.execute(f"COMMENT ON TABLE {partition_name(dataset)} IS '{DISCARDED}'")
    transaction.on_commit(sweep, robust=True)


def discarded() -> list[str]:
    """The partitions that still hold the records of deleted drafts."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT objoid::regclass::text FROM pg_description "
            "WHERE classoid = 'pg_class'::regclass AND description = %s",
            [DISCARDED],
        )
        return [name for (name,) in cursor]


def sweep() -> None:
    """Remove the discarded partitions. What is still being read is left for the next sweep."""
    with (
        suppress(locks.ImpatienceError),
        locks.patience(SWEEP_PATIENCE_S),
        locks.kept("partitions"),
    ):
        for name in sorted(discarded(), key=lambda name: not _parent_of(name)[1]):
            _remove(name)


def _parent_of(name: str) -> tuple[str | None, bool]:
    """And whether a detachment is half done. No other can start until it is finished."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT inhparent::regclass::text, inhdetachpending FROM pg_inherits "
            "WHERE inhrelid = %s::regclass",
            [name],
        )
        return cursor.fetchone() or (None, False)


def _remove(name: str) -> None:
    parent, is_half_done = _parent_of(name)
    with connection.cursor() as cursor:
        if parent:
            manner = "FINALIZE" if is_half_done else "CONCURRENTLY"
            cursor.execute(f"ALTER TABLE {parent} DETACH PARTITION {name} {manner}")
        cursor.execute(f"DROP TABLE {name}")
