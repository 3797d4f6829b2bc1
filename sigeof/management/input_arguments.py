"""The command-line option that selects records."""

import argparse
from typing import Any

from django.core.management.base import CommandError


def add_filter_argument(parser: argparse.ArgumentParser) -> None:
    about: dict[str, Any] = {"metavar": "NAME=VALUE", "help": "as in the API"}
    parser.add_argument("--filter", action="append", default=[], **about)


def filter_pairs(given: dict[str, Any]) -> list[tuple[str, str]]:
    for text in given["filter"]:
        if "=" not in text:
            raise CommandError(f"--filter {text}: write it as NAME=VALUE.")
    return [(name, value) for name, _, value in (each.partition("=") for each in given["filter"])]
