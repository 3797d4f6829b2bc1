"""What a LAS file holds."""

from dataclasses import astuple, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formats.errors import Problem
from formats.logs.las.header import Entry, find
from formats.measurements import Series
from formats.text.headings import heading_key
from formats.units import metres_per

_DEPTH_NAMES = ("dept", "depth", "md", "tdep", "prof", "profundidad", "dep")
_STEP_TOLERANCE = 1e-6


@dataclass
class Log:
    """One run in one well. `curves` defines `series`, line for column."""

    series: list[Series]
    curves: list[Entry]
    well: list[Entry] = field(default_factory=list)
    parameters: list[Entry] = field(default_factory=list)
    other: list[str] = field(default_factory=list)
    lithology: dict[float, str] = field(default_factory=dict)  # by the code in the data
    tables: dict[str, list[Series]] = field(default_factory=dict)  # LAS 3.0: tops, cores, tests
    version: str = "2.0"  # of LAS, or else DLIS or LIS
    has_other_sections: bool = False  # of LAS 3.0, whether or not they gave a table
    run: int | None = None
    line: int | None = None
    warnings: list[str] = field(default_factory=list)

    def find(self, *mnemonics: str) -> Entry | None:
        return find([*self.well, *self.parameters], *mnemonics)

    def text(self, *mnemonics: str) -> str | None:
        entry = self.find(*mnemonics)
        return " ".join(entry.value.split()) if entry else None

    @property
    def format(self) -> str:
        return self.version if self.version.isalpha() else f"LAS {self.version}"

    @property
    def depth(self) -> Series | None:
        """The index, or in a log against time the curve that is named as a depth."""
        numeric = [each for each in self.series if not isinstance(each.values, list)]
        if numeric and numeric[0] is self.series[0] and metres_per(numeric[0].unit):
            return numeric[0]
        return next((each for each in numeric if heading_key(each.name) in _DEPTH_NAMES), None)

    @property
    def measured(self) -> list[Series]:
        """The curves but for the index and the depth."""
        depth = self.depth
        return [each for each in self.series[1:] if each is not depth]

    @property
    def depth_m(self) -> NDArray[np.float64] | None:
        depth = self.depth
        if depth is None or not (factor := metres_per(depth.unit)):
            return None
        with np.errstate(over="ignore"):
            return np.round(depth.numbers * factor, 8)

    def header(self) -> dict[str, Any]:
        """All but the measurements. A line is [mnemonic, unit, value, description]."""
        return {
            "version": self.version,
            "well": [list(astuple(each)) for each in self.well],
            "parameters": [list(astuple(each)) for each in self.parameters],
            "curves": [list(astuple(each)) for each in self.curves],
            "other": self.other,
            "lithology": {f"{code:.15g}": name for code, name in self.lithology.items()},
            "has_other_sections": self.has_other_sections,
        }

    @classmethod
    def from_header(cls, header: dict[str, Any], series: list[Series]) -> "Log":
        return cls(
            series,
            curves=[Entry(*each) for each in header["curves"]],
            well=[Entry(*each) for each in header["well"]],
            parameters=[Entry(*each) for each in header["parameters"]],
            other=header["other"],
            lithology={float(code): name for code, name in header["lithology"].items()},
            version=header["version"],
            has_other_sections=header["has_other_sections"],
        )


@dataclass
class LasFile:
    logs: list[Log] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)  # each cost a step


def constant_step(index: NDArray[np.float64]) -> float:
    """The difference between steps, or 0 where it varies, as LAS wants it."""
    if len(index) < 2:
        return 0.0
    with np.errstate(all="ignore"):
        step = (index[-1] - index[0]) / (len(index) - 1)
        is_constant = (np.abs(np.diff(index) - step) <= _STEP_TOLERANCE * abs(step)).all()
    return float(f"{step:.9g}") if is_constant else 0.0
