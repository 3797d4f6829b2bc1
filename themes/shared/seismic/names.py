"""SIGEOF's names for seismic files, and finding a file's line by them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Generic, TypeVar

from django.utils.translation import gettext as _

from formats.source import Source
from formats.text.headings import name_key

MAX_NAME_LENGTH = 100

_UTM_EPSG = r"(?:230|258)[23]\d|32[67][0-6]\d|408[23]"
_DOCUMENTED = re.compile(rf"(?:(\d{{5}})_)?(.+?)(?:_({_UTM_EPSG}))?", re.DOTALL)
_COMPANION_WORD = re.compile(
    r"(?<=.)[-_ .](?:nav|navigation|navegacion|geometry|geom|coords?|xy|segp1|p190)$", re.IGNORECASE
)

Line = TypeVar("Line")


@dataclass(frozen=True)
class FileName:
    """The parts of DDDDD_NAME_PPPPP, of which only the name is required."""

    name: str
    code: int | None = None
    epsg: int | None = None

    @classmethod
    def of(cls, source: Source) -> "FileName":
        parts = _DOCUMENTED.fullmatch(_COMPANION_WORD.sub("", source.stem))
        if not parts:
            return cls(source.name)
        return cls(parts[2], int(parts[1] or 0) or None, int(parts[3] or 0) or None)

    @property
    def stem(self) -> str:
        name = re.sub(r'[\0-\x1f<>:"/\\|?*]', "-", self.name)[:MAX_NAME_LENGTH]
        return f"{self.code:05}_{name}" + (f"_{self.epsg}" if self.epsg else "")


class LineFinder(Generic[Line]):
    """Lines by the names that their companions may have."""

    def __init__(self) -> None:
        self._lines: list[tuple[Line, Source]] = []
        self._places: dict[tuple[int | None, str], set[int]] = defaultdict(set)

    def add(self, line: Line, source: Source, code: int | None, names: Iterable[str]) -> None:
        for key in filter(None, map(name_key, names)):
            self._places[code, key].add(len(self._lines))
            self._places[None, key].add(len(self._lines))
        if code:
            self._places[code, ""].add(len(self._lines))
        self._lines.append((line, source))

    def find(self, source: Source, warnings: list[str], *, is_alone: bool) -> Line | None:
        """The line that `source` is named after, or the only line for a file that `is_alone`.

        Raises FormatError where several fit equally.
        """
        wanted = FileName.of(source)
        key = name_key(wanted.name)
        found = self._first([(wanted.code, key), (wanted.code, ""), (None, key)], source)
        if found is None:
            shorter = ((None, name_key(name)) for name in _without_suffixes(wanted.name))
            found = self._first(shorter, source)
            if found is None and is_alone and len(self._lines) == 1:
                found = 0
            if found is not None:
                text = _("{file} was taken to belong with {other}, though their names differ.")
                warnings.append(text.format(file=source.name, other=self._lines[found][1].name))
        return None if found is None else self._lines[found][0]

    def _first(self, keys: Iterable[tuple[int | None, str]], source: Source) -> int | None:
        places = next(filter(None, map(self._places.get, keys)), None)
        if not places:
            return None
        nearness = {place: _nearness(source, self._lines[place][1]) for place in places}
        nearest = sorted(place for place in places if nearness[place] == max(nearness.values()))
        if len(nearest) > 1:
            files = ", ".join(self._lines[place][1].name for place in nearest)
            raise source.error(
                _("Lines in several files fit this name: {files}.").format(files=files),
                _("Leave one of them out, or put each in a folder with its own files."),
            )
        return nearest[0]


def _without_suffixes(name: str) -> Iterator[str]:
    """A section of a line is named after it, with an ending: RIV6_mig, RIV6-2, RIV6a."""
    ends = [found.start() for found in re.finditer(r"[-_ .(]|(?<=\d)[^\W\d]", name)]
    return (name[:end] for end in reversed(ends) if re.search(r"\d|\w{3}", name[:end]))


def _nearness(one: Source, other: Source) -> tuple[int, bool]:
    folders = (PurePosixPath(each.name).parents for each in (one, other))
    return len(set.intersection(*map(set, folders))), one.stem.casefold() == other.stem.casefold()
