"""The 1:50,000 (MTN50) and 1:200,000 map sheets of a position, in degrees on ETRS89."""

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geodesy import sheet_data as data
from geodesy.arrays import Box, as_points
from geodesy.errors import GeodesyError
from geodesy.regions import CANARIAS_BOX
from geophysics.arrays import Floats
from translation import gettext as _

# A sheet owns its west and north edges, also when they are rounded to six decimals.
EDGE_TOLERANCE_DEG = 5e-7
TABLE_SIZE = 64  # more than any column or row, so the table's border holds no sheet

# What people write before a sheet's number: H-938, Hoja nº 938, MTN 938, MTN50-938, MAGNA 938.
# No look-ahead, so that Arrow can use it too. In MTN 50 and MTN509, the 50 is not the series.
SERIES_WORDS = r"(?:(?:(?:mtn|magna)[ _-]?50[ _:/-]|mtn|magna|hoja|sheet|h|n\.?[º°o])[ _.:#–-]*)*"
_TYPED = re.compile(SERIES_WORDS + r"0*([1-9]\d*(?:/\d+)?)[ -]*(b|bis)?", re.IGNORECASE)

Cell = tuple[int, int]


def _cells(runs: tuple[tuple[int, int, int, int], ...]) -> Iterator[tuple[int, Cell]]:
    for first, last, column, row in runs:
        for number in range(first, last + 1):
            yield number, (column + number - first, row)


def _box(west: float, north: float, width: float, height: float) -> Box:
    return Box(west / 3600, (north - height) / 3600, (west + width) / 3600, north / 3600)


def _cell_box(cell: Cell, span: int = 1) -> Box:
    width, height = span * data.CELL_WIDTH_ARCSEC, span * data.CELL_HEIGHT_ARCSEC
    west = data.WEST_ARCSEC + (cell[0] - 1) * width
    return _box(west, data.NORTH_ARCSEC - (cell[1] - 1) * height, width, height)


def _number(label: str) -> int:
    return int(label.split("/")[0].removesuffix("B"))


def _table(cells: dict[int, Cell]) -> NDArray[np.int64]:
    table = np.zeros((TABLE_SIZE, TABLE_SIZE), np.int64)
    for value, cell in cells.items():
        table[cell] = value
    return table


_CELLS = {str(number): cell for number, cell in _cells(data.RUNS_50K)}
_CELLS |= {f"{number}B": cell for number, cell in data.BIS_50K.items()}
_BLOCKS = dict(_cells(data.RUNS_200K))
_BOUNDS = {label: _cell_box(cell) for label, cell in _CELLS.items()}
_BOUNDS |= {label: _box(*frame) for label, frame in data.CANARIAS_50K.items()}
_SORTED = sorted(_BOUNDS, key=lambda label: (_number(label), label))
_SPELLINGS = {part: label for label in _SORTED for part in (label, *label.split("/"))}

# A sheet's index counts from 1 in `_SORTED`; 0 is no sheet.
_INDEX = {label: index for index, label in enumerate(_SORTED, 1)}
_LABELS = np.array([None, *_SORTED], object)
_NUMBERS = np.array([0, *map(_number, _SORTED)], np.int64)
_INDEX_BY_CELL = _table({_INDEX[label]: cell for label, cell in _CELLS.items()})
_NUMBER_BY_BLOCK = _table(_BLOCKS)


def sheet_labels(
    lon: ArrayLike, lat: ArrayLike
) -> tuple[NDArray[np.object_], NDArray[np.int64], NDArray[np.int64]]:
    """Each point's 1:50,000 label (or None), NH50K and NH200K (or 0)."""
    lon, lat = as_points(lon, lat)
    lon, lat = lon + EDGE_TOLERANCE_DEG, lat - EDGE_TOLERANCE_DEG
    column = _ordinal((lon * 3600 - data.WEST_ARCSEC) / data.CELL_WIDTH_ARCSEC)
    row = _ordinal((data.NORTH_ARCSEC - lat * 3600) / data.CELL_HEIGHT_ARCSEC)
    index = _INDEX_BY_CELL[column, row]
    islands = CANARIAS_BOX.contains(lon, lat)
    index[islands] = _canarias_index(lon[islands], lat[islands])
    block = tuple((ordinal - 1) // data.CELLS_PER_BLOCK + 1 for ordinal in (column, row))
    return _LABELS[index], _NUMBERS[index], _NUMBER_BY_BLOCK[block]


def normalise_label(text: str) -> str:
    """The label of a 1:50,000 sheet as `sheet_labels` spells it, from 0938, H-938 or MTN 938."""
    typed = _TYPED.fullmatch(" ".join(text.split()))
    spelling = typed[1] + "B" * bool(typed[2]) if typed else ""
    if spelling not in _SPELLINGS:
        raise GeodesyError(_("There is no 1:50,000 sheet {text!r}.").format(text=text[:40]))
    return _SPELLINGS[spelling]


def sheet_bounds(label: str) -> Box:
    """West, south, east and north."""
    return _BOUNDS[normalise_label(label)]


def sheet200_bounds(number: int) -> Box:
    """West, south, east and north."""
    if number not in _BLOCKS:
        raise GeodesyError(_("There is no 1:200,000 sheet {number}.").format(number=number))
    return _cell_box(_BLOCKS[number], data.CELLS_PER_BLOCK)


def all_sheets() -> list[str]:
    return list(_SORTED)


def all_sheets200() -> list[int]:
    return sorted(_BLOCKS)


def _ordinal(cells: Floats) -> NDArray[np.intp]:
    """The column or row, counted from 1; 0 for NaN and beyond the table."""
    return np.where((cells >= 0) & (cells < TABLE_SIZE - 1), np.floor(cells) + 1, 0).astype(np.intp)


def _canarias_index(lon: Floats, lat: Floats) -> NDArray[np.int64]:
    index = np.zeros(lon.shape, np.int64)
    for label in sorted(data.CANARIAS_50K, key=_INDEX.__getitem__, reverse=True):
        index[_BOUNDS[label].contains(lon, lat)] = _INDEX[label]  # the lowest is written last
    return index
