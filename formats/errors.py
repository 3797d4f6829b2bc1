"""What is wrong with a file, said so that its owner can mend it."""

from dataclasses import dataclass

from translation import gettext as _


@dataclass(frozen=True)
class Problem:
    """One fault. `line` counts from 1: a text line, a spreadsheet row or a feature."""

    message: str
    remedy: str = ""
    file: str = ""
    line: int | None = None
    field: str = ""
    value: str | None = None

    def __str__(self) -> str:
        place = [self.file]
        if self.line is not None:
            place.append(_("line {number}").format(number=self.line))
        place.append(self.field if self.value is None else f"{self.field} {self.value!r}".strip())
        where = ", ".join(part for part in place if part)
        what = f"{self.message} {self.remedy}".strip()
        return f"{where}: {what}" if where else what


class FormatError(Exception):
    """A file cannot be read, or data cannot be written in a format."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))
