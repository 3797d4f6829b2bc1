"""The command-line options that say how files are to be understood."""

import argparse
from typing import Any

from formats.source import ReadOptions


def add_input_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading").add_argument
    add("--epsg", type=_epsg, metavar="N", help="the CRS of the coordinates")
    add(
        "--map",
        type=assignment,
        action="append",
        default=[],
        metavar="FIELD=COLUMN",
        help="the column of a field, or of X or Y; with no column, the field stays empty",
    )
    add(
        "--unit",
        type=assignment,
        action="append",
        default=[],
        metavar="FIELD=UNIT",
        help="the unit of a field's column",
    )
    add("--at", type=_numbers, default=(), metavar="X,Y[,X2,Y2]", help="for files with no position")
    add("--null", type=float, action="append", default=[], help="a number that means no value")
    add("--encoding", help="such as utf-8 or cp1252")
    add("--delimiter", type=_delimiter, help="one character, tab or space")
    add("--decimal", choices=[".", ","], metavar="MARK", help="a point or a comma")
    add("--date-order", choices=["dmy", "mdy", "ymd"])
    add("--layer", help="the worksheet or GIS layer")


def input_options(arguments: dict[str, Any]) -> dict[str, Any]:
    """The keywords of `InputOptions`."""
    read = {name: arguments[name] for name in ReadOptions.__dataclass_fields__}
    return {
        "epsg": arguments["epsg"],
        "columns": dict(arguments["map"]),
        "units": dict(arguments["unit"]),
        "at": arguments["at"],
        "nulls": tuple(arguments["null"]),
        "file_epsg": dict(arguments.get("file_epsg", ())),
        "read": ReadOptions(**read),
    }


def assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (equals and name.strip()):
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form NAME=VALUE")
    return name.strip(), value.strip()


def file_epsg(text: str) -> tuple[str, int]:
    file, code = assignment(text)
    return file, _epsg(code)


def _epsg(text: str) -> int:
    code = text.upper().removeprefix("EPSG:")
    if not code.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not an EPSG code, such as 25830")
    return int(code)


def _numbers(text: str) -> tuple[float, ...]:
    try:
        return tuple(map(float, text.split(",")))
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a list of numbers separated by commas"
        ) from None


def _delimiter(text: str) -> str:
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)
