"""An option or a field that a tool's message offers is one that the tool takes."""

import ast
import re
from argparse import ArgumentParser
from importlib import import_module
from pathlib import Path

import pytest

from ingest.option_checks import POSITION_NAMES
from processing.registry import all_tools
from sigeof.management.commands.process import _add_tool

FOR_ANOTHER_TOOL = "give bouguer --slab"


def messages(tool):
    path = Path(import_module(f"processing.tools.{tool.slug.replace('-', '_')}").__file__)
    for file in path.parent.rglob("*.py") if path.stem == "__init__" else [path]:
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "_":
                yield getattr(node.args[0], "value", "")


@pytest.mark.parametrize("tool", all_tools().values(), ids=all_tools())
def test_what_a_message_offers_exists(tool):
    _add_tool(parser := ArgumentParser(), tool)
    text = " ".join(each for each in messages(tool) if isinstance(each, str))
    text, option = text.replace(FOR_ANOTHER_TOOL, ""), r"--[a-z][a-z0-9-]*"
    assert set(re.findall(option, text)) <= set(
        re.findall(option, str(parser._option_string_actions))
    )
    fields = {*POSITION_NAMES, *(each.name for each in tool.fields)}
    assert set(re.findall(r"--(?:map|unit) ([A-Z][A-Z0-9_]*)=", text)) <= fields
