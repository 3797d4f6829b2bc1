import json
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from django.core.management.base import CommandParser

from formats.measurements import plain
from geodesy.territory import territory
from ingest.arguments import add_input_arguments, input_options
from ingest.inspection.files import Inspection, inspect
from sigeof.management.base import SigeofCommand
from themes.columns.options import InputOptions
from themes.registry import all_themes

STATISTICS = ("unit", "count", "min", "max", "first", "last")
CELL_CHARACTERS = 24
LISTED_RECORDS = 20


class Command(SigeofCommand):
    help = "Say what a file holds. Needs no database."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("files", nargs="+", metavar="FILE")
        add(
            "--theme", choices=list(all_themes()), metavar="THEME", help="by default, the likeliest"
        )
        add("--json", action="store_true")
        # So that a line of options for `ingest` serves here unchanged.
        add("--region", choices=territory().region_names, help="has no effect here")
        add("--skip-bad-rows", action="store_true", help="has no effect here")
        add_input_arguments(parser)

    def handle(self, *_args: Any, **given: Any) -> None:
        options = InputOptions(**input_options(given))
        found = inspect(given["files"], options, all_themes().get(given["theme"]))
        if given["json"]:
            self.stdout.write(json.dumps(plain(asdict(found)), indent=2, ensure_ascii=False))
        else:
            self.stdout.write("\n".join(_lines(found)))


def _lines(found: Inspection) -> Iterator[str]:
    yield f"Format:   {found.format}"
    yield f"Theme:    {found.theme or 'not recognised'}"
    yield f"Count:    {found.count}"
    if found.records:
        more = ", …" if len(found.records) > LISTED_RECORDS else ""
        yield f"Records:  {', '.join(found.records[:LISTED_RECORDS])}{more}"
    place = "none" if found.lon is None else f"{found.lon:.6f}, {found.lat:.6f} (from {found.crs})"
    yield f"Position: {place}"
    fields = {heading: name for name, heading in found.fields.items()}
    table = [["column", "field", *STATISTICS]] + [
        [name, fields.get(name, ""), *(_cell(about[each]) for each in STATISTICS)]
        for name, about in found.columns.items()
    ]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    yield ""
    yield from ("  ".join(map(str.ljust, row, widths)).rstrip() for row in table)
    yield from (f"Warning: {text}" for text in found.warnings)


def _cell(value: Any) -> str:
    text = f"{value:.10g}" if isinstance(value, float) else "" if value is None else str(value)
    return " ".join(text.split())[:CELL_CHARACTERS]
