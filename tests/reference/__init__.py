"""Tables computed by other programs. README.md gives each one's method."""

import csv
from pathlib import Path


def reference_path(name):
    return Path(__file__).parent / name


def reference_rows(name):
    with reference_path(name).open(newline="") as stream:
        return list(csv.DictReader(stream))
