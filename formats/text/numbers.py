"""Numbers and angles as people write them.

A cell that can be read in only one way is read so, whichever decimal mark it uses. The file's
mark settles the rest (1.234 and 1,234); with the other mark they are bad, as they could be
wrong by a factor of 1000.
"""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

DecimalMark = Literal[".", ","]
Parsed = tuple[NDArray[np.float64], NDArray[np.bool_]]

OTHER_MARK: dict[str, DecimalMark] = {".": ",", ",": "."}

_NULL = re.compile(
    r"|[-–—−]+|\*+|\.|[-+]?nan|null|nulo|none|nil|<na>|<null>|\\n|#?n[./]?[ad]\.?|s[./]d\.?"
    r"|no ?data|sin datos?",
    re.IGNORECASE,
)
_SPELLING = str.maketrans("−–‐‑\u00a0\u202f\u2009", "----   ")
_PLAIN = re.compile(r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eEdD][-+]?[0-9]+)?")
_GROUPED = re.compile(
    r"[-+]?[1-9][0-9]{0,2}(?P<group>[., ])[0-9]{3}(?:(?P=group)[0-9]{3})*"
    r"(?:(?!(?P=group))(?P<mark>[.,])[0-9]*)?"
)
_AMBIGUOUS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_TO_PYTHON = str.maketrans(",dD", ".ee")

_PART = r"[0-9]{1,3}(?:[.,][0-9]+)?"
_ANGLE_SPELLING = str.maketrans("º˚ª′’‘´`″”“", "°°°'''''\"\"\"")
_ANGLE = re.compile(
    rf"(?P<before>[NSEWO])? ?(?P<sign>[-+])? ?(?P<degrees>{_PART})"
    rf"(?:(?: ?(?:[°:DG-]|DEG) ?| )(?P<minutes>{_PART})"
    rf"(?:(?: ?[':-] ?| |(?P<lettered> ?M ?))(?P<seconds>{_PART})"
    r"""(?: ?"| ?''|(?(lettered) ?S|))?| ?['M])?| ?(?:°|DEG))?"""
    r" ?(?P<after>[NSEWO]|NORTE?|NORTH|SUR|SOUTH|ESTE|EAST|OESTE|WEST)?"
)
_DOTTED_ANGLE = re.compile(r"^(-?[0-9]{1,3})\.([0-9]{2})\.([0-9]{2}\.[0-9]+)$")  # Geosoft's


def is_null(text: str) -> bool:
    """Whether a cell is empty or holds one of the usual words for a missing value."""
    return _NULL.fullmatch(text.strip()) is not None


def parse_number(text: str, decimal: DecimalMark = ".") -> float | None:
    """None for a missing value. Raises ValueError for what is not surely a finite number."""
    text = _respell(text)
    if _PLAIN.fullmatch(text):
        if OTHER_MARK[decimal] in text and _AMBIGUOUS.fullmatch(text):
            raise ValueError(f"{text!r} has either three decimals or a thousands separator")
    elif grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped["group"], "")
    elif is_null(text):
        return None
    else:
        raise ValueError(f"{text!r} is not a number")
    value = float(text.translate(_TO_PYTHON))
    if not math.isfinite(value):
        raise ValueError(f"{text!r} is too large")
    return value


def parse_numbers(cells: pa.Array, decimal: DecimalMark = ".") -> Parsed:
    """The values, NaN where null or bad, and the mask of cells that are not numbers."""
    if pa.types.is_integer(cells.type) or pa.types.is_float64(cells.type):
        values = _to_numpy(cells.cast(pa.float64(), safe=False))
        bad = np.isinf(values)
        values[bad] = np.nan
        return values, bad
    if pa.types.is_floating(cells.type) or pa.types.is_decimal(cells.type):
        # Through the shortest decimal form, so that single precision gains no false digits.
        return parse_numbers(as_text(cells).cast(pa.float64()))
    if pa.types.is_dictionary(cells.type):
        return parse_numbers(cells.dictionary_decode(), decimal)
    return _parse_text(as_text(cells), decimal)


def parse_angle(text: str, decimal: DecimalMark = ".") -> float | None:
    """Like `parse_number`, and also degrees, minutes and seconds. South and west are negative."""
    try:
        return parse_number(text, decimal)
    except ValueError:
        if is_ambiguous(text):
            raise
    text = _DOTTED_ANGLE.sub(r"\1:\2:\3", text)
    match = _ANGLE.fullmatch(" ".join(_respell(text).translate(_ANGLE_SPELLING).upper().split()))
    if not match or (match["before"] and match["after"]):
        raise ValueError(f"{text!r} is not an angle")
    parts = [part for part in match.group("degrees", "minutes", "seconds") if part]
    values = [float(part.replace(",", ".")) for part in parts]
    angle = sum(value / 60**place for place, value in enumerate(values))
    if angle > 360 or any(value >= 60 for value in values[1:]) or any(v % 1 for v in values[:-1]):
        raise ValueError(f"{text!r} has degrees, minutes or seconds out of range")
    hemisphere = match["before"] or match["after"]
    negative = hemisphere[0] in "SWO" if hemisphere else match["sign"] == "-"
    if match["sign"] and negative != (match["sign"] == "-"):
        raise ValueError(f"the sign of {text!r} contradicts its hemisphere")
    return -angle if negative else angle


