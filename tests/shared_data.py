"""Real public files, which live beside the checkout and are no part of it."""

import os
from pathlib import Path

import pytest

ROOT = Path(os.environ.get("SIGEOF_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))


def real_file(relative):
    """The path of a real file or folder. Skips the test where it is absent."""
    path = ROOT / relative
    if not path.exists():
        pytest.skip(f"real data not found: {relative}")
    return path
