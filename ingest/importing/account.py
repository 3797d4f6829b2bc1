"""What became of every file, or would. As a table it is also the plan for the next run."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.source import Source
from formats.tables.formulas import guard
from ingest.importing.option_text import parse_options
from ingest.importing.sheets import idtr_in, rows_of, take, theme_in, unknown_choice

LOAD, ATTACH, SKIP = ACTIONS = ("load", "attach", "skip")
HEADINGS = (
    *("FILE", "ACTION", "THEME", "IDTR", "OPTIONS"),
    *("OUTCOME", "ADDED", "KNOWN", "DATASETS", "NOTE", "WARNINGS"),
)
SHOWN_WARNINGS = 20


@dataclass
class Line:
    file: str
    action: str = ""
    theme: str = ""
    campaigns: list[int] = field(default_factory=list)
    options: str = ""
    outcome: str = ""  # a key of `outcome_labels`
    added: int = 0  # records
    known: int = 0  # records that the campaign has from elsewhere, or from an earlier run
    datasets: list[int] = field(default_factory=list)
    note: str = ""
    warnings: list[str] = field(default_factory=list)

    def settle(self, outcome: str, note: str = "") -> None:
        self.outcome, self.note = outcome, note

    def cells(self) -> list[Any]:
        campaigns, datasets = ("+".join(map(str, each)) for each in (self.campaigns, self.datasets))
        told = [self.file, self.action, self.theme, campaigns, self.options]
        counts = [self.added or "", self.known or ""]
        return [*told, self.outcome, *counts, datasets, self.note, " ".join(self.warnings)]


def outcome_labels() -> dict[str, str]:
    return {
        "refused": _("Files refused"),
        "loaded": _("Files loaded"),
        "used": _("Files read with others"),
        "attached": _("Files attached as documents"),
        "unchanged": _("Files that bring nothing new"),
        "skipped": _("Files skipped"),
    }


@dataclass
class Account:
    dry_run: bool = False
    publish: bool = False
    files: list[Line] = field(default_factory=list)
    datasets: list[dict[str, Any]] = field(default_factory=list)  # the new ones
    published: list[int] = field(default_factory=list)  # drafts of an earlier run
    described: list[str] = field(default_factory=list)  # changes to campaigns with no new data
    warnings: list[str] = field(default_factory=list)

    @property
    def counts(self) -> Counter[str]:
        return Counter(each.outcome for each in self.files)

    @property
    def is_empty(self) -> bool:
        return not any(self.counts[each] for each in ("loaded", "attached", "unchanged"))

    def to_json(self) -> dict[str, Any]:
        added = sum(each.added for each in self.files)
        return asdict(self) | {"counts": dict(self.counts), "added": added}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Account":
        own = {name: stored[name] for name in cls.__dataclass_fields__}
        own["files"] = [Line(**each) for each in stored["files"]]
        return cls(**own)

    def table(self) -> str:
        text = io.StringIO("\ufeff")
        text.seek(1)
        rows = [HEADINGS, *(map(guard, each.cells()) for each in self.files)]
        csv.writer(text, lineterminator="\n").writerows(rows)
        return text.getvalue()

    def lines(self) -> Iterator[str]:
        for each in self.files:
            facts = [each.theme, *(f"IDTR {idtr}" for idtr in each.campaigns)]
            facts += [_("{count} added").format(count=each.added)] * bool(each.added)
            facts += [_("{count} already there").format(count=each.known)] * bool(each.known)
            about = ", ".join(filter(None, facts))
            yield f"{each.outcome:<9} {each.file}: {about}{'. ' * bool(about)}{each.note}".rstrip()
            yield from (f"{'':<11}{text}" for text in each.warnings if each.outcome != "unchanged")

    def summary(self, *, advises: bool = True) -> list[str]:
        lines = [_("Warning: {text}").format(text=each) for each in self.warnings]
        lines += self.described
        counts = self.counts
        lines += [
            f"{text}: {counts[key]}." for key, text in outcome_labels().items() if counts[key]
        ]
        text = _("New records: {records}. New datasets: {datasets}, in {campaigns} campaigns.")
        figures = {
            "records": sum(each["count"] for each in self.datasets),
            "datasets": len(self.datasets),
            "campaigns": len({each["campaign"] for each in self.datasets}),
        }
        lines.append(text.format(**figures) if self.datasets else _("No record is new."))
        if self.published:
            text = _("Drafts of an earlier run that are published too: {count}.")
            lines.append(text.format(count=len(self.published)))
        if self.dry_run:
            lines.append(_("This was only a plan. Nothing was changed."))
        elif self.datasets and self.publish:
            lines.append(_("They are published."))
        elif self.datasets:
            advice = _("The same command with --publish publishes them.")
            lines += [_("They are drafts."), *[advice] * advises]
        return lines


def read_plan(source: Source) -> dict[str, Line]:
    """What an edited account asks for, by file. Raises FormatError with every fault."""
    plan: dict[str, Line] = {}
    problems: list[Problem] = []
    for number, cells in rows_of(source, ["FILE"]):
        try:
            line = Line(take(cells, "FILE"), take(cells, "ACTION").casefold())
            if line.action not in ("", *ACTIONS):
                raise unknown_choice(source, number, "ACTION", line.action, ACTIONS)
            if line.file in plan:
                raise source.error(_("The file is listed twice."), line=number, value=line.file)
            line.theme = theme_in(take(cells, "THEME"), source, number)
            numbers = re.split(r"\+", take(cells, "IDTR"))
            line.campaigns = [idtr_in(each, source, number) for each in numbers if each]
            line.options = take(cells, "OPTIONS")
            parse_options(line.options, source.name, number)
            plan |= {line.file: line} if line.file else {}
        except FormatError as error:
            problems += error.problems
    if problems:
        raise FormatError(*problems)
    return plan
