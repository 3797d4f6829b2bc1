"""Some of a checked delivery's records, as a delivery of their own."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ingest.checking.checked import Checked
from ingest.checking.tables import add_statistics
from ingest.report import Report
from ingest.revising.keys import spooled
from themes.columns.positions.placement import Footprint
from themes.common_fields import IDTR
from themes.versions.lineage import Ids

UNNAMED = -1


class Parts:
    def __init__(self, whole: Checked) -> None:
        self.whole = whole
        self.files: list[str] = list(dict.fromkeys(self._file_runs[0]))

    @cached_property
    def _file_runs(self) -> tuple[list[str], list[int]]:
        if self.whole.theme.native:
            return [each.item.source.name for each in self.whole.items], [1] * len(self.whole.items)
        files = self.whole.report.files
        return [each.name for each in files], [each.count for each in files]

    @cached_property
    def file_numbers(self) -> Ids:
        """Of each record, among `files`."""
        names, counts = self._file_runs
        numbers = {name: number for number, name in enumerate(self.files)}
        return np.repeat(np.array([numbers[each] for each in names], np.int64), counts)

    def campaigns(self) -> Ids:
        """What each record says."""
        if self.whole.theme.native:
            said = (each.item.values.get(IDTR.name) for each in self.whole.items)
            return np.array([UNNAMED if each is None else each for each in said], np.int64)
        return np.array(spooled(self.whole)[IDTR.name].fill_null(UNNAMED).to_numpy())

    def rows(self, indexes: Ids) -> pa.Table:
        return pa.Table.from_batches(self._batches(indexes))

    def _batches(self, indexes: Ids) -> Iterator[pa.RecordBatch]:
        start = 0
        for batch in spooled(self.whole).to_batches():
            first, last = np.searchsorted(indexes, [start, start + len(batch)])
            if last > first:
                yield (
                    batch if last - first == len(batch) else batch.take(indexes[first:last] - start)
                )
            start += len(batch)

    def part(self, indexes: Ids) -> Checked:
        """`indexes` are in order. Its spool lasts until the next part is made."""
        whole = self.whole
        part = replace(
            whole,
            spool=whole.spool.with_name("part.arrow"),
            report=self._report(indexes),
            footprint=Footprint(),
            items=[],
            lattices={},
            about_campaign={},
        )
        if whole.theme.native:
            _take_items(part, whole, indexes)
        else:
            self._take_rows(part, indexes)
        return part

    def _take_rows(self, part: Checked, indexes: Ids) -> None:
        theme, lattices = part.theme, self.whole.lattices
        with pa.ipc.new_stream(str(part.spool), spooled(self.whole).schema) as spool:
            for batch in self._batches(indexes):
                spool.write_batch(batch)
                part.footprint.add(*(batch[name].to_numpy() for name in ("lon", "lat", "route")))
                for each in theme.measured_fields:
                    add_statistics(part.report.statistics, each.name, batch[each.name])
                for name in _campaign_fields(part):
                    _note(part, name, pc.unique(batch[name])[:3].to_pylist())
                if theme.grid_name:
                    grids = pc.unique(batch[theme.grid_name.name]).to_pylist()
                    part.lattices |= {each: lattices[each] for each in grids if each in lattices}

    def _report(self, indexes: Ids) -> Report:
        whole, tally = self.whole.report, np.bincount(self.file_numbers[indexes])
        counts = {self.files[number]: int(tally[number]) for number in np.flatnonzero(tally)}
        absent = set(self.files) - counts.keys()
        if self.whole.theme.native:
            files = [replace(e, count=counts.get(e.name, e.count)) for e in whole.files]
        else:  # a workbook has a report for each worksheet
            ends = np.searchsorted(indexes, np.cumsum([0, *(each.count for each in whole.files)]))
            pairs = zip(whole.files, np.diff(ends).tolist(), strict=True)
            files = [replace(each, count=count) for each, count in pairs]
        bad_rows = [each for each in whole.bad_rows if each.file not in absent]
        return Report(
            theme=whole.theme,
            count=len(indexes),
            files=[each for each in files if each.name not in absent],
            warnings=[each for each in whole.warnings if not file_in(each, absent)],
            bad_rows=bad_rows,
            bad_row_count=whole.bad_row_count if bad_rows else 0,
        )


def file_in(text: str, names: Any) -> str:
    """The one of these files that a warning or a table's name starts with, if any."""
    ends = (index for index, mark in enumerate(text) if mark in ":,[")
    starts = (text, *(text[:end].rstrip() for end in ends))
    return next((each for each in starts if each in names), "")


def _take_items(part: Checked, whole: Checked, indexes: Ids) -> None:
    part.items = [whole.items[each] for each in indexes]
    for each in part.items:
        place = each.placement
        part.footprint.add(place.lon, place.lat, place.route, whole.theme.is_line)
        for name in _campaign_fields(part):
            _note(part, name, [each.item.values.get(name)])
        for attribute, value in each.item.about_campaign.items():
            part.about_campaign.setdefault(attribute, set()).add(value)


def _campaign_fields(part: Checked) -> dict[str, str]:
    fields = part.theme.stored_fields
    return {e.name: e.campaign_attribute for e in fields if e.campaign_attribute} | {
        IDTR.name: "idtr"
    }


def _note(part: Checked, name: str, values: list[Any]) -> None:
    said = part.about_campaign.setdefault(_campaign_fields(part)[name], set())
    said.update(each for each in values if each is not None)
