"""A backup into an empty archive, wholly or not at all.

The tables are built as the backup's release had them, then loaded, and then migrated.
"""

import hashlib
import re
import shutil
import tempfile
import zipfile
import zlib
from pathlib import Path
from typing import Any

import psycopg
from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.db import DataError, IntegrityError, ProgrammingError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from psycopg import sql

from sigeof.preservation import manifest as layout
from sigeof.preservation.fixity import Progress
from sigeof.preservation.manifest import BackupError, Manifest, Table
from themes import partitions

FILLED_BY_MIGRATING = {"auth_permission", "django_content_type", "django_migrations"}
_UNREADABLE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError)
_STORAGE_KEY = re.compile(r"sha256/[0-9a-f]{2}/[0-9a-f]{64}")


def restore(source: Path, progress: Progress) -> Manifest:
    _refuse_unless_empty()
    archive, manifest = _opened(source)
    with archive:
        _check_members(archive, manifest, progress)
        try:
            with transaction.atomic(), connection.cursor() as cursor:
                _build_tables(cursor, manifest)
                _load_tables(archive, manifest, cursor, progress)
                _store_files(archive, manifest, progress)
        except (DataError, IntegrityError, ProgrammingError, psycopg.DataError) as error:
            raise BackupError(f"Nothing was restored: the database refuses it. {error}") from error
    call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
    return manifest


def _existing_tables() -> list[str]:
    ours = {*connection.introspection.django_table_names(), "django_migrations"}
    return sorted(ours.intersection(connection.introspection.table_names()))


def _refuse_unless_empty() -> None:
    with connection.cursor() as cursor:
        for name in sorted(set(_existing_tables()) - FILLED_BY_MIGRATING):
            cursor.execute(f'SELECT FROM "{name}" LIMIT 1')
            if cursor.rowcount:
                raise BackupError(
                    "This archive is not empty: it has data or accounts. "
                    "Restore into a new SIGEOF_HOME, or a new database if DATABASE_URL is set."
                )


def _opened(source: Path) -> tuple[zipfile.ZipFile, Manifest]:
    try:
        archive = zipfile.ZipFile(source)
        manifest = Manifest.from_json(archive.read(layout.NAME))
        if not all(map(_STORAGE_KEY.fullmatch, manifest.files)):
            raise ValueError
    except (*_UNREADABLE, KeyError, TypeError, ValueError):
        raise BackupError(f"{source} is not a SIGEOF backup, or is cut short.") from None
    return archive, manifest


def _check_members(archive: zipfile.ZipFile, manifest: Manifest, progress: Progress) -> None:
    checksums = manifest.checksums()
    for number, (name, expected) in enumerate(checksums.items()):
        progress(0.2 * number / len(checksums), "Checking the backup")
        try:
            member: Any
            with archive.open(name) as member:
                found = hashlib.file_digest(member, "sha256").hexdigest()
        except (*_UNREADABLE, KeyError):
            found = None
        if found != expected:
            raise BackupError(f"Nothing was restored: {name} is damaged in this backup.")


def _build_tables(cursor: Any, manifest: Manifest) -> None:
    if existing := ", ".join(f'"{name}"' for name in _existing_tables()):
        cursor.execute(f"LOCK TABLE {existing}")
        _refuse_unless_empty()  # again, now that nobody else can write
        cursor.execute(f"DROP TABLE {existing}")
    connection.prepare_database()
    executor = MigrationExecutor(connection)
    targets = [(app, name) for app, name in manifest.migrations]
    if not all(each in executor.loader.graph.nodes for each in targets):
        raise BackupError(
            f"This backup was made by a later release, {manifest.release}. Upgrade SIGEOF first."
        )
    executor.migrate(targets)


def _load_tables(
    archive: zipfile.ZipFile, manifest: Manifest, cursor: Any, progress: Progress
) -> None:
    cursor.execute(layout.TEXT_SETTINGS)
    # A migration that adds a foreign key leaves it immediate for the rest of the transaction.
    cursor.execute("SET CONSTRAINTS ALL DEFERRED")
    total_rows, done_rows = sum(each.rows for each in manifest.tables) or 1, 0
    for table in manifest.tables:
        progress(0.2 + 0.6 * done_rows / total_rows, f"Loading {table.name}")
        with connection.wrap_database_errors:
            _load_table(archive, table, cursor.cursor)
        done_rows += table.rows
    connection.check_constraints()


def _load_table(archive: zipfile.ZipFile, table: Table, cursor: Any) -> None:
    name, parent = sql.Identifier(table.name), sql.Identifier(table.parent or "")
    if table.ids:  # loaded first and indexed afterwards, as at ingest
        partitions.create_like(table.parent or "", table.name)
    columns = sql.SQL(", ").join(map(sql.Identifier, table.columns))
    with (
        archive.open(table.member) as member,
        cursor.copy(sql.SQL("COPY {} ({}) FROM STDIN").format(name, columns)) as copy,
    ):
        while chunk := member.read(layout.CHUNK_BYTES):
            copy.write(chunk)
    if cursor.rowcount != table.rows:
        raise BackupError(f"Nothing was restored: {table.member} has the wrong number of rows.")
    if table.ids:
        attach = sql.SQL("ALTER TABLE {} ATTACH PARTITION {} FOR VALUES FROM ({}) TO ({})")
        cursor.execute(attach.format(parent, name, *table.ids))
    if table.last_id:
        advance = "SELECT setval(pg_get_serial_sequence(%s, 'id'), %s)"
        cursor.execute(advance, [table.name, table.last_id])
    cursor.execute(sql.SQL("ANALYZE {}").format(name))


def _store_files(archive: zipfile.ZipFile, manifest: Manifest, progress: Progress) -> None:
    for number, key in enumerate(manifest.files):
        progress(0.8 + 0.2 * number / len(manifest.files), "Storing the files")
        # A storage may seek, which is slow inside a ZIP.
        with (
            archive.open(key) as member,
            tempfile.TemporaryFile(dir=settings.SIGEOF_WORK_DIR) as copy,
        ):
            shutil.copyfileobj(member, copy)
            default_storage.save(key, File(copy))
