"""A delivery that has been read and checked, and not yet stored."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from formats.errors import Problem
from formats.source import Source
from geophysics.arrays import Floats
from ingest.report import Report
from themes.columns.positions.placement import Footprint, Placement, Placer
from themes.items import Item
from themes.models import Dataset
from themes.theme import Theme


@dataclass
class PlacedItem:
    item: Item
    x: Floats  # as read
    y: Floats
    placement: Placement
    kept_id: int = 0  # the stored record whose measurements and files it has


@dataclass
class Checked:
    """A table's rows wait in the file `spool`; a native theme's records in `items`."""

    theme: Theme
    placer: Placer
    spool: Path
    report: Report
    footprint: Footprint = field(default_factory=Footprint)
    amended: Dataset | None = None  # the version whose other records stay
    offered_base: Dataset | None = None  # what the curator was advised to replace
    # For an import, which may know more of the items than their files say, or want only some.
    prepare: Callable[[list[Item]], list[Item]] = list
    keeps_declared: bool = False  # --epsg is only for the files that name no CRS
    items: list[PlacedItem] = field(default_factory=list)
    sources: list[Source] = field(default_factory=list)  # every file, unpacked
    companions: list[Source] = field(default_factory=list)
    lattices: dict[str, dict[str, Any]] = field(default_factory=dict)
    # What the files say of their campaign, by the name of the campaign's attribute.
    about_campaign: dict[str, set[Any]] = field(default_factory=dict)

    @property
    def idtr(self) -> int:
        assert self.report.campaign is not None, "a delivery without a campaign is refused"
        return self.report.campaign

    @property
    def is_digitised(self) -> bool:
        return any(each.name in self.report.statistics for each in self.theme.digitised[:1])

    def said_of_campaign(self, attribute: str) -> Any:
        """The value on which the files agree, if they do."""
        values = self.about_campaign.get(attribute, set())
        return next(iter(values)) if len(values) == 1 else None

    def refuse(self, message: str, remedy: str = "", file: str = "") -> None:
        self.report.errors.append(Problem(message, remedy, file))

    def require_records(self) -> None:
        if not (self.report.count or self.report.errors or self.report.bad_rows):
            self.refuse(_("There is no record to load."))
