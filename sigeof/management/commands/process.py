import argparse
import json
import sys
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from formats.errors import FormatError
from ingest.arguments import add_input_arguments, input_options
from ingest.report_text import fault_lines
from processing.execution import execute
from processing.figures import label_of, text_of
from processing.parameters import Parameter, describe
from processing.registry import all_tools
from processing.tool import Tool
from sigeof.management.base import SigeofCommand
from sigeof.management.progress import shown_progress
from themes.columns.options import InputOptions


class Command(SigeofCommand):
    help = "Run a processing tool on files. Needs no database."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        tools = parser.add_subparsers(dest="tool", metavar="TOOL", required=True)
        for tool in all_tools().values():
            summary = _escaped(tool.summary)
            epilog = _escaped(_epilog(tool))
            _add_tool(
                tools.add_parser(tool.slug, help=summary, description=summary, epilog=epilog), tool
            )

    def run_from_argv(self, argv: list[str]) -> None:
        super().run_from_argv(_with_values_attached(argv))

    def handle(self, *_args: Any, **given: Any) -> None:
        tool = all_tools()[given["tool"]]
        inputs = {each.name: given[f"input {each.name}"] for each in tool.inputs}
        parameters = {e.name: given[f"parameter {e.name}"] for e in describe(tool.parameters)}
        options = InputOptions(**input_options(given))
        try:
            with shown_progress() as progress:
                record = execute(
                    tool, inputs, parameters, given["output"], options, progress=progress
                )
        except FormatError as error:
            sys.exit("\n".join(fault_lines(error.problems)))
        if given["json"]:
            self.stdout.write(json.dumps(record, indent=2, ensure_ascii=False))
            return
        for name, value in record["summary"].items():
            if value is not None:
                self.stdout.write(f"{label_of(name)}: {text_of(value)}")
        for text in record["warnings"]:
            self.stdout.write(f"Warning: {text}")
        for each in record["outputs"]:
            self.stdout.write(f"Wrote {given['output'] / each['name']}")


def _add_tool(parser: argparse.ArgumentParser, tool: Tool) -> None:
    add = parser.add_argument
    first, *others = tool.inputs
    count = "+" if first.is_required else "*"
    add(f"input {first.name}", nargs=count, metavar=first.name.upper(), help=_escaped(first.label))
    for each in others:
        about = {"metavar": "PATH", "help": _escaped(each.label), "required": each.is_required}
        add(f"--{each.name}", dest=f"input {each.name}", action="append", **about)  # type: ignore[arg-type]
    add("-o", "--output", type=Path, required=True, metavar="DIR")
    add("--json", action="store_true", help="print the record of the run as JSON")
    for parameter in describe(tool.parameters):
        _add_parameter(parser, parameter)
    add_input_arguments(parser)


def _add_parameter(parser: argparse.ArgumentParser, parameter: Parameter) -> None:
    text = f"{parameter.label}, in {parameter.unit}" if parameter.unit else str(parameter.label)
    default = (
        ",".join(map(str, parameter.default or ())) if parameter.is_list else parameter.default
    )
    if default not in (None, ""):
        text += f" (default: {default})"
    about: dict[str, Any] = {"dest": f"parameter {parameter.name}", "help": _escaped(text)}
    if parameter.type is bool:
        about["action"] = argparse.BooleanOptionalAction
    else:
        word = "|".join(map(str, parameter.choices)) or ("TEXT" if parameter.type is str else "N")
        about["metavar"] = f"{word},..." if parameter.is_list else word
        about["action"] = "append" if parameter.is_list else "store"
    parser.add_argument(f"--{parameter.name}", required=parameter.is_required, **about)


def _with_values_attached(argv: list[str]) -> list[str]:
    """argparse would take the value in `--channels -hx,hy` for an option."""
    attached: list[str] = []
    for word in argv:
        after_option = attached and attached[-1].startswith("--") and "=" not in attached[-1]
        if after_option and word.startswith("-") and not word.startswith("--") and "," in word:
            attached[-1] += f"={word}"
        else:
            attached.append(word)
    return attached


def _epilog(tool: Tool) -> str:
    text = "Writes " + "; ".join(f"{name}: {label}" for name, label in tool.outputs.items()) + "."
    fields = (f"{e.name} ({', '.join(filter(None, [str(e.label), e.unit]))})" for e in tool.fields)
    return f"{text} Fields for --map: X; Y; {'; '.join(fields)}." if tool.fields else text


def _escaped(text: object) -> str:
    return str(text).replace("%", "%%")
