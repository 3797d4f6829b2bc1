"""IAGA-2002, in which magnetic observatories publish a day's record."""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from formats.source import ReadOptions, Source
from formats.table import Batch, Column, Table, unique_names
from formats.text.decoding import choose_encoding, head_text
from formats.text.line_arrays import (
    cut_number,
    matches,
    miscounted,
    null_where,
    read_blocks,
    split_cells,
)
from formats.text.numbers import parse_numbers
from translation import gettext as _

_NOT_A_RECORD = r"(?i)\|\s*$|^\s*(#|DATE\s)"
_HEADINGS = re.compile(r"^DATE\s+TIME\s[^|\n]*", re.MULTILINE | re.IGNORECASE)
_NO_VALUE = r"^(88888|99999)(\.\d*)?$"  # not recorded, and missing
_WEAKEST_FIELD_NT = 15_000  # a variometer's components have no baseline, and add up to less


def recognises(source: Source) -> bool:
    return re.match(r"(?i)\s*Format\s+IAGA-?2002", head_text(source)) is not None


def read(source: Source, options: ReadOptions) -> list[Table]:
    """The total field, such as SPTF, is named F, and computed where only its components are
    given. Times end in Z, since they are in UTC."""
    encoding = choose_encoding(source, options.encoding)
    found = _HEADINGS.search(head_text(source))
    if not found:
        raise source.error(_("The file holds no records."))
    headings = found[0].upper().split()
    names = unique_names("F" if re.fullmatch(r"\w{3}F", each) else each for each in headings)
    elements = {name[-1]: name for name in names if len(name) == 4 and name not in ("DATE", "TIME")}
    vector = next((each for each in ("XYZ", "HEZ", "HZ") if set(each) <= elements.keys()), "")

    def batches() -> Iterator[Batch]:
        for block in read_blocks(source, encoding):
            _refuse_other_headings(source, block.text, headings)
            records = np.flatnonzero(~matches(block.text, _NOT_A_RECORD))
            counts, cells = split_cells(block.text.take(records), None, len(names))
            problems = miscounted(source, block, records, counts, len(names))
            named = {
                name: null_where(texts, pc.match_substring_regex(texts, _NO_VALUE))
                for name, texts in zip(names, cells, strict=True)
            }
            if vector and "F" not in names:
                named["F"] = _total_field({k: named[n] for k, n in elements.items()}, vector)
            named["TIME"] = pc.binary_join_element_wise(named["TIME"], "Z", "")
            lines = block.numbers[records[counts == len(names)]]
            batch = Batch(named, lines, problems, fraction_read=block.fraction_read)
            yield cut_number(table, block) if block.ends_mid_number and len(batch) else batch

    columns = [Column(name, "nT" if name == "F" else None) for name in names]
    if vector and "F" not in names:
        columns.append(Column("F", "nT"))
    table = Table("iaga-2002", source, columns, batches, details={"encoding": encoding})
    return [table]


def _total_field(cells: dict[str, pa.Array], vector: str) -> pa.Array:
    """G is the vector's length less the scalar instrument's F. Without it, the length stands."""
    numbers = {element: parse_numbers(texts, ".")[0] for element, texts in cells.items()}
    length = np.sqrt(sum(numbers[element] ** 2 for element in vector))
    total = length - np.nan_to_num(numbers.get("G", 0.0))
    total = np.where(np.isnan(length), -numbers.get("G", np.nan), total)  # then G holds -F
    return pa.array(np.where(total > _WEAKEST_FIELD_NT, total.round(2), np.nan), from_pandas=True)


def _refuse_other_headings(source: Source, lines: pa.Array, headings: list[str]) -> None:
    """Joined days must come from one observatory, with the same components."""
    for line in lines.filter(matches(lines, r"(?i)^DATE\s")).to_pylist():
        if line.upper().rstrip("| \t").split() != headings:
            raise source.error(
                _("The columns change in the middle of the file."),
                _("Split the file here, and give both parts."),
                value=line,
            )
