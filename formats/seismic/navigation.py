"""The positions of a seismic line's shot points, in one shape for every navigation format."""

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from formats.errors import Problem
from geodesy.stated import StatedCrs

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

    def numbers(self, name: str) -> NDArray[np.float64]:
        """One of the points' numeric attributes."""
        return np.array([getattr(point, name) for point in self.points], dtype=np.float64)


@dataclass
class Navigation:
    format: str
    tracks: list[Track] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)  # each cost a record
    warnings: list[str] = field(default_factory=list)
