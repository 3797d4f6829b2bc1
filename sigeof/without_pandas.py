"""Sparing every process the import of pandas, which only the IGRF needs."""

import sys
from typing import Any


class _NoPandas:
    def find_spec(self, name: str, path: Any, target: Any = None) -> None:
        if name == "pandas":
            raise ModuleNotFoundError(name=name)


def keep_arrow_from_importing_pandas() -> None:
    """Arrow looks for pandas once, on making its first array, and imports it if it is there.

    That look is made to fail. Whoever asks for pandas afterwards still gets it.
    """
    import pyarrow

    sys.meta_path.insert(0, finder := _NoPandas())
    try:
        pyarrow.array([0])
    finally:
        sys.meta_path.remove(finder)
