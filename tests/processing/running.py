"""Running a tool in the test's own process."""

import csv

from processing.execution import execute
from processing.registry import all_tools
from themes.columns.options import InputOptions


def run_tool(slug, main, output, parameters=None, *, inputs=None, **options):
    """The record of the run. `main` is the first input; `options` are those of InputOptions."""
    tool = all_tools()[slug]
    paths = {tool.inputs[0].name: main, **(inputs or {})}
    paths = {name: each if isinstance(each, list) else [each] for name, each in paths.items()}
    return execute(tool, paths, parameters or {}, output, InputOptions(**options))


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))
