"""The positions of a seismic line's shot points, in one shape for every navigation format."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from formats.errors import Problem
from formats.nulls import is_null_height, is_position, isolated_nulls, null_warning
from geodesy.stated import StatedCrs
from geophysics.arrays import Mask

Numbering = Literal["shot", "cdp", "trace", "unknown"]


class Point(NamedTuple):
    """A missing number is NaN. Coordinates are in metres and degrees, on the file's own datum."""

    shot: float
    x: float = math.nan
    y: float = math.nan
    lon: float = math.nan
    lat: float = math.nan
    elevation_m: float = math.nan
    depth_m: float = math.nan
    reshoot: str = ""
    time: str = ""  # yydddhhmmss, with blanks for what is unknown
    extra: str = ""
    line: int = 0  # in the file


@dataclass
class Track:
    """One line's points, in the file's order. The name is empty where the file gives none."""

    name: str
    points: list[Point] = field(default_factory=list)
    crs: StatedCrs = field(default_factory=StatedCrs)
    numbering: Numbering = "shot"  # what `Point.shot` counts
    code: int | None = None  # COD_LINEA
    point_type: str = ""  # POIN_TYPE
    survey: dict[str, str] = field(default_factory=dict)  # by the keys of SIGEOF's SEG-P1 header
    header: list[str] = field(default_factory=list)  # as written
    unit_m: float = 1.0  # the file's unit of easting and northing
    height_unit_m: float = 1.0

    def numbers(self, name: str) -> NDArray[np.float64]:
        """One of the points' numeric attributes."""
        return np.array([getattr(point, name) for point in self.points], dtype=np.float64)

    def clear_nulls(self) -> list[str]:
        """Turns stand-ins, sought in the file's own units, into NaN. Gives the warnings."""
        warnings = []
        cleared: dict[str, Mask] = {}
        for x, y, unit in (("x", "y", self.unit_m), ("lon", "lat", 1.0)):
            written = ((self.numbers(name) / unit).round(3) for name in (x, y))
            cleared[x] = cleared[y] = ~is_position(*written)
        for name in ("elevation_m", "depth_m"):
            values = (self.numbers(name) / self.height_unit_m).round(3)
            nulls = isolated_nulls(values, suspect=is_null_height(values))
            cleared[name] = np.isin(values, nulls)
            warnings += [null_warning(each, name.removesuffix("_m")) for each in nulls]
        for name, rows in cleared.items():
            blank: dict[str, Any] = {name: math.nan}
            for row in np.flatnonzero(rows & np.isfinite(self.numbers(name))):
                self.points[row] = self.points[row]._replace(**blank)
        return warnings


@dataclass
class Navigation:
    format: str
    tracks: list[Track] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)  # each cost a record
    warnings: list[str] = field(default_factory=list)
