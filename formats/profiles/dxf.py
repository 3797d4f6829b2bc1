"""Drawings for CAD programs: polylines and labels in ASCII DXF, release 12."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from formats.text.fortran import ascii_text

Pair = tuple[int, object]  # a group code and its value
MAX_LAYER_NAME = 31


@dataclass(frozen=True)
class Polyline:
    layer: str
    points: Sequence[Sequence[float]]
    is_closed: bool = False


@dataclass(frozen=True)
class Text:
    layer: str
    point: Sequence[float]
    height: float
    words: str


def write(entities: Sequence[Polyline | Text]) -> bytes:
    layers = list(dict.fromkeys(_layer_name(each.layer) for each in entities))
    pairs: list[Pair] = [(0, "SECTION"), (2, "HEADER"), (9, "$ACADVER"), (1, "AC1009")]
    pairs += [(0, "ENDSEC"), (0, "SECTION"), (2, "TABLES")]
    pairs += [(0, "TABLE"), (2, "LTYPE"), (70, 1), (0, "LTYPE"), (2, "CONTINUOUS"), (70, 0)]
    pairs += [(3, "Solid"), (72, 65), (73, 0), (40, 0.0), (0, "ENDTAB")]
    pairs += [(0, "TABLE"), (2, "LAYER"), (70, len(layers))]
    for index, name in enumerate(layers):
        pairs += [(0, "LAYER"), (2, name), (70, 0), (62, index % 7 + 1), (6, "CONTINUOUS")]
    pairs += [(0, "ENDTAB"), (0, "ENDSEC"), (0, "SECTION"), (2, "ENTITIES")]
    pairs += [pair for each in entities for pair in _entity(each)]
    pairs += [(0, "ENDSEC"), (0, "EOF")]
    return "".join(f"{code:3}\r\n{value}\r\n" for code, value in pairs).encode("ascii")


def _entity(entity: Polyline | Text) -> Iterator[Pair]:
    layer = (8, _layer_name(entity.layer))
    if isinstance(entity, Text):
        words = re.sub(
            r"[^ -~]", lambda found: f"\\U+{min(ord(found[0]), 0xFFFD):04X}", entity.words
        )
        yield from [(0, "TEXT"), layer, *_point(entity.point), (40, entity.height), (1, words)]
        return
    yield from [(0, "POLYLINE"), layer, (66, 1), *_point((0, 0)), (70, int(entity.is_closed))]
    for point in entity.points:
        yield from [(0, "VERTEX"), layer, *_point(point)]
    yield from [(0, "SEQEND"), layer]


def _point(point: Sequence[float]) -> list[Pair]:
    return [(10, f"{point[0]:.3f}"), (20, f"{point[1]:.3f}"), (30, 0.0)]


def _layer_name(name: str) -> str:
    return re.sub(r"[^A-Z0-9_-]", "_", ascii_text(name).upper())[:MAX_LAYER_NAME] or "0"
