"""Tables that hold each dataset in a partition of its own, by range of id."""

from contextlib import AbstractContextManager
from typing import Any

from django.db import connection
from django.db.migrations.operations.base import Operation

from themes import locks
from themes.models import Dataset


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


def partition_name(dataset: Dataset) -> str:
    return f"{dataset.theme.model._meta.db_table}_{dataset.pk}"


def create(dataset: Dataset) -> str:
    """A detached table without indexes, ready for loading."""
    name, parent = partition_name(dataset), dataset.theme.model._meta.db_table
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE TABLE {name} (LIKE {parent} INCLUDING CONSTRAINTS)")
    return name


def attach(dataset: Dataset) -> None:
    """Index the loaded table and make it part of its theme's. Readers are not blocked."""
    name, parent = partition_name(dataset), dataset.theme.model._meta.db_table
    end_id = dataset.first_id + dataset.row_count
    with connection.cursor() as cursor:
        cursor.execute(
            f"ALTER TABLE {parent} ATTACH PARTITION {name} "
            f"FOR VALUES FROM ({dataset.first_id}) TO ({end_id})"
        )
        cursor.execute(f"ANALYZE {name}")


def all_kept() -> AbstractContextManager[None]:
    """No partition is dropped during the block. A snapshot alone would lose its rows."""
    return locks.shared("partitions")


def drop(dataset: Dataset) -> None:
    locks.hold("partitions")
    with connection.cursor() as cursor:
        cursor.execute(f"DROP TABLE {partition_name(dataset)}")
