"""The shape that every table and grid reader gives: columns, then rows in batches."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from formats.errors import Problem
from formats.source import Source

BATCH_ROWS = 65_536


@dataclass(frozen=True)
class Column:
    """`name` is the file's own heading, unique in its table. `unit` is as the file declares it."""

    name: str
    unit: str | None = None
    description: str = ""


@dataclass(frozen=True)
class Lattice:
    """A grid's cells. `transform` (a, b, c, d, e, f) places the corner of cell (column, row) at
    x = a column + b row + c, y = d column + e row + f. Nodes are the cells' centres."""

    width: int
    height: int
    transform: tuple[float, float, float, float, float, float]


@dataclass(frozen=True)
class Unreduced:
    """Marks an instrument's readings, which a tool must reduce before they are data of a theme."""

    theme: str
    refusal: Problem


@dataclass
class Batch:
    """Consecutive rows.

    A column is typed where the format types it, else trimmed text. Empty cells and the nulls
    that the file declares are null. Rows too broken to split into cells are in `problems` only.
    """

    cells: dict[str, pa.Array]
    lines: NDArray[np.int64]
    problems: list[Problem] = field(default_factory=list)
    # Point geometry or grid nodes, easting or longitude first; NaN where a row has none.
    points: tuple[NDArray[np.float64], NDArray[np.float64]] | None = None
    fraction_read: float = 0.0

    def __len__(self) -> int:
        return len(self.lines)


@dataclass
class Table:
    """An opened file. Each call of `batches` reads it from the start, in bounded memory."""

    format: str
    source: Source
    columns: list[Column]
    batches: Callable[[], Iterator[Batch]]
    crs: str | None = None  # as declared: "EPSG:n" where it has a code, else WKT
    has_points: bool = False
    lattice: Lattice | None = None
    decimal: Literal[".", ","] = "."  # of the numbers that are held as text
    companions: list[Source] = field(default_factory=list)  # other files that belong to it
    details: dict[str, str] = field(default_factory=dict)  # what was detected, such as "encoding"
    warnings: list[str] = field(default_factory=list)  # complete once the batches are read
    unreduced: Unreduced | None = None
    notes: str = ""  # the titles and comments above the data
    cover: str = ""  # what describes the whole file, such as a workbook's sheet of notes


def unique_names(headings: Iterable[str]) -> list[str]:
    """A blank or repeated heading is told apart by its place: column3, MAG_column4."""
    names: dict[str, None] = {}
    for place, heading in enumerate(headings, 1):
        name = heading.strip() or f"column{place}"
        while name in names:
            name += f"_column{place}"
        names[name] = None
    return list(names)
