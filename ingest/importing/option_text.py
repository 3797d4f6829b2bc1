"""Options as they are written in a cell: `--epsg 23030 --map A1=BOUGUER`, or `epsg=23030`."""

import argparse
import re
import shlex
from dataclasses import replace
from functools import cache
from typing import NoReturn

from formats.errors import FormatError, Problem
from geodesy.territory import territory
from ingest.arguments import add_input_arguments, input_options
from ingest.options import IngestOptions
from themes.columns.options import InputOptions


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(message)


def add_import_arguments(parser: argparse.ArgumentParser) -> None:
    """What may be said of a whole archive, of a campaign or of one file."""
    add, regions = parser.add_argument, territory().region_names
    add("--region", choices=regions, default="", help="by default, from the positions")
    add("--skip-bad-rows", action="store_true", help="load the rest, and list what was left")
    add_input_arguments(parser)


@cache
def _parser() -> _Parser:
    parser = _Parser(add_help=False, allow_abbrev=False)
    add_import_arguments(parser)
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    return parser


def options_of(given: dict[str, object]) -> IngestOptions:
    region, skips = str(given["region"]), bool(given["skip_bad_rows"])
    return IngestOptions(**input_options(given), region=region, skip_bad_rows=skips)


def parse_options(text: str, file: str = "", line: int | None = None) -> IngestOptions:
    """Raises FormatError, which names the file and the line that hold the text."""
    if not text:
        return IngestOptions()
    known = _parser()._option_string_actions
    try:
        words: list[str] = []
        for word in shlex.split(re.sub("[“”]", '"', text)):
            # A spreadsheet takes a leading dash for a formula, or makes one long dash of two.
            dashed = "--" + word.lstrip("-–—")
            is_value = words and words[-1] in known and known[words[-1]].nargs != 0
            words.append(dashed if dashed.partition("=")[0] in known and not is_value else word)
        return options_of(vars(_parser().parse_args(words)))
    except ValueError as error:
        raise FormatError(Problem(str(error), "", file, line, "OPTIONS", text)) from None


def overruled(options: IngestOptions, by: IngestOptions) -> IngestOptions:
    read = {name: value for name, value in vars(by.read).items() if value is not None}
    stated = {name: getattr(by, name) for name in InputOptions.__dataclass_fields__}
    return replace(
        options.overruled_by(InputOptions(**stated)),
        read=replace(options.read, **read),
        region=by.region or options.region,
        skip_bad_rows=by.skip_bad_rows or options.skip_bad_rows,
    )
