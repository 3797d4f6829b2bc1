"""Cutting the lines of a data section into steps of one cell a curve."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain

from formats.errors import Problem
from formats.logs.las.spool import Line
from formats.source import Source
from translation import gettext as _

SPACE = " "
DELIMITERS = {"SPACE": SPACE, "COMMA": ",", "TAB": "\t", "SEMICOLON": ";"}

Step = tuple[int, list[str]]  # its first line, and its cells

_SAMPLE_LINES = 500
_NUMBER = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eEdD][-+]?\d+)?")
_SPACED_CELL = re.compile(r""""([^"]*)"|'([^']*)'(?!\S)|(\S+)""")
_TOUCHING = re.compile(r"(?<=[\d.])(?=-[\d.]|\*)|(?<=\*)(?=[-\d])")
_ONLY_FIGURES = re.compile(r"[-+*.,\deE]*[.,*][-+*.,\deE]*")


def split_cells(text: str, delimiter: str) -> list[str]:
    if '"' not in text and "'" not in text:
        if delimiter == SPACE:
            return text.split()
        return [cell.strip() for cell in text.split(delimiter)]
    if delimiter == SPACE:
        return list(map("".join, _SPACED_CELL.findall(text)))
    quoted = rf""""((?:[^"]|"")*)" *|'([^']*)' *(?={delimiter}|$)"""
    cells = re.findall(rf"{delimiter} *(?:{quoted}|([^{delimiter}]*))", delimiter + text)
    return [
        (double.replace('""', '"') or single or plain).strip() for double, single, plain in cells
    ]


class Steps:
    """The steps of a data section, given once. A line that cannot be cut goes to `problems`."""

    def __init__(
        self,
        source: Source,
        lines: list[Line],
        width: int,
        delimiter: str,
        wrapped: bool,
        more_lines: Iterable[Line] = (),
    ) -> None:
        self.all_lines = chain(lines, more_lines)
        self.source, self.lines, self.width = source, lines, width
        self.problems: list[Problem] = []
        self.parted_lines: list[int] = []  # where values had run together
        # The header is often wrong about both, as in SIGEOF's own example.
        self.delimiter = max((delimiter, *DELIMITERS.values()), key=self._fitness)
        sample = [self._cells(text) for _, text in lines[:_SAMPLE_LINES]]
        whole = [cells for cells in sample if len(cells) == width]
        index_alone = len(sample[0]) == 1 and any(len(cells) > 1 for cells in sample)
        self.wrapped = not whole and (wrapped or index_alone)
        self.decimals = [_fixed_decimals(column) for column in zip(*whole, strict=True)]

    def __iter__(self) -> Iterator[Step]:
        return self._wrapped_steps() if self.wrapped else self._line_steps()

    def _fitness(self, delimiter: str) -> tuple[int, int]:
        rows = [split_cells(text, delimiter) for _, text in self.lines[:50]]
        numbers = sum(bool(_NUMBER.fullmatch(cell)) for row in rows for cell in row)
        intact = [row for row in rows if not any(re.search(r"\d\s+-?\d", c) for c in row[:2])]
        whole = sum(len(row) == self.width and not row[0].endswith((",", ";")) for row in intact)
        return whole, numbers if len(intact) == len(rows) else 0

    def _cells(self, text: str) -> list[str]:
        cells = split_cells(text, self.delimiter)
        while len(cells) > self.width and not cells[-1]:
            cells.pop()
        return cells

    def _line_steps(self) -> Iterator[Step]:
        counts: Counter[int] = Counter()
        for number, text in self.all_lines:
            cells = self._cells(text)
            if len(cells) < self.width and self.delimiter == SPACE:
                cells = self._parted(number, cells, self.decimals)
            counts[len(cells)] += 1
            if len(cells) == self.width:
                yield number, cells
            else:
                self.problems.append(self._miscount(number, len(cells)))
        if counts[self.width] * 2 < counts.total():
            raise self.source.error(
                _("Most lines of data hold {found} values, but {count} curves are defined.").format(
                    found=counts.most_common(1)[0][0], count=self.width
                ),
                _("Give ~Curve one line for each column of the data."),
                line=self.problems[0].line,
            )

    def _wrapped_steps(self) -> Iterator[Step]:
        """A lost value would shift all that follow into other curves, so it refuses the file."""
        step: list[str] = []
        start, index_alone = 0, None
        for number, text in self.all_lines:
            cells = self._parted(number, self._cells(text.rstrip(self.delimiter + SPACE)), [])
            if index_alone is None:
                index_alone = len(cells) == 1
            if len(step) + len(cells) > self.width or (not step and index_alone and len(cells) > 1):
                raise self.source.error(
                    _("The wrapped step that starts here does not hold {count} values.").format(
                        count=self.width
                    ),
                    _("Give each step one value for each line of ~Curve."),
                    line=start,
                )
            start = start if step else number
            step += cells
            if len(step) == self.width:
                yield start, step
                step = []
        if step:
            self.problems.append(self._miscount(start, len(step)))

    def _parted(self, number: int, cells: list[str], decimals: list[int | None]) -> list[str]:
        """Part values that filled their fixed columns: at a sign, or after the usual decimals."""
        parted: list[str] = []
        for cell in cells:
            for piece in _TOUCHING.split(cell) if _ONLY_FIGURES.fullmatch(cell) else [cell]:
                while piece.count(".") > 1 and len(parted) < len(decimals):
                    places = decimals[len(parted)]
                    end = piece.index(".") + 1 + (places or 0)
                    if places is None or not _NUMBER.fullmatch(piece[:end]):
                        break
                    parted.append(piece[:end])
                    piece = piece[end:]
                parted.append(piece)
        if len(parted) > len(cells):
            self.parted_lines.append(number)
        return parted

    def _miscount(self, line: int, found: int) -> Problem:
        message = _("The step holds {found} values, but {count} curves are defined.")
        return Problem(
            message.format(found=found, count=self.width),
            _("Write the NULL value where one is missing, and put texts in double quotes."),
            self.source.name,
            line,
        )


def _fixed_decimals(column: tuple[str, ...]) -> int | None:
    places = {len(cell.partition(".")[2]) for cell in column if "." in cell}
    return places.pop() if len(places) == 1 else None
