"""Finding the well that a file belongs to, by the names of its folders and its own."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import PurePosixPath

from formats.source import Source


def name_key(name: str) -> str:
    """Equal for "Río A-1" and "RIO_A1", but not for "A-1-1" and "A-11"."""
    plain = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name).casefold())
    return " ".join(re.findall(r"\d+|[^\W\d_]+", plain))


def folders_of(source: Source) -> list[str]:
    """The innermost first."""
    return list(reversed(PurePosixPath(source.name).parent.parts))


def well_named_in(source: Source, wells: Iterable[str]) -> str | None:
    """By the whole name of the file, else of a folder, else by the one name within the file's."""
    by_key = {key: name for name in wells if (key := name_key(name))}
    stem = f" {name_key(source.stem)} "
    if stem.strip() in by_key:
        return by_key[stem.strip()]
    for folder in map(name_key, folders_of(source)):
        if folder in by_key:
            return by_key[folder]
    # A name of digits alone would be found in any scale or date.
    found = [key for key in by_key if f" {key} " in stem and re.search(r"[^\d ]", key)]
    longest = [key for key in found if not any(key != other and key in other for other in found)]
    return by_key[longest[0]] if len(longest) == 1 else None
