"""Large machine-written text as Arrow arrays of lines, so that no Python runs for each row."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from formats.errors import Problem
from formats.source import Source
from formats.table import Batch, Table
from formats.text.decoding import line_blocks
from translation import gettext as _

# As Fortran and C print it, in any locale: no grouping of thousands.
NUMBER = r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eEdD][-+]?\d+)?"


@dataclass(frozen=True)
class Block:
    """Consecutive lines, blank ones left out."""

    text: pa.Array
    numbers: NDArray[np.int64]
    fraction_read: float
    ends_mid_line: bool
    ends_mid_number: bool  # the file's last line, which is then alone in its block


def read_blocks(source: Source, encoding: str) -> Iterator[Block]:
    first = 1
    above: list[str] = []
    for data, fraction_read in line_blocks(source, encoding):
        lines = pc.split_pattern(pa.array([data], pa.string()), "\n").flatten()
        filled = matches(lines, r"[^\s,;]")
        if filled.any():
            numbers = first + np.flatnonzero(filled)
            text, is_open = lines.filter(filled), bool(filled[-1])
            is_cut = is_open and _lacks_decimals(text[-1].as_py(), above)
            yield Block(text, numbers, fraction_read, is_open, is_cut)
            above = text[-100:].to_pylist()
        first += len(lines) - 1


def lengths(texts: pa.Array) -> NDArray[np.int64]:
    return pc.utf8_length(texts).to_numpy().astype(np.int64)


def matches(texts: pa.Array, pattern: str) -> NDArray[np.bool_]:
    return pc.match_substring_regex(texts, pattern).fill_null(False).to_numpy(zero_copy_only=False)


def null_where(values: pa.Array, mask: NDArray[np.bool_] | pa.Array) -> pa.Array:
    return pc.if_else(mask, pa.scalar(None, values.type), values)


def trimmed(texts: pa.Array) -> pa.Array:
    """Without surrounding space, and null where nothing is left."""
    texts = pc.utf8_trim_whitespace(texts)
    return null_where(texts, pc.equal(texts, ""))


def split_cells(
    lines: pa.Array, separator: str | None, width: int
) -> tuple[NDArray[np.int64], list[pa.Array]]:
    """The count of cells in each line, and the columns of the lines that have `width` of them.
    Without a separator, any run of spaces and tabs is one."""
    if separator is None:
        rows = pc.utf8_split_whitespace(pc.utf8_trim_whitespace(lines))
    else:
        rows = pc.split_pattern(lines, separator)
    counts = pc.list_value_length(rows).to_numpy().astype(np.int64)
    cells = rows.filter(counts == width).flatten()
    return counts, [cells.take(np.arange(n, len(cells), width)) for n in range(width)]


def to_floats(texts: pa.Array) -> NDArray[np.float64]:
    """Trimmed texts as numbers. What is null or no number is not finite."""
    try:
        numbers = texts.cast(pa.float64())
    except pa.ArrowInvalid:
        texts = null_where(texts, ~matches(texts, f"^{NUMBER}$"))
        texts = pc.replace_substring(pc.ascii_lower(texts), "d", "e")
        numbers = pc.replace_substring(texts, ",", ".").cast(pa.float64())
    return numbers.to_numpy(zero_copy_only=False)


def choose_separator(lines: list[str]) -> str | None:
    """What stands between the cells of most of these records. None for spaces or tabs."""

    def most(test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(line)) for line in lines) > len(lines)

    if most(lambda line: ";" in line):
        return ";"
    # Decimal commas stand between digits, one to a word, in words that spaces separate.
    if most(lambda line: re.search(r",\s|\s,|,\S*[,.]|\.\S*,|^\s*\S*,\S*\s*$", line)):
        return ","
    return None


def broken_record(source: Source, block: Block, index: int, message: str) -> Problem:
    remedy = _("Mend or remove the line.")
    if block.ends_mid_line and index == len(block.numbers) - 1:
        message = _("The last record is cut off or damaged.") + " " + message
        remedy = _("Copy the file again, or remove the line.")
    text = block.text[index].as_py().strip()[:40]
    return Problem(message, remedy, source.name, int(block.numbers[index]), value=text)


def cut_number(table: Table, block: Block) -> Batch:
    """In place of the rows of a block that ends in the middle of a number."""
    message = _("Its last number has fewer decimals than those above.")
    cells = {column.name: pa.array([], pa.string()) for column in table.columns}
    problems = [broken_record(table.source, block, 0, message)]
    return Batch(cells, block.numbers[:0], problems, fraction_read=1.0)


def miscounted(
    source: Source, block: Block, records: NDArray[np.intp], counts: NDArray[np.int64], width: int
) -> list[Problem]:
    """For those of a block's records whose count of values is not `width`."""
    return [
        broken_record(source, block, index, wrong_count(count, width))
        for index, count in zip(records[counts != width], counts[counts != width], strict=True)
    ]


def wrong_count(count: int, expected: int) -> str:
    message = _("The count of values in the record is {count} instead of {expected}.")
    return message.format(count=count, expected=expected)


def _lacks_decimals(last: str, above: list[str]) -> bool:
    """Whether the last number has fewer decimals than a writer that pads gave to all above it."""
    endings = [re.search(r"\d(?:[.,](\d*))?$", line[-40:].rstrip()) for line in (*above, last)]
    if not endings[-1] or last[-1].isspace():
        return False
    *others, own = (ending[1] or "" for ending in endings if ending)
    places = set(map(len, others))
    is_padded = len(others) >= 10 and len(places) == 1 and any(d.endswith("0") for d in others)
    return is_padded and len(own) < places.pop()
