"""The whole archive in one ZIP: its tables as text, and its stored files."""

import hashlib
import io
import re
import shutil
import tempfile
import time
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone
from psycopg import sql

from sigeof.preservation import manifest as layout
from sigeof.preservation.fixity import Progress, describe
from sigeof.preservation.manifest import Manifest, Table
from sigeof.preservation.snapshot import snapshot
from sigeof.stack import locks
from sigeof.storage import flush_to_disk
from themes import partitions
from themes.models import StoredFile

DRAFT_PREFIX = ".sigeof-backup-"
TIME_TO_LOCK_S = 60
NOT_KEPT = {"django_session"}
TABLES_SHARE = 0.6  # of the time


def back_up(target: Path, progress: Progress) -> tuple[Manifest, Path]:
    """The file gets its name only once it is whole, and another name where the earlier backup
    has what the archive has lost. Only its owner can read it."""
    with _draft_in(target.parent) as draft:
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            with snapshot() as cursor:
                manifest = _write_tables(archive, cursor, progress)
                files = list(StoredFile.objects.order_by("pk"))
            _write_files(archive, files, manifest, progress)  # a stored file never changes
            archive.writestr(layout.NAME, manifest.to_json())
        flush_to_disk(draft)
        if _has_last_copies(target, files, manifest):
            target = target.with_name(f"{target.name}.incomplete")
        draft.replace(target)
    flush_to_disk(target.parent)
    return manifest, target


@contextmanager
def _draft_in(folder: Path) -> Iterator[Path]:
    """A hidden file, locked while it is written. Those of killed backups are removed first."""
    for left in folder.glob(f"{DRAFT_PREFIX}*/backup"):
        with suppress(OSError):  # another user's, or just finished
            status = left.stat()
            has_started = status.st_size or status.st_mtime < time.time() - TIME_TO_LOCK_S
            if has_started and not locks.is_held(left):
                shutil.rmtree(left.parent)
    with tempfile.TemporaryDirectory(dir=folder, prefix=DRAFT_PREFIX) as aside:
        draft = Path(aside) / "backup"
        draft.touch(0o600)
        with locks.hold(draft):
            yield draft


def _has_last_copies(earlier: Path, files: list[StoredFile], manifest: Manifest) -> bool:
    """Of files that are damaged now, or of all, as when SIGEOF_HOME names an empty home."""
    try:
        with zipfile.ZipFile(earlier) as archive:
            held = Manifest.from_json(archive.read(layout.NAME)).files
    except (FileNotFoundError, zipfile.BadZipFile, zlib.error, KeyError, TypeError, ValueError):
        return False
    if not files:
        return bool(held)
    return any(each.key in held and each.key not in manifest.files for each in files)


def _write_tables(archive: zipfile.ZipFile, cursor: Any, progress: Progress) -> Manifest:
    cursor.execute(layout.TEXT_SETTINGS)
    graph = MigrationLoader(connection).graph
    migrations = [list(each) for each in graph.leaf_nodes()]
    manifest = Manifest(version("sigeof"), timezone.now().isoformat(), migrations)
    names = set(connection.introspection.django_table_names(only_existing=True)) - NOT_KEPT
    manifest.tables = [each for name in sorted(names) for each in _with_partitions(cursor, name)]
    for number, table in enumerate(manifest.tables):
        progress(TABLES_SHARE * number / len(manifest.tables), f"Writing {table.name}")
        query = sql.SQL("COPY (SELECT {} FROM ONLY {}) TO STDOUT").format(
            sql.SQL(", ").join(map(sql.Identifier, table.columns)), sql.Identifier(table.name)
        )
        with cursor.cursor.copy(query) as rows:
            table.sha256 = _write_member(archive, table.member, _joined(rows))
        table.rows = cursor.rowcount
    return manifest


def _with_partitions(cursor: Any, name: str) -> Iterator[Table]:
    columns = [each.name for each in connection.introspection.get_table_description(cursor, name)]
    table = Table(name, columns)
    if "id" in columns:
        cursor.execute("SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, 'id'))", [name])
        (table.last_id,) = cursor.fetchone()
    yield table
    cursor.execute(
        "SELECT relname, pg_get_expr(relpartbound, oid) FROM pg_class "
        "JOIN pg_inherits ON inhrelid = oid WHERE inhparent = %s::regclass ORDER BY oid",
        [name],
    )
    attached, discarded = cursor.fetchall(), partitions.discarded()
    for partition, bounds in attached:
        if partition not in discarded:
            ids = [int(each) for each in re.findall(r"\d+", bounds)]
            yield Table(partition, columns, parent=name, ids=ids)


def _joined(rows: Iterable[bytes]) -> Iterator[bytes]:
    """COPY gives one row at a time, which would be slow to compress."""
    buffer = io.BytesIO()
    for row in rows:
        buffer.write(row)
        if buffer.tell() >= layout.CHUNK_BYTES:
            yield buffer.getvalue()
            buffer = io.BytesIO()
    yield buffer.getvalue()


def _write_files(
    archive: zipfile.ZipFile, files: list[StoredFile], manifest: Manifest, progress: Progress
) -> None:
    """One damaged file must not keep all the others from being saved."""
    for number, file in enumerate(files):
        progress(TABLES_SHARE + (1 - TABLES_SHARE) * number / len(files), "Writing the files")
        if _write_member(archive, file.key, _readable_chunks(file)) == file.sha256:
            manifest.files[file.key] = file.sha256
        else:
            manifest.left_out.append(describe(file))


def _readable_chunks(file: StoredFile) -> Iterator[bytes]:
    """A file that is missing, or on a bad sector, ends early and so fails its checksum."""
    with suppress(OSError), file.open() as stream:
        yield from iter(lambda: stream.read(layout.CHUNK_BYTES), b"")


def _write_member(archive: zipfile.ZipFile, name: str, chunks: Iterable[bytes]) -> str:
    digest = hashlib.sha256()
    with archive.open(name, "w", force_zip64=True) as member:
        for chunk in chunks:
            digest.update(chunk)
            member.write(chunk)
    return digest.hexdigest()
