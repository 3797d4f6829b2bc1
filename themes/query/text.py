"""Searching text, whatever its case and accents, and whatever the locale."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from django.db.models import CharField, Q, TextField, Value, lookups

LONGEST_SEARCH = 200  # characters; PostgreSQL refuses a pattern that is too complex
_ACCENTS = "\u0300-\u036f"  # as characters of their own, which is how macOS writes file names
_STROKES = str.maketrans("øłđħı", "oldhi")  # Unicode does not take these letters apart
_LETTERS = (*range(0x41, 0x530), *range(0x1E00, 0x2000))  # Latin, Greek and Cyrillic


def plain(text: str) -> str:
    """In lower case, and without accents."""
    apart = unicodedata.normalize("NFD", text.lower().replace("ς", "σ"))
    return unicodedata.normalize("NFC", re.sub(f"[{_ACCENTS}]", "", apart)).translate(_STROKES)


@cache
def _spellings() -> dict[str, str]:
    """For n, all of nNñÑńŃ and so on."""
    found: dict[str, str] = defaultdict(str)
    for letter in filter(str.isalpha, map(chr, _LETTERS)):
        found[plain(letter)] += letter
    return dict(found)


def _pattern(text: str) -> str:
    """A regular expression, so that no row's text has to be converted."""
    return f"[{_ACCENTS}]*".join(
        f"[{_spellings()[each]}]" if each in _spellings() else re.escape(each)
        for each in plain(text[:LONGEST_SEARCH])
    )


class Holds(lookups.Regex):
    """`name__holds="penon"` finds "El Peñón"."""

    lookup_name = "holds"

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        return compiler.compile(lookups.Regex(self.lhs, Value(_pattern(self.rhs))))


def register_lookup() -> None:
    CharField.register_lookup(Holds)
    TextField.register_lookup(Holds)


def holds_words(expression: Any, text: str) -> Q:
    return Q(*(Holds(expression, word) for word in text.split()))


class Names:
    """Texts by key, in memory, that are searched as `holds_words` searches the database."""

    def __init__(self, named: Iterable[tuple[int, str | None]]) -> None:
        texts = {key: plain(text) for key, text in named if text}
        self._keys, self._texts = list(texts), pa.array(texts.values(), pa.string())

    def holding(self, text: str, count: int) -> list[int]:
        """The keys of the first that hold every word."""
        found = np.ones(len(self._keys), bool)
        for word in plain(text).split():
            found &= np.asarray(pc.match_substring(self._texts, word))
        return [self._keys[place] for place in np.flatnonzero(found)[:count]]
