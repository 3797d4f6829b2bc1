"""Opening the tables among a set of files, some of which only accompany others."""

from collections.abc import Sequence
from dataclasses import dataclass

from formats.detect import read_tables
from formats.errors import FormatError, Problem
from formats.scans.digitising import work_and_scans
from formats.source import ReadOptions, Source
from formats.table import Table
from themes.columns.positions.wkt_points import with_wkt_points
from themes.columns.readme import Readmes


@dataclass(frozen=True)
class Opened:
    tables: list[Table]
    companions: list[Source]
    failures: dict[Source, Sequence[Problem]]  # of the files that are neither

    @property
    def problems(self) -> list[Problem]:
        return [each for problems in self.failures.values() for each in problems]


def open_tables(sources: Sequence[Source], options: ReadOptions) -> Opened:
    tables: list[Table] = []
    failures: dict[Source, Sequence[Problem]] = {}
    digitising = work_and_scans(sources)
    for source in (each for each in sources if each not in digitising):
        try:
            tables += map(with_wkt_points, read_tables(source, options))
        except FormatError as error:
            failures[source] = error.problems
    secondary = {each.path for table in tables for each in table.companions if each != table.source}
    # A reader may be led to the same table by its data file and by a companion.
    distinct = {(each.source.path, each.details.get("layer")): each for each in tables}
    tables = [each for each in distinct.values() if each.source.path not in secondary]
    files = [each for table in tables for each in (table.source, *table.companions)]
    others = {source: each for source, each in failures.items() if source.path not in secondary}
    return Opened([*map(Readmes(sources).inform_table, tables)], files + digitising, others)
