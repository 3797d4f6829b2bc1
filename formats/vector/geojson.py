"""GeoJSON feature collections.

GDAL is not used: it fetches a linked CRS over the network, and calls any file without one WGS 84.
"""

import json
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np

from formats.declared_crs import WGS84, crs_from_definition
from formats.source import ReadOptions, Source
from formats.table import Batch, Table
from formats.text.decoding import choose_encoding, head_text
from formats.vector.features import (
    Points,
    columns_of,
    common_type,
    damaged_geometry,
    feature_batch,
    not_a_point,
    to_array,
)
from formats.vector.json_stream import JsonStream
from translation import gettext as _

_BATCH_FEATURES = 8192  # parsed JSON is bulky
_MAX_PROPERTIES = 2000
_NOWHERE = (math.nan, math.nan, math.nan)

Position = tuple[float, float, float]


@dataclass
class _Survey:
    """What only a pass over the whole file can tell."""

    kinds: dict[str, set[type]] = field(default_factory=lambda: defaultdict(set))
    members: dict[str, Any] = field(default_factory=dict)
    inner_crs: list[Any] = field(default_factory=list)  # of features and geometries; two at most
    has_z: bool = False
    in_degrees: int = 0
    beyond_degrees: int = 0


def recognises(source: Source) -> bool:
    text = head_text(source).lstrip()
    return text.startswith("{") and bool(re.search(r'"type"\s*:\s*"Feature(Collection)?"', text))


def read(source: Source, options: ReadOptions) -> list[Table]:
    encoding = choose_encoding(source, options.encoding)
    survey = _Survey()
    for feature in _features(JsonStream(source, encoding), survey.members):
        _note(survey, feature)
        if len(survey.kinds) > _MAX_PROPERTIES:
            message = _("The features have more than {limit} different properties.")
            raise source.error(message.format(limit=_MAX_PROPERTIES))
    if len(survey.inner_crs) > 1:
        raise source.error(
            _("The features declare different coordinate systems."),
            _("Export them again, all in one."),
        )
    if survey.inner_crs:
        survey.members["crs"] = survey.inner_crs[0]
    types = {name: common_type(kinds) for name, kinds in survey.kinds.items()}

    def batches() -> Iterator[Batch]:
        stream, done = JsonStream(source, encoding), 0
        features = _features(stream, {})
        while some := list(islice(features, _BATCH_FEATURES)):
            rows = list(map(_properties, some))
            arrays = [to_array([row.get(key) for row in rows], types[key]) for key in types]
            numbers = done + 1 + np.arange(len(some))
            done += len(some)
            yield feature_batch(table, arrays, _points(some), numbers, stream.fraction_read)

    columns = columns_of(list(types), survey.has_z)
    table = Table("geojson", source, columns, batches, has_points=True)
    table.crs, table.details = _crs(survey, table.warnings), {"encoding": encoding}
    table.companions = [notes] if (notes := source.companion(".qmd")) else []
    if '"exceededTransferLimit": true' in json.dumps(survey.members):
        table.warnings.append(_("The map service that wrote this file left features out."))
    return [table]


def _features(stream: JsonStream, members: dict[str, Any]) -> Iterator[Any]:
    """Leaves the other members of the outer object in `members`."""
    for key, value in stream.members("features"):
        if key == "features":
            yield value
        else:
            members[key] = value
    if members.get("type") == "Feature":
        yield members


def _note(survey: _Survey, feature: Any) -> None:
    for key, value in _properties(feature).items():
        too_long = type(value) is int and abs(value) >= 2**63
        survey.kinds[key].add(str if too_long else type(value))
    position = _position(feature)
    if not isinstance(position, str) and position is not _NOWHERE:
        x, y, z = position
        crs = feature["geometry"].get("crs") or feature.get("crs")  # as PostGIS writes it
        if crs and crs not in survey.inner_crs:
            survey.inner_crs[1:] = [crs]
        survey.has_z |= not math.isnan(z)
        if abs(x) <= 360 and abs(y) <= 360:
            survey.in_degrees += 1
        else:
            survey.beyond_degrees += 1


def _properties(feature: Any) -> dict[str, Any]:
    if not isinstance(feature, dict):
        return {}
    properties = feature.get("properties")
    properties = properties if isinstance(properties, dict) else {}
    if "id" in feature and not any(key.lower() == "id" for key in properties):
        return {"id": feature["id"], **properties}
    return properties


def _position(feature: Any) -> Position | str:
    """The point, or what is wrong."""
    try:
        geometry = feature["geometry"]
        if geometry is None:
            return _NOWHERE
        kind, numbers = geometry["type"], geometry.get("coordinates")
        if kind == "MultiPoint" and len(numbers) == 1:
            kind, numbers = "Point", numbers[0]
        if kind != "Point":
            return not_a_point(str(kind)[:40])
        if numbers in ([], [None, None]):
            return _NOWHERE
        x, y, z = numbers[0], numbers[1], numbers[2] if numbers[2:] else None
        if isinstance(numbers, list) and bool not in (type(x), type(y)):
            return float(x), float(y), math.nan if z is None else float(z)
    except (LookupError, TypeError, ValueError, OverflowError):
        pass
    return damaged_geometry()


def _points(features: list[Any]) -> Points:
    positions = list(map(_position, features))
    faults = {row: fault for row, fault in enumerate(positions) if isinstance(fault, str)}
    return Points(np.array([_NOWHERE if isinstance(p, str) else p for p in positions]), faults)


def _crs(survey: _Survey, warnings: list[str]) -> str | None:
    match survey.members.get("crs"):
        case {"properties": {"name": str(name)}}:
            return crs_from_definition(name, warnings)
        case {"type": "EPSG" | "epsg", "properties": {"code": code}}:
            return crs_from_definition(f"EPSG:{code}", warnings)
        case None if "crs" in survey.members:  # the old way to say that it is unknown
            return None
        case None if survey.in_degrees >= survey.beyond_degrees:
            return WGS84  # RFC 7946
        case None:
            warnings.append(
                _("The coordinates are not the degrees of GeoJSON. Give their system with --epsg.")
            )
            return None
        case other:
            return crs_from_definition(str(other), warnings)
