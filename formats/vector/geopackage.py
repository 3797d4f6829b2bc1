"""GeoPackage layers, read with SQLite.

A numeric column there can hold any text, which GDAL would read as 0.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

import numpy as np

from formats.declared_crs import crs_from_definition
from formats.source import ReadOptions, Source
from formats.table import BATCH_ROWS, Batch, Table
from formats.vector.features import (
    columns_of,
    common_type,
    feature_batch,
    points_from_wkb,
    to_array,
)
from translation import gettext as _

_ENVELOPE_BYTES = (0, 32, 48, 48, 64, 0, 0, 0)
_UNDEFINED_SYSTEMS = (-1, 0, 99999)
_STORAGE_CLASSES = {"integer": int, "real": float, "null": type(None)}
_LAYERS = """
    SELECT m.name, m.type = 'table' AND m.rootpage > 0
    FROM gpkg_contents c JOIN sqlite_master m ON m.name = c.table_name COLLATE NOCASE
    WHERE data_type IN ('features', 'attributes', 'aspatial')
        AND m.name NOT IN ('layer_styles', 'qgis_projects') AND m.type IN ('table', 'view')
    ORDER BY c.rowid
"""
_GEOMETRY = """
    SELECT column_name, z, srs_id, organization, organization_coordsys_id, definition
    FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)
    WHERE table_name = ? COLLATE NOCASE
"""


def recognises(source: Source) -> bool:
    head = source.head(72)
    return head.startswith(b"SQLite format 3\0") and head[68:70] == b"GP"


def read(source: Source, options: ReadOptions) -> list[Table]:
    journal = source.companion(f"{source.suffix}-wal")
    if journal and journal.head(1):
        raise source.error(
            _("Changes to the GeoPackage are still held in {file}.").format(file=journal.name),
            _("Close it in the program that has it open, and give it again."),
        )
    with _connected(source) as database:
        layers = dict(database.execute(_LAYERS))
        names = [name for name, is_stored in layers.items() if is_stored]
        wanted = (options.layer or "").casefold()
        chosen = [name for name in names if wanted in ("", name.casefold())]
        if not names:
            raise source.error(
                _("The GeoPackage holds no table of features."),
                _("Export a view as a layer, and a raster as a GeoTIFF."),
            )
        if not chosen:
            raise source.error(
                _("There is no layer {name}.").format(name=options.layer),
                _("Give --layer one of these: {names}.").format(names=", ".join(names)),
            )
        tables = [_table(source, database, name) for name in chosen]
    if not wanted:
        message = _("The view {name} is not read. Export it as a layer if you need it.")
        tables[0].warnings += [message.format(name=name) for name in layers if name not in names]
    return tables


@contextmanager
def _connected(source: Source) -> Iterator[sqlite3.Connection]:
    """Immutable, so that SQLite neither reads nor writes a file beside it."""
    address = f"{source.path.resolve().as_uri()}?mode=ro&immutable=1"
    try:
        with closing(sqlite3.connect(address, uri=True, check_same_thread=False)) as database:
            database.execute("PRAGMA trusted_schema = OFF")
            database.set_authorizer(_deny_views)
            yield database
    except (sqlite3.Error, TypeError, ValueError, MemoryError) as error:
        raise source.error(
            _("The GeoPackage is damaged or cut off."), _("Copy or export the layer again.")
        ) from error


def _deny_views(_action: int, _a: Any, _b: Any, _database: Any, view: str | None) -> int:
    """A view is a program, and need never end."""
    return sqlite3.SQLITE_DENY if view else sqlite3.SQLITE_OK


def _table(source: Source, database: sqlite3.Connection, layer: str) -> Table:
    has_registry = database.execute("PRAGMA table_info(gpkg_geometry_columns)").fetchone()
    registered = database.execute(_GEOMETRY, [layer]).fetchone() if has_registry else None
    geometry, has_z, *system = registered or ("", False)
    fields = database.execute(f"PRAGMA table_info({_quoted(layer)})").fetchall()
    names = [name for _n, name, *_rest in fields if name.lower() != str(geometry).lower()]
    selected = [f"{_quoted(layer)}.{_quoted(name)}" for name in names]
    survey = ["count(*)", *(f"group_concat(DISTINCT typeof({name}))" for name in selected)]
    count, *stored = database.execute(f"SELECT {','.join(survey)} FROM {_quoted(layer)}").fetchone()
    types = [
        common_type({_STORAGE_CLASSES.get(name, str) for name in (classes or "").split(",")})
        for classes in stored
    ]
    selected += [f"{_quoted(layer)}.{_quoted(geometry)}"] if geometry else []

    def batches() -> Iterator[Batch]:
        with _connected(source) as reopened:
            cursor, done = reopened.execute(f"SELECT {','.join(selected)} FROM {_quoted(layer)}"), 0
            while rows := cursor.fetchmany(BATCH_ROWS):
                values = list(zip(*rows, strict=True))
                arrays = list(map(to_array, values, types))
                wkb = np.array(list(map(_wkb, values[-1])), dtype=object) if geometry else None
                points = None if wkb is None else points_from_wkb(wkb)
                numbers = done + 1 + np.arange(len(rows))
                done += len(rows)
                yield feature_batch(table, arrays, points, numbers, done / max(count, done))

    columns = columns_of(names, bool(has_z))
    table = Table("geopackage", source, columns, batches, has_points=bool(geometry))
    table.details["layer"] = layer
    if system and system[0] not in _UNDEFINED_SYSTEMS:
        _srs_id, authority, code, wkt = system
        definition = f"EPSG:{code}" if str(authority).upper() == "EPSG" else str(wkt)
        table.crs = crs_from_definition(definition, table.warnings)
    return table


def _quoted(name: Any) -> str:
    return '"' + str(name).replace('"', '""') + '"'


def _wkb(blob: Any) -> bytes | None:
    """What follows GeoPackage's own header. Empty, and so unreadable, if there is none."""
    if blob is None:
        return None
    if not isinstance(blob, bytes) or len(blob) < 8 or blob[:2] != b"GP":
        return b""
    return blob[8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7] :]
