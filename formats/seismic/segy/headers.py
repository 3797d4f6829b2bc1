"""The binary header and the trace headers as NumPy records, and their scalars."""

from functools import cache
from itertools import pairwise
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from formats.errors import FormatError, Problem
from formats.nulls import is_position
from geophysics.arrays import Floats
from translation import gettext as _

TEXT_BYTES = 3200
BINARY_BYTES = 400
TRACE_HEADER_BYTES = 240
CENTIMETRE_SCALAR = -100

ByteOrder = Literal[">", "<"]
Headers = NDArray[Any]  # of `trace_header_type`
Pair = Literal["Source", "Group", "CDP_"]

_UNSIGNED = ("TRACE_SAMPLE_COUNT", "TRACE_SAMPLE_INTERVAL")
_SCALAR_SIZES = (0, 1, 10, 100, 1000, 10_000)


@cache
def binary_header_type(order: ByteOrder = ">") -> np.dtype[Any]:
    """The fields that are only carried over are kept in runs of equal width."""
    fields = {
        "identifiers": (3201, "3i4"),
        "ensemble": (3213, "2i2"),
        "interval_us": (3217, "u2"),
        "original_interval_us": (3219, "u2"),
        "sample_count": (3221, "u2"),
        "original_sample_count": (3223, "u2"),
        "format": (3225, "u2"),
        "acquisition": (3227, "14i2"),
        "measurement_system": (3255, "i2"),
        "polarity": (3257, "2i2"),
        "long_sample_count": (3269, "u4"),
        "revision": (3501, "2u1"),
        "fixed_length": (3503, "i2"),
        "extended_headers": (3505, "i2"),
    }
    return _record_type(fields, TEXT_BYTES + 1, BINARY_BYTES).newbyteorder(order)


@cache
def trace_header_type(order: ByteOrder = ">") -> np.dtype[Any]:
    from segyio.tracefield import keys

    starts = [*sorted(keys.items(), key=lambda each: each[1]), ("", TRACE_HEADER_BYTES + 1)]
    fields = {
        name: (start, f"{'u' if name in _UNSIGNED else 'i'}{end - start}")
        for (name, start), (_next, end) in pairwise(starts)
    }
    return _record_type(fields, 1, TRACE_HEADER_BYTES).newbyteorder(order)


def is_valid_scalar(scalars: ArrayLike) -> NDArray[np.bool_]:
    return np.isin(np.abs(scalars), _SCALAR_SIZES)


def scaled(values: ArrayLike, scalars: ArrayLike) -> Floats:
    """A positive scalar multiplies and a negative one divides. Zero and invalid ones count as 1."""
    scalars = np.where(is_valid_scalar(scalars), scalars, 1).astype(np.float64)
    size = np.maximum(np.abs(scalars), 1)
    return np.where(scalars < 0, np.divide(values, size), np.multiply(values, size))


def coordinates(headers: Headers, pair: Pair) -> tuple[Floats, Floats]:
    """Scaled, in the file's unit. NaN where the pair is 0, 0 or a stand-in."""
    x, y = (scaled(headers[pair + axis], headers["SourceGroupScalar"]) for axis in "XY")
    written = np.array([headers[pair + axis] for axis in "XY"], dtype=np.float64)
    is_unset = ~is_position(*written) | (np.abs(written) >= np.iinfo(np.int32).max).any(axis=0)
    return np.where(is_unset, np.nan, x), np.where(is_unset, np.nan, y)


def set_coordinates(headers: Headers, pairs: dict[Pair, tuple[Floats, Floats]]) -> None:
    """Metres, to the centimetre. The pairs share one scalar, so those not given are cleared."""
    headers["SourceGroupScalar"], headers["CoordinateUnits"] = CENTIMETRE_SCALAR, 1
    for pair in get_args(Pair):
        headers[pair + "X"] = headers[pair + "Y"] = 0
    for pair, position in pairs.items():
        for axis, metres in zip("XY", position, strict=True):
            set_field(headers, pair + axis, np.nan_to_num(metres) * -CENTIMETRE_SCALAR)


def set_field(headers: Headers, name: str, values: ArrayLike) -> None:
    """Rounded. Raises FormatError for a value that the field cannot hold."""
    whole, limits = np.rint(np.atleast_1d(values)), np.iinfo(headers.dtype[name])
    if len(unfit := whole[~((whole >= limits.min) & (whole <= limits.max))]):
        message = _("The value does not fit its field in a SEG-Y header.")
        raise FormatError(Problem(message, field=name, value=f"{unfit[0]:.0f}"))
    headers[name] = whole


def _record_type(fields: dict[str, tuple[int, str]], first_byte: int, size: int) -> np.dtype[Any]:
    offsets = [start - first_byte for start, _code in fields.values()]
    formats = [code for _start, code in fields.values()]
    return np.dtype(
        {"names": list(fields), "formats": formats, "offsets": offsets, "itemsize": size}
    )
