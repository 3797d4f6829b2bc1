"""Sums over the square cells of Web Mercator. A cell of level n is a map tile of zoom n."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geophysics.arrays import Floats, Integers

MAX_LATITUDE = 85.0511287798
WORLD_WIDTH_M = 2 * np.pi * 6_378_137
# Shift and mask, to move the 32 low bits of a number to its even places.
SPREAD_STEPS = (
    (16, 0x0000FFFF0000FFFF),
    (8, 0x00FF00FF00FF00FF),
    (4, 0x0F0F0F0F0F0F0F0F),
    (2, 0x3333333333333333),
    (1, 0x5555555555555555),
)


def to_world(lon: Any, lat: Any) -> tuple[Any, Any]:
    """Fractions of the map's width and height, from its north-west corner."""
    lat_rad = np.radians(np.clip(lat, -MAX_LATITUDE, MAX_LATITUDE))
    return np.asarray(lon) / 360 + 0.5, 0.5 - np.arcsinh(np.tan(lat_rad)) / (2 * np.pi)


def to_degrees(x: Any, y: Any) -> tuple[Any, Any]:
    return (x - 0.5) * 360, np.degrees(np.arctan(np.sinh((0.5 - y) * 2 * np.pi)))


def run_starts(ordered: Integers) -> NDArray[np.intp]:
    return np.flatnonzero(np.diff(ordered, prepend=-1))


@dataclass(frozen=True)
class Cells:
    """Keys interleave the bits of column and row, so a cell's four children sort together."""

    level: int
    keys: Integers
    sums: dict[str, tuple[Floats, NDArray[np.uint32]]]  # by name: total, number of values

    @classmethod
    def of_points(cls, level: int, lon: Floats, lat: Floats, values: dict[str, Floats]) -> "Cells":
        """NaN is no value."""
        side = 1 << level
        column, row = (
            np.clip(each * side, 0, side - 1).astype(np.int64) for each in to_world(lon, lat)
        )
        sums = {
            name: (np.where(known, each, 0.0), known.astype(np.uint32))
            for name, each in values.items()
            if (known := np.isfinite(each)).any()
        }
        return cls.merged([cls(level, _spread(column) | _spread(row) << 1, sums)])

    @classmethod
    def merged(cls, parts: Sequence["Cells"]) -> "Cells":
        """The parts share one level."""
        keys = np.concatenate([part.keys for part in parts])
        order = np.argsort(keys, kind="stable")
        keys = keys[order]
        starts = run_starts(keys)
        sums = {}
        for name in {name: None for part in parts for name in part.sums}:
            totals, counts = zip(*(part._sums_or_zeros(name) for part in parts), strict=True)
            sums[name] = _add_runs(
                np.concatenate(totals)[order], np.concatenate(counts)[order], starts
            )
        return cls(parts[0].level, keys[starts], sums)

    def __len__(self) -> int:
        return len(self.keys)

    def count_at(self, level: int) -> int:
        """How many cells are occupied at a coarser level."""
        return 1 + int(np.count_nonzero(np.diff(self.keys >> 2 * (self.level - level))))

    def at(self, level: int) -> "Cells":
        if level == self.level:
            return self
        keys = self.keys >> 2 * (self.level - level)
        starts = run_starts(keys)
        sums = {name: _add_runs(*each, starts) for name, each in self.sums.items()}
        return Cells(level, keys[starts], sums)

    def columns_and_rows(self) -> tuple[Integers, Integers]:
        return _gather(self.keys), _gather(self.keys >> 1)

    def means(self, name: str) -> tuple[NDArray[np.intp], Floats]:
        """Which cells have a value, and their means."""
        totals, counts = self.sums[name]
        known = np.flatnonzero(counts)
        return known, totals[known] / counts[known]

    def _sums_or_zeros(self, name: str) -> tuple[Floats, NDArray[np.uint32]]:
        return self.sums.get(name) or (np.zeros(len(self)), np.zeros(len(self), np.uint32))


def _add_runs(totals: Floats, counts: Any, starts: Any) -> tuple[Floats, NDArray[np.uint32]]:
    if len(starts) == len(totals):
        return totals, counts
    return np.add.reduceat(totals, starts), np.add.reduceat(counts, starts, dtype=np.uint32)


def _spread(numbers: Integers) -> Integers:
    for shift, mask in SPREAD_STEPS:
        numbers = (numbers | numbers << shift) & mask
    return numbers


def _gather(keys: Integers) -> Integers:
    for shift, mask in reversed(SPREAD_STEPS):
        keys = keys & mask
        keys = keys | keys >> shift
    return keys & 0xFFFFFFFF
