"""Small helpers for the tests of the table readers."""

from formats.detect import read_tables
from formats.source import ReadOptions, Source


def saved(folder, content, name="survey.csv"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return Source(path, name)


class Contents:
    """All that a table holds, as plain lists."""

    def __init__(self, table):
        batches = list(table.batches())
        self.table = table
        self.names = [column.name for column in table.columns]
        self.units = [column.unit for column in table.columns]
        self.lines = [line for batch in batches for line in batch.lines.tolist()]
        self.problems = [problem for batch in batches for problem in batch.problems]
        self.rows = [
            list(row)
            for batch in batches
            for row in zip(*(batch.cells[name].to_pylist() for name in self.names), strict=True)
        ]


def contents(source, **options):
    (table,) = read_tables(source, ReadOptions(**options))
    return Contents(table)
