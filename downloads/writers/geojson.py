"""Records as JSON and GeoJSON, built in SQL."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import F, Func, TextField

from downloads.download import Download, Member
from themes.fields import Field
from themes.query.copying import copy_chunks
from themes.query.selection import Selection

# JSON holds no raw control character, so with these COPY quotes and escapes nothing.
VERBATIM = r"FORMAT csv, DELIMITER E'\x01', QUOTE E'\x02'"
MEMBERS_PER_CALL = 40  # a function takes 100 arguments at most


def members(download: Download) -> Iterator[Member]:
    yield Member(f"{download.theme.slug}.geojson", _chunks(download))


def as_geojson(geometry: Any = None) -> Func:
    """With every digit, and without the `crs` member that RFC 7946 dropped."""
    template = "ST_AsGeoJSON(%(expressions)s, 24, 0)"
    return Func(geometry or F("geom"), template=template, output_field=TextField())


def features_sql(
    selection: Selection, columns: Sequence[Field], geometry: Any = None, limit: int | None = None
) -> str:
    """A query for `id` and `feature`, in order of id."""
    shown = selection.sql(columns, limit, feature_id=F("id"), shape=as_geojson(geometry))
    opening = """'{"type":"Feature","id":', feature_id, ',"geometry":', shape, ',"properties":{'"""
    feature = f"concat({opening}, {members_sql(columns)}, '}}}}')"
    return f"SELECT feature_id AS id, {feature} AS feature FROM ({shown}) shown"


def members_sql(columns: Sequence[Field]) -> str:
    """Arguments of `concat` that write these columns as the members of an object.

    A third cheaper than row_to_json, which escapes each name again in every row. Stored numbers
    are finite, so their text is JSON.
    """
    members = []
    for place, field in enumerate(columns):
        name = f'"{field.name}"'
        key = f",{name}:" if place else f"{name}:"
        value = name if field.is_numeric else f"to_json({name})"
        members.append(f"CASE WHEN {name} IS NULL THEN '{key}null' ELSE '{key}' END, {value}")
    while len(members) > MEMBERS_PER_CALL:
        members[:MEMBERS_PER_CALL] = [f"concat({', '.join(members[:MEMBERS_PER_CALL])})"]
    return ", ".join(members)


def _chunks(download: Download) -> Iterator[bytes]:
    yield f'{{"type":"FeatureCollection","name":"{download.theme.slug}","features":[\n'.encode()
    columns, is_first = download.columns, True
    for piece in download.pieces(streamed=True):
        features = features_sql(piece, columns)
        for chunk in copy_chunks(f"SELECT ',' || feature FROM ({features}) features", VERBATIM):
            yield chunk[1:] if is_first else chunk
            is_first = False
    # Last, because programs recognise GeoJSON by its first bytes.
    yield f'],"citation":{json.dumps(download.citation("geojson").to_json())}}}\n'.encode()
