"""Finds what separates the cells of a text, and splits it into rows."""

import re
from collections.abc import Sequence

from formats.tables.rows import Row, filled_width, is_comment, is_value, usual_width

SPACES = " "  # any run of spaces and tabs
WIDE_SPACES = "  "  # a run of two or more, so that cells may hold single ones
MAX_CELL_CHARACTERS = 1 << 18

_DELIMITERS = ("\t", ";", "|", ",", SPACES, WIDE_SPACES)
_FOREIGN_DELIMITER = re.compile(r"[\t;|]|,(?! )|[0-9] +[-+0-9]|  ")
_QUOTED = r'"((?:[^"]++|"")*+)"'
_OPEN_TO_THE_END = re.compile(r'\s*"(?:[^"]++|"")*+\Z')
_SNIFFED_LINES = 400


class Splitter:
    """Splits consecutive blocks of whole lines. A quoted cell may run from one into the next."""

    def __init__(self, delimiter: str) -> None:
        self.line = 1
        self.held = ""
        self._delimiter = delimiter
        if delimiter == SPACES:
            # A bracket stays with the word before it: "Cota (m)".
            padding, gap = r"[ \t]*+", r"[ \t]++"
            bare = r"[^\W\d][^ \t\n]*+ (?:\([^()\n]{0,40}\)|\[[^\[\]\n]{0,40}\])(?!\S)|[^ \t\n]*"
        elif delimiter == WIDE_SPACES:
            padding, gap, bare = r"[ \t]*+", r"(?: [ \t]|\t)[ \t]*+", r"(?:[^ \t\n]| (?![ \t]))*+"
        else:
            padding, gap = " *+", f" *+{re.escape(delimiter)}"
            bare = rf"[^{re.escape(delimiter)}\n]*"
        self._cell = re.compile(rf"{padding}(?:{_QUOTED}|({bare}))(?:{padding}(\n)|{gap})")
        self._bare_cell = re.compile(rf"{padding}()({bare})(?:{padding}(\n)|{gap})")

    def split(self, block: str, is_last: bool = True) -> list[Row]:
        """The rows that hold something."""
        text, self.held = self.held + block, ""
        if not text.endswith("\n"):
            text += "\n"
        rows, start = [], 0
        while start < len(text):
            end = text.index("\n", start) + 1
            row = self._plain_row(text[start:end])
            if row is None:
                may_wait = not is_last and len(text) - start < MAX_CELL_CHARACTERS
                row, end = self._quoted_row(text, start, may_wait)
            if row is None:
                self.held = text[start:]
                break
            if any(row.cells):
                rows.append(row)
            self.line += text.count("\n", start, end)
            start = end
        return rows

    def _plain_row(self, line: str) -> Row | None:
        if '"' in line or self._delimiter == WIDE_SPACES:
            return None
        if self._delimiter != SPACES:
            return Row(self.line, [cell.strip() for cell in line.split(self._delimiter)])
        if line.isascii() and "(" not in line and "[" not in line:
            return Row(self.line, line.split())
        return None

    def _quoted_row(self, text: str, start: int, may_wait: bool) -> tuple[Row | None, int]:
        """The row at `start` and where it ends. No row, if it goes on in the next block."""
        line_end = text.index("\n", start) + 1
        cells, position, unclosed = [], start, False
        while True:
            match = self._cell.match(text, position)
            assert match is not None  # a bare cell matches anything
            quoted, bare, row_end = match.groups()
            if bare and bare.startswith('"') and bare.count('"') % 2:
                if may_wait and _OPEN_TO_THE_END.match(text, position):
                    return None, start
                unclosed = True
            cells.append((bare if quoted is None else quoted.replace('""', '"')).strip())
            position = match.end()
            if row_end:
                break
        if position > line_end and (
            unclosed or self._are_whole_rows(text[start : position - 1].split("\n"), len(cells))
        ):
            return Row(self.line, self._bare_cells(text[start:line_end]), True), line_end
        return Row(self.line, cells, unclosed), position

    def _are_whole_rows(self, lines: list[str], width: int) -> bool:
        """Two stray quotes, such as ditto marks, would make one row of all between them."""
        rows = [self._bare_cells(line + "\n") for line in lines if line]
        if any(len(cells) != width for cells in rows):
            return False
        return any(all(map(is_value, column)) for column in zip(*rows, strict=True))

    def _bare_cells(self, line: str) -> list[str]:
        return [match[2].strip() for match in self._bare_cell.finditer(line)]


def find_delimiter(head: str) -> str | None:
    """The delimiter that makes the most regular table of a file's first lines, if any does."""
    lines = head.split("\n")
    # The end of the sample is in it too, for files with a long preamble.
    half = _SNIFFED_LINES // 2
    sample = "\n".join(lines if len(lines) <= _SNIFFED_LINES else lines[:half] + lines[-half:])
    scores = {
        delimiter: _regularity(Splitter(delimiter).split(sample), delimiter)
        for delimiter in _DELIMITERS
        if delimiter in sample
    }
    best = max(scores, key=scores.__getitem__, default=None)
    return best if best and scores[best] else None


def _regularity(rows: Sequence[Row], delimiter: str) -> float:
    """How many rows agree in width, weighed by how few of their cells hold other delimiters."""
    rows = [row for row in rows if not is_comment(row)] or rows
    width = usual_width([row for row in rows if len(row.cells) > 1])
    agreeing = [row for row in rows if width in (len(row.cells), filled_width(row.cells))]
    cells = [cell for row in agreeing for cell in row.cells if cell]
    if not cells:
        return 0
    values = [count for row in agreeing if (count := sum(map(is_value, row.cells)))]
    value_share = sum(values) / (width * len(values)) if values else 0
    row_share = len(agreeing) / sum(row.line >= agreeing[0].line for row in rows)
    if delimiter in (SPACES, WIDE_SPACES):
        is_prose = value_share < (0.2 if len(values) > 2 else 0.4) or row_share < 0.5
    else:
        is_prose = row_share < 0.3 if value_share else len(agreeing) < 0.8 * len(rows)
    if is_prose:
        return 0
    clean = sum(
        is_value(cell) or not (_FOREIGN_DELIMITER.search(cell) or cell.endswith(","))
        for cell in cells
    )
    return len(agreeing) * (0.05 + clean / len(cells))
