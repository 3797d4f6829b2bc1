"""The apostrophe that keeps a spreadsheet from running a CSV's text as a formula."""

import re

import pyarrow as pa
import pyarrow.compute as pc

# Text that already looks guarded is guarded again, so taking one off gives back the original.
_FORMULA = r"('*[-=+@\t\r\n])"
_NUMBER = re.compile(r"-[\d.,]*|--|[-+][\d.,]+([eE][-+]?\d+)?")


def guard(cell: object) -> object:
    is_formula = isinstance(cell, str) and re.match(_FORMULA, cell) and not _NUMBER.fullmatch(cell)
    return f"'{cell}" if is_formula else cell


def guard_column(cells: pa.Array) -> pa.Array:
    if not (pa.types.is_string(cells.type) or pa.types.is_large_string(cells.type)):
        return cells
    is_number = pc.match_substring_regex(cells, f"^({_NUMBER.pattern})$")
    return pc.if_else(is_number, cells, pc.replace_substring_regex(cells, f"^{_FORMULA}", r"'\1"))


def unguard_text(cell: str) -> str:
    return re.sub(f"^'{_FORMULA}", r"\1", cell)


def unguard(cells: pa.Array) -> pa.Array:
    if not pc.any(pc.starts_with(cells, "'")).as_py():
        return cells
    return pc.replace_substring_regex(cells, f"^'{_FORMULA}", r"\1")
