"""What an ingest found: how each file was read, what was left out, and every fault."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from formats.errors import FormatError, Problem
from themes.columns.findings import FileReport, Findings

Outcome = Literal["refused", "checked", "added", "unchanged"]


@dataclass
class Report(Findings):
    outcome: Outcome = "refused"
    theme: str = ""
    campaign: int | None = None
    dataset: int | None = None
    status: str = ""
    count: int = 0
    region: str = ""
    epsg: int | None = None
    extent: tuple[float, float, float, float] | None = None
    operations: list[str] = field(default_factory=list)
    statistics: dict[str, dict[str, float]] = field(default_factory=dict)
    skipped_files: dict[str, str] = field(default_factory=dict)  # the reason for each
    documents: list[str] = field(default_factory=list)  # files that go to the campaign
    unread: list[FileReport] = field(default_factory=list)  # skipped tables, with their headings
    base: int | None = None  # the dataset that a new version is made from
    differences: dict[str, Any] | None = None  # from it, as `Differences` gives them
    duplicates: list[dict[str, Any]] = field(default_factory=list)  # datasets with the same data
    effect: dict[str, Any] | None = None  # of publishing it, as an `Effect` gives it

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Report":
        kinds = {"files": FileReport, "unread": FileReport, "errors": Problem, "bad_rows": Problem}
        nested: dict[str, Any] = {
            name: [kind(**each) for each in stored.get(name, ())] for name, kind in kinds.items()
        }
        return cls(**stored | nested)


class RefusedError(FormatError):
    """Nothing was changed. The report says why."""

    def __init__(self, report: Report) -> None:
        super().__init__(*report.errors, *report.bad_rows)
        self.report = report
