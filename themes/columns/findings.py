"""What reading found: how each file was understood, and every warning and fault."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from formats.errors import Problem

# Beyond this, faults are only counted, so that memory does not follow a bad file's size.
MAX_LISTED_PROBLEMS = 20_000

Remark = str | Problem  # a warning, or a fault that refuses the delivery


@dataclass
class FileReport:
    name: str
    format: str
    count: int = 0
    details: dict[str, str] = field(default_factory=dict)
    crs: str = ""
    headings: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)  # the heading of each field
    unused: dict[str, str] = field(default_factory=dict)  # the reason for each heading, if any


@dataclass(kw_only=True)
class Findings:
    files: list[FileReport] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    errors: list[Problem] = field(default_factory=list)  # these refuse the delivery
    bad_rows: list[Problem] = field(default_factory=list)  # --skip-bad-rows passes over these
    bad_row_count: int = 0
    unlisted_count: int = 0

    def warn(self, text: str, file: str = "") -> None:
        text = f"{file}: {text}" if file else text
        if text not in self.warnings:
            self.warnings.append(text)

    def add_bad(self, problems: Iterable[Problem], count: int) -> None:
        """`problems` may be lazy: only as many are taken as can be listed."""
        room = min(count, max(MAX_LISTED_PROBLEMS - len(self.bad_rows), 0))
        self.bad_rows += [problem for _index, problem in zip(range(room), problems, strict=False)]
        self.unlisted_count += count - room

    def leave_out(self, *problems: Problem) -> None:
        """Note the faults of one row or record."""
        self.add_bad(problems, len(problems))
        self.bad_row_count += 1
