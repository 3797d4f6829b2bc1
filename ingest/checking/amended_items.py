"""In an amendment, a sounding, line or well keeps what the delivery does not say anew.

A file keeps the stored position, and the fields that once came from a table. A row of a table with
no file of its own changes the stored record, whose measurements and files stay as they are.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import Problem
from formats.measurements import Measurements
from formats.source import Source
from ingest.checking.checked import Checked
from ingest.checking.item_position import without_dummies
from ingest.checking.position_table import Entry
from ingest.options import IngestOptions
from themes.common_fields import NH50K, NH200K, SOURCE_ID, is_id_heading
from themes.items import Item, Position
from themes.models import Dataset
from themes.query.selection import Selection
from themes.records.stored import StoredRecord, stored_records
from themes.versions.lineage import Lineage
from themes.versions.matching import UNMOVED_DEG


@dataclass
class Edit:
    item: Item
    entry: Entry
    kept_id: int


class Amended:
    def __init__(self, checked: Checked, base: Dataset, options: IngestOptions) -> None:
        assert checked.theme.native
        self.checked, self.base, self.options = checked, base, options
        self.name = checked.theme.native.name
        self.lineage = Lineage(base)
        self.records = Selection(checked.theme, (base,))
        self.by_name: dict[str, list[int]] = {}
        for record_id, name in self.records.rows().values_list("id", self.name.column):
            self.by_name.setdefault(_key(name), []).append(record_id)
        chain = Dataset.objects.filter(pk__in=[base.pk, *(each.pk for each in base.ancestors())])
        self.listed_fields = {
            name
            for files in chain.values_list("report__files", flat=True)
            for each in files or ()
            for name in each["columns"]
        }

    def is_only_a_row(self, item: Item, entry: Entry | None) -> bool:
        """A reader may make a record of a listed name alone. That must not empty a stored one."""
        return bool(
            entry and not item.files and (self._identified(entry) or self._named(entry.name))
        )

    def completed(self, item: Item, entry: Entry | None) -> Entry | None:
        """The entry that places the item, and gives its further fields."""
        if (
            record := self._record(self._named(item.values.get(self.name.name) or item.name))
        ) is None:
            return entry
        for name, value in _own_values(record).items():
            if name in self.listed_fields and item.values.get(name) is None:
                item.values[name] = value
        entry = entry or Entry(item.name, "")
        if entry.position:
            return replace(entry, position=self._unless_unmoved(entry.position, record))
        if without_dummies(item.position) or self.options.at:
            return entry
        return replace(entry, position=_position(record))

    def edits(self, entries: Sequence[Entry], sources: Sequence[Source]) -> list[Edit]:
        """For the rows that no file has claimed."""
        by_id = [self._identified(each) for each in entries]
        by_name = [self._named(each.name) for each in entries]
        disagree = any(a and b and a != b for a, b in zip(by_id, by_name, strict=True))
        if disagree and self.options.ids != "portal":
            text = _("The IDs and the names point to different records. The names were followed.")
            self.checked.report.warn(text + " " + _("--ids portal follows the IDs."))
            by_id = [None] * len(entries)
        edits, named = [], {each.name: each for each in sources}
        for entry, identified, found in zip(entries, by_id, by_name, strict=True):
            entry.is_used = True
            record = self._record(identified or found)
            if record is None:
                message = _("The dataset has no one record of this name, and no file brings it.")
                self._leave_out(entry, message, _("Check its ID or name."))
            elif edit := self._edit(entry, record, named[entry.file], has_id=bool(identified)):
                edits.append(edit)
        return edits

    def _edit(
        self, entry: Entry, record: StoredRecord, source: Source, has_id: bool
    ) -> Edit | None:
        position = self._unless_unmoved(entry.position, record)
        if len(record.xy[0]) > 2 and position != _position(record):
            message = _("A line with more than two points is moved by sending its file again.")
            self._leave_out(entry, message, "")
            return None
        columns = self._columns(entry)
        given = {name: entry.values.get(name) for name in columns} | {self.name.name: entry.name}
        values = _own_values(record)
        for field in self.checked.theme.stored_fields:
            is_id = has_id and is_id_heading(columns.get(field.name))
            is_name = field == self.name and not has_id
            is_said = field.name in given and not (is_id or is_name)
            if is_said and given[field.name] != record.values[field.name]:
                values[field.name] = given[field.name]
        measurements = Measurements.from_json(record.row.measurements)
        item = Item(str(values[self.name.name]), _("stored record"), source, measurements, values)
        item.kept_roles = frozenset(each.role for each in record.files)
        return Edit(item, Entry(entry.name, entry.file, position=position), record.row.pk)

    def _unless_unmoved(self, position: Position | None, record: StoredRecord) -> Position:
        """A download gives the stored position in another CRS, and a line as its box."""
        if position is None or position.crs is None:
            return _position(record)
        placed = self.checked.placer.place(np.array(position.x), np.array(position.y), position.crs)
        given, (x, y) = np.array([placed.lon, placed.lat]), record.xy
        box = np.array([[x.min(), x.max()], [y.min(), y.max()]])
        for one, other, gap in (
            (given, np.array(record.lon_lat), UNMOVED_DEG),
            (np.array([position.x, position.y]), box, 0),
        ):
            if one.shape == other.shape and np.allclose(one, other, rtol=0, atol=gap):
                return _position(record)
        return position

    def _columns(self, entry: Entry) -> dict[str, str]:
        return next(each.columns for each in self.checked.report.files if each.name == entry.file)

    def _named(self, name: str) -> int | None:
        found = self.by_name.get(_key(name), [])
        return found[0] if len(found) == 1 else None

    def _identified(self, entry: Entry) -> int | None:
        """The record of the base to which the row's ID leads."""
        columns, texts = self._columns(entry), entry.values | {self.name.name: entry.name}
        headed = (
            name for name in (SOURCE_ID.name, self.name.name) if is_id_heading(columns.get(name))
        )
        text = str(texts.get(next(headed, ""), ""))
        if self.options.ids == "source" or not text.isdecimal() or len(text) > 18:
            return None
        return self.lineage.own_id(int(text))

    def _record(self, record_id: int | None) -> StoredRecord | None:
        found = stored_records(self.records.with_ids([record_id])) if record_id else ()
        return next(iter(list(found)), None)

    def _leave_out(self, entry: Entry, message: str, remedy: str) -> None:
        self.checked.report.leave_out(Problem(message, remedy, entry.file, value=entry.name))


def _key(name: Any) -> str:
    return str(name).strip().lower()


def _own_values(record: StoredRecord) -> dict[str, Any]:
    """As stored, without what only follows from the campaign or the position."""
    values = {
        each.name: getattr(record.row, each.column) for each in record.dataset.theme.stored_fields
    }
    computed = (each for each in (NH50K, NH200K) if not getattr(record.row, f"{each.column}_given"))
    return values | {each.name: None for each in computed}


def _position(record: StoredRecord) -> Position:
    x, y = (np.atleast_1d(each).tolist() for each in (record.row.source_x, record.row.source_y))
    return Position(x, y, record.row.georeference.crs)
