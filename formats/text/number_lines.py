"""A file of free-format numbers and headings, taken line by line."""

import re
from collections.abc import Container, Iterable
from dataclasses import dataclass
from itertools import takewhile

from formats.errors import FormatError
from formats.source import Source
from formats.text.fortran import is_real, real, split_cells
from translation import gettext as _

LARGEST = 1e15

_REMARK = re.compile(r"(?<=[0-9.]) *[|!] *[A-Za-z].*")
_PARTING_COMMA = re.compile(r",(?![0-9])|(?<![0-9]),")  # it cannot be a decimal one


@dataclass(frozen=True)
class Line:
    number: int
    text: str

    def cells(self, *counts: int) -> list[str]:
        """`counts` are the lengths that would be right, which settle what a comma is."""
        text = _REMARK.sub("", self.text.replace('"', " ")).strip()
        parted = text.replace(",", " ").split()
        if len(parted) in counts and _PARTING_COMMA.search(text) and ";" not in text:
            return parted
        return split_cells(text, counts)

    def numbers(self, *counts: int) -> list[float]:
        """Those that it starts with. A remark may follow them."""
        values = map(real, takewhile(is_real, self.cells(*counts)))
        return list(takewhile(lambda each: abs(each) < LARGEST, values))

    @property
    def is_heading(self) -> bool:
        return not self.numbers()

    def says(self, pattern: str) -> bool:
        words = re.sub(r'[\s,;"]+', " ", self.text).strip()
        return re.match(pattern, words, re.IGNORECASE) is not None


def filled_lines(texts: Iterable[str]) -> list[Line]:
    """Without empty lines, and without the empty cells that a spreadsheet adds."""
    tidied = (text.rstrip(" \t,;").strip() for text in texts)
    return [Line(number, text) for number, text in enumerate(tidied, 1) if text.strip('",; \t')]


class Cursor:
    def __init__(self, source: Source, lines: list[Line], at: int = 0) -> None:
        self.source, self.lines, self.at = source, lines, at

    def peek(self) -> Line | None:
        return self.lines[self.at] if self.at < len(self.lines) else None

    def next_says(self, pattern: str) -> bool:
        return (line := self.peek()) is not None and line.says(pattern)

    def take(self, what: str) -> Line:
        if (line := self.peek()) is None:
            raise self.source.error(
                _("The file ends where this was expected."),
                _("Check that the file is complete."),
                line=self.lines[-1].number,
                field=what,
            )
        self.at += 1
        return line

    def skip_headings(self) -> None:
        while (line := self.peek()) and line.is_heading:
            self.at += 1

    def row(self, what: str, *counts: int) -> list[float]:
        line = self.take(what)
        if len(numbers := line.numbers(*counts)) not in counts:
            message = _("The line should hold {count} numbers.").format(count=counts[0])
            raise self.error(line, what, message)
        return numbers

    def integer(self, what: str, valid: Container[int], remedy: str = "") -> int:
        return self.as_integer(self.take(what), what, valid, remedy)

    def as_integer(self, line: Line, what: str, valid: Container[int], remedy: str = "") -> int:
        numbers = line.numbers(1)
        if len(numbers) != 1 or numbers[0] % 1 or int(numbers[0]) not in valid:
            raise self.error(line, what, _("This value is not possible here."), remedy)
        return int(numbers[0])

    def stream(self, what: str, count: int) -> list[float]:
        """Numbers that SIGEOF writes on one line, and RES2DINV on several."""
        # With decimal commas, "24,5" is one number; otherwise it is a pair.
        has_points = any("." in each.text for each in self.lines[self.at : self.at + count])
        uses_commas = not has_points and any(
            re.search(r"[0-9],[0-9]+[\s;]+[-0-9]", each.text) for each in self.lines[1:200]
        )
        numbers: list[float] = []
        while len(numbers) < count:
            line = self.take(what)
            more = line.numbers() if uses_commas else line.numbers(*range(1, count + 1))
            numbers += more
            if not more or len(numbers) > count:
                message = _("This section should hold {count} numbers.").format(count=count)
                raise self.error(line, what, message)
        return numbers

    def error(self, line: Line, what: str, message: str, remedy: str = "") -> FormatError:
        return self.source.error(
            message, remedy, line=line.number, field=what, value=line.text[:80]
        )
