"""What the project's own commands share."""

import argparse
import re
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

_STARTS_AS_NEGATIVE_NUMBER = re.compile(r"-\.?\d")


class SigeofCommand(BaseCommand):
    """`sigeof.cli` opens the archive for it, and prints its refusals as plain messages."""

    needs_database = True
    requires_system_checks = ()  # they import every view
    suppressed_base_arguments = {
        "--force-color",
        "--no-color",
        "--pythonpath",
        "--settings",
        "--verbosity",
        "--version",
    }

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        parser = super().create_parser(prog_name, subcommand, **kwargs)
        _accept_negative_values(parser)
        return parser


def _accept_negative_values(parser: argparse.ArgumentParser) -> None:
    """Before Python 3.14, argparse takes the value in `--at -3.7,40.4` for an option."""
    parser._negative_number_matcher = _STARTS_AS_NEGATIVE_NUMBER
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for subparser in action.choices.values():
                _accept_negative_values(subparser)
