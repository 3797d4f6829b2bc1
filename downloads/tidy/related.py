"""Tidy tables beside a GeoPackage's layer, tied to it in the two ways that programs look for:
by a foreign key, and by the Related Tables Extension (OGC 18-000)."""

import sqlite3

import pyarrow as pa

from downloads.tidy.table import INTEGER, NUMBER, Tidy, description_of, unit_of

UNITS = "units"
KEY = "fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL"
SQL_TYPES = {INTEGER: "INTEGER", NUMBER: "REAL"}
RELATED = ("gpkg_related_tables", "http://www.geopackage.org/18-000.html")
EXTENSIONS = """CREATE TABLE IF NOT EXISTS gpkg_extensions (
    table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL, definition TEXT NOT NULL,
    scope TEXT NOT NULL, CONSTRAINT ge_tce UNIQUE (table_name, column_name, extension_name))"""
RELATIONS = """CREATE TABLE gpkgext_relations (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    base_table_name TEXT NOT NULL, base_primary_column TEXT NOT NULL DEFAULT 'id',
    related_table_name TEXT NOT NULL, related_primary_column TEXT NOT NULL DEFAULT 'id',
    relation_name TEXT NOT NULL, mapping_table_name TEXT NOT NULL UNIQUE)"""


def add_related(file: sqlite3.Connection, layer: str, name: str, tidy: Tidy) -> None:
    """The table's first column is the layer's ID."""
    base, table, link = map(quoted, (layer, name, f"{name}_link"))
    columns = [f"{quoted(e.name)} {SQL_TYPES.get(e.type, 'TEXT')}" for e in tidy.schema]
    file.execute(f"CREATE UNIQUE INDEX IF NOT EXISTS {quoted(f'{layer}_ID')} ON {base} (ID)")
    _create(file, name, [*columns, f"FOREIGN KEY (ID) REFERENCES {base} (ID)"])
    insert = f"INSERT INTO {table} VALUES (NULL{', ?' * len(columns)})"
    for batch in tidy.batches:
        file.executemany(insert, zip(*(each.to_pylist() for each in batch.columns), strict=True))
    file.execute(f"CREATE INDEX {quoted(f'{name}_ID')} ON {table} (ID)")
    add_units(file, name, tidy.schema)

    _create(file, f"{name}_link", ["base_id INTEGER NOT NULL", "related_id INTEGER NOT NULL"])
    file.execute(
        f"INSERT INTO {link} SELECT NULL, b.fid, r.fid FROM {table} r JOIN {base} b USING (ID)"
    )
    if not _exists(file, "gpkgext_relations"):
        file.execute(EXTENSIONS)
        file.execute(RELATIONS)
        _declare(file, "gpkgext_relations")
    _declare(file, f"{name}_link")
    file.execute(
        "INSERT INTO gpkgext_relations VALUES (NULL, ?, 'fid', ?, 'fid', 'attributes', ?)",
        (layer, name, f"{name}_link"),
    )


def add_units(file: sqlite3.Connection, table: str, schema: pa.Schema) -> None:
    """In an ordinary table, because the format has no place for a unit."""
    if not _exists(file, UNITS):
        names = ("TABLE_NAME", "COLUMN_NAME", "UNIT", "DESCRIPTION")
        _create(file, UNITS, [f"{each} TEXT" for each in names])
    file.executemany(
        f"INSERT INTO {UNITS} VALUES (NULL, ?, ?, ?, ?)",
        [(table, e.name, unit_of(e) or None, description_of(e) or None) for e in schema],
    )


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""').replace("\0", "") + '"'


def _create(file: sqlite3.Connection, name: str, columns: list[str]) -> None:
    file.execute(f"CREATE TABLE {quoted(name)} ({', '.join([KEY, *columns])})")
    file.execute(
        "INSERT INTO gpkg_contents (table_name, data_type, identifier) VALUES (?, 'attributes', ?)",
        (name, name),
    )


def _declare(file: sqlite3.Connection, table: str) -> None:
    values = (table, *RELATED)
    file.execute("INSERT INTO gpkg_extensions VALUES (?, NULL, ?, ?, 'read-write')", values)


def _exists(file: sqlite3.Connection, table: str) -> bool:
    return bool(file.execute("SELECT 1 FROM sqlite_master WHERE name = ?", (table,)).fetchone())
