"""What was measured at one sounding, line or well, in one shape for every method."""

import json
import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray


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
        is_text = isinstance(self.values, list)
        return {
            "name": self.name,
            "unit": self.unit,
            "description": self.description,
            "type": "text" if is_text else "number",
            "values": plain(self.values),
        }

    @classmethod
    def from_plain(cls, stored: dict[str, Any]) -> "Series":
        values = stored["values"]
        if stored["type"] == "number":
            values = np.array(values, dtype=np.float64)
        return cls(stored["name"], values, stored["unit"], stored["description"])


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
        tables = {name: [each.to_plain() for each in table] for name, table in self.tables.items()}
        content = {"header": plain(self.header), "tables": tables}
        return json.dumps(content, allow_nan=False, separators=(",", ":"))

    @classmethod
    def from_json(cls, text: str) -> "Measurements":
        content = json.loads(text)
        tables = {
            name: [Series.from_plain(each) for each in table]
            for name, table in content["tables"].items()
        }
        return cls(tables, content["header"])


def plain(value: Any) -> Any:
    """The same in JSON's types: arrays as lists, NaN and infinity as None."""
    if isinstance(value, np.ndarray) and value.dtype.kind == "f":
        return np.where(np.isfinite(value), value.astype(object), None).tolist()  # type: ignore[call-overload]
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, dict):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