def parse_angles(cells: pa.Array, decimal: DecimalMark = ".") -> Parsed:
    """Like `parse_numbers`, and also degrees, minutes and seconds."""

    def parse(text: str) -> float | None:
        if is_ambiguous(text):  # already refused in the light of its column
            raise ValueError(text)
        return parse_angle(text, decimal)

    values, bad = parse_numbers(cells, decimal)
    if bad.any():
        rows = np.flatnonzero(bad)
        values[rows], bad[rows] = _parse_each(as_text(cells).take(rows), parse)
    return values, bad


def detect_decimal(cells: Iterable[str]) -> DecimalMark | None:
    """The decimal mark that most cells prove. None without proof, or on a tie."""
    votes = Counter(map(proven_mark, cells))
    if votes["."] == votes[","]:
        return None
    return "." if votes["."] > votes[","] else ","


def proven_mark(text: str) -> DecimalMark | None:
    """The decimal mark that one cell proves: a comma for 1,5 and 4.186.511, none for 1,234."""
    text = _respell(text)
    if _AMBIGUOUS.fullmatch(text):
        return None
    if _PLAIN.fullmatch(text) or (_GROUPED.fullmatch(text) and " " in text):
        return "." if "." in text else "," if "," in text else None
    grouped = _GROUPED.fullmatch(text)
    return OTHER_MARK[grouped["group"]] if grouped else None


def is_ambiguous(text: str) -> bool:
    """Whether a cell's one mark could stand before three decimals or after the thousands."""
    return _AMBIGUOUS.fullmatch(_respell(text)) is not None


def as_text(cells: pa.Array) -> pa.Array:
    """Any array as text, nulls kept."""
    try:
        return cells.cast(pa.string())
    except pa.ArrowException:
        texts = [None if cell is None else str(cell) for cell in cells.to_pylist()]
        return pa.array(texts, pa.string())


def _respell(text: str) -> str:
    return (text if text.isascii() else text.translate(_SPELLING)).strip()


def _to_numpy(numbers: pa.Array) -> NDArray[np.float64]:
    return np.array(numbers.to_numpy(zero_copy_only=False), dtype=np.float64)


def _parse_text(cells: pa.Array, decimal: DecimalMark) -> Parsed:
    """Arrow converts the plain cells; only the distinct odd ones pass through Python."""
    # Points are spoilt first, so that 1.234 cannot pass for plain among decimal commas.
    dotted = cells
    if decimal == ",":
        dotted = pc.replace_substring(pc.replace_substring(cells, ".", "_"), ",", ".")
    try:
        values = _to_numpy(dotted.cast(pa.float64()))
    except pa.ArrowInvalid:
        plain = pc.match_substring_regex(dotted, r"^-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]{1,2})?$")
        values = _to_numpy(pc.if_else(plain, dotted, None).cast(pa.float64()))
    bad = np.zeros(len(cells), dtype=bool)
    odd = np.flatnonzero(~np.isfinite(values) & cells.is_valid().to_numpy(zero_copy_only=False))
    if len(odd):
        odd_cells = cells.take(odd)
        values[odd], bad[odd] = _parse_each(odd_cells, lambda text: parse_number(text, decimal))
        if OTHER_MARK[decimal] in map(proven_mark, odd_cells.unique().to_pylist()):
            bad |= _doubtful(cells, decimal)
            values[bad] = np.nan
    return values, bad


def _doubtful(cells: pa.Array, decimal: DecimalMark) -> NDArray[np.bool_]:
    """In a column that proves only the other mark, the file's own settles nothing."""
    texts = cells.fill_null("").to_pylist()
    if decimal in map(proven_mark, texts):
        return np.zeros(len(texts), dtype=bool)
    return np.array([is_ambiguous(text) for text in texts], dtype=bool)


def _parse_each(cells: pa.Array, parse: Callable[[str], float | None]) -> Parsed:
    encoded = cells.dictionary_encode()
    values = np.full(len(encoded.dictionary), np.nan)
    bad = np.zeros(len(values), dtype=bool)
    for index, text in enumerate(encoded.dictionary.to_pylist()):
        try:
            values[index] = parse(text)
        except ValueError:
            bad[index] = True
    indices = encoded.indices.to_numpy()
    return values[indices], bad[indices]
