"""The faults of a batch of rows, kept as masks until someone reads them."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from formats.errors import Problem
from formats.table import Batch
from formats.text.headings import heading_key
from geophysics.arrays import Mask
from themes.columns.findings import Findings

MAX_VALUE_CHARACTERS = 80
_SUMMARY = re.compile(
    r"(grand|sub)?total(e?s|general)?|suma?|media(na?)?|promedio|mean|average|avg"
    r"|(max|min)(imo|imum)?|std(ev)?|desv(est|iacion(tipica|estandar)?)?|count|recuento",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Fault:
    rows: Mask
    field: str
    value: Callable[[int], str | None]
    explain: Callable[[int], tuple[str, str]]  # the message and the remedy for a row

    def problems(self, file: str, lines: NDArray[np.int64]) -> Iterator[Problem]:
        for row in map(int, np.flatnonzero(self.rows)):
            yield Problem(*self.explain(row), file, int(lines[row]), self.field, self.value(row))


@dataclass
class Faults:
    batch: Batch
    found: list[Fault] = field(default_factory=list)

    def add(self, rows: Mask, heading: str, message: str, remedy: str) -> None:
        self.add_explained(rows, heading, lambda _row: (message, remedy))

    def add_explained(
        self, rows: Mask, heading: str, explain: Callable[[int], tuple[str, str]]
    ) -> None:
        if rows.any():
            self.found.append(Fault(rows, heading, lambda row: self._cell(heading, row), explain))

    def add_summaries(self) -> None:
        """Last rows that begin with a word such as Total. A row of means even has a position."""
        for row in reversed(range(1, len(self.batch))):
            columns = self.batch.cells
            heading = next((name for name in columns if columns[name][row].is_valid), "")
            label = columns[heading][row].as_py() if heading else None
            if not (isinstance(label, str) and _SUMMARY.fullmatch(heading_key(label))):
                return
            if columns[heading].index(label).as_py() < row:  # one of its values, such as a grade
                return
            message = _("The row seems to sum up the others.")
            remedy = _("Remove it. If it is a measurement, give it another name.")
            self.add(np.arange(len(self.batch)) == row, heading, message, remedy)

    @property
    def bad(self) -> Mask:
        return np.logical_or.reduce(
            [np.zeros(len(self.batch), bool), *(f.rows for f in self.found)]
        )

    def problems(self, file: str, rows: NDArray[np.intp] | None = None) -> Iterator[Problem]:
        """Of these rows, or of all."""
        for fault in self.found:
            if rows is None or fault.rows[rows].any():
                own = True if rows is None else np.isin(np.arange(len(self.batch)), rows)
                yield from replace(fault, rows=fault.rows & own).problems(file, self.batch.lines)

    def add_to(self, report: Findings, file: str) -> None:
        report.add_bad(self.batch.problems, len(self.batch.problems))
        for fault in self.found:
            report.add_bad(fault.problems(file, self.batch.lines), int(fault.rows.sum()))
        report.bad_row_count += int(self.bad.sum()) + len({p.line for p in self.batch.problems})

    def _cell(self, heading: str, row: int) -> str | None:
        value = self.batch.cells[heading][row].as_py() if heading in self.batch.cells else None
        return None if value is None else shown(value)


def shown(value: object) -> str:
    """A value as a report can hold it."""
    return str(value)[:MAX_VALUE_CHARACTERS].replace("\0", "\N{REPLACEMENT CHARACTER}")
