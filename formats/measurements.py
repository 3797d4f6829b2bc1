"""What was measured at one sounding, line or well, in one shape for every method."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

_PIECE_VALUES = 100_000
_dumps = partial(json.dumps, allow_nan=False, separators=(",", ":"))


@dataclass(frozen=True)
class Series:
    """One column: floats with NaN for a missing value, or texts with None."""

    name: str
    values: NDArray[np.float64] | list[str | None]
    unit: str = ""
    description: str = ""

    @property
    def numbers(self) -> NDArray[np.float64]:
        return np.asarray(self.values, dtype=np.float64)

    def to_plain(self) -> dict[str, Any]:
        return dict(json.loads("".join(self.json_pieces())))

    def json_pieces(self) -> Iterator[str]:
        kind = "text" if isinstance(self.values, list) else "number"
        about = {"name": self.name, "unit": self.unit, "description": self.description}
        yield _dumps(about | {"type": kind})[:-1] + ',"values":['
        for start in range(0, len(self.values), _PIECE_VALUES):
            piece = _dumps(plain(self.values[start : start + _PIECE_VALUES]))[1:-1]
            yield f",{piece}" if start else piece
        yield "]}"


@dataclass
class Measurements:
    """Named tables of equally long series. The first table is the principal one."""

    tables: dict[str, list[Series]] = field(default_factory=dict)
    header: dict[str, Any] = field(default_factory=dict)  # anything that JSON can hold

    def series(self, table: str, name: str) -> Series | None:
        return next((each for each in self.tables.get(table, ()) if each.name == name), None)

    def numbers(self, table: str, name: str) -> NDArray[np.float64]:
        return {each.name: each for each in self.tables[table]}[name].numbers

    def to_json(self) -> str:
        return "".join(self.json_pieces())

    def json_pieces(self) -> Iterator[str]:
        """So that a long log need not be in memory as text."""
        yield f'{{"header":{_dumps(plain(self.header))},"tables":{{'
        for place, (name, table) in enumerate(self.tables.items()):
            yield f"{',' if place else ''}{_dumps(name)}:["
            for column, series in enumerate(table):
                yield "," if column else ""
                yield from series.json_pieces()
            yield "]"
        yield "}}"

    @classmethod
    def from_json(cls, text: str) -> "Measurements":
        content = json.loads(text, object_hook=_with_series)
        return cls(content["tables"], content["header"])


def _with_series(found: dict[str, Any]) -> Any:
    """Each as it is parsed, since a list of floats takes four times an array's memory."""
    if found.keys() != {"name", "unit", "description", "type", "values"}:
        return found
    values = np.array(found["values"], np.float64) if found["type"] == "number" else found["values"]
    return Series(found["name"], values, found["unit"], found["description"])


def plain(value: Any) -> Any:
    """The same in JSON's types: arrays as lists, NaN and infinity as None."""
    if isinstance(value, np.ndarray) and value.dtype.kind == "f":
        return np.where(np.isfinite(value), value.astype(object), None).tolist()  # type: ignore[call-overload]
    if isinstance(value, np.ndarray) and value.dtype.kind in "iu":
        return value.tolist()
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, dict):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        kinds = set(map(type, value))
        if kinds <= {int} or (kinds == {float} and math.isfinite(sum(value))):
            return list(value)
        return [plain(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
