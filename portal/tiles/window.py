from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from themes.query.summaries.cells import to_degrees, to_world


@dataclass(frozen=True)
class Window:
    """A rectangle of the cells of one level. A tile is a window of one cell."""

    level: int
    x: int
    y: int
    width: int = 1
    height: int = 1

    @classmethod
    def around(cls, level: int, west: float, south: float, east: float, north: float) -> "Window":
        (left, right), (top, bottom) = (
            np.floor(each * 2**level).astype(int).tolist()
            for each in to_world([west, east], [north, south])
        )
        return cls(level, left, top, right - left + 1, bottom - top + 1)

    @classmethod
    def over(cls, windows: Sequence["Window"]) -> "Window":
        """The least that holds all these, which are of one level."""
        left, top = min(each.x for each in windows), min(each.y for each in windows)
        right = max(each.x + each.width for each in windows)
        bottom = max(each.y + each.height for each in windows)
        return cls(windows[0].level, left, top, right - left, bottom - top)

    @property
    def shape(self) -> tuple[int, int]:
        return self.height, self.width

    def at(self, level: int) -> "Window":
        """The cells of another level that cover this window."""
        if level >= self.level:
            shift = level - self.level
            return Window(level, *(n << shift for n in (self.x, self.y, self.width, self.height)))
        shift = self.level - level
        left, top = self.x >> shift, self.y >> shift
        right, bottom = (self.x + self.width - 1) >> shift, (self.y + self.height - 1) >> shift
        return Window(level, left, top, right - left + 1, bottom - top + 1)

    def grown(self, cells: int) -> "Window":
        return Window(
            self.level,
            self.x - cells,
            self.y - cells,
            self.width + 2 * cells,
            self.height + 2 * cells,
        )

    def overlap(self, other: "Window") -> "Window | None":
        left, top = max(self.x, other.x), max(self.y, other.y)
        width = min(self.x + self.width, other.x + other.width) - left
        height = min(self.y + self.height, other.y + other.height) - top
        return Window(self.level, left, top, width, height) if width > 0 and height > 0 else None

    def slices_in(self, outer: "Window") -> tuple[slice, slice]:
        left, top = self.x - outer.x, self.y - outer.y
        return slice(top, top + self.height), slice(left, left + self.width)

    def centres(self) -> tuple[Any, Any]:
        """Of the columns and of the rows, in fractions of the world."""
        size = 2.0**-self.level
        return (
            (self.x + np.arange(self.width) + 0.5) * size,
            (self.y + np.arange(self.height) + 0.5) * size,
        )

    def outline(self, margin_cells: float = 0) -> Any:
        """In longitude and latitude."""
        margin = np.array([-margin_cells, margin_cells])
        (west, east), (north, south) = to_degrees(
            (margin + np.array([self.x, self.x + self.width])) / 2**self.level,
            (margin + np.array([self.y, self.y + self.height])) / 2**self.level,
        )
        return shapely.box(west, south, east, north)

    def position_sql(self, point: str) -> tuple[str, str]:
        """The column and the row, within this window, of a point in EPSG:4326."""
        side = 2**self.level
        north = f"asinh(tan(radians(ST_Y({point})))) / (2 * pi())"
        return (
            f"(floor((ST_X({point}) / 360 + 0.5) * {side}) - ({self.x}))",
            f"(floor((0.5 - {north}) * {side}) - ({self.y}))",
        )
