"""Sorts a delivery's files into soundings.

The field program gives every sounding's files the same name, so each usually has a folder, and
the inversion's files there may have any name.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from formats.soundings import samovar
from formats.source import Source
from formats.text.headings import heading_key

PULSES, SECOND_PULSES, INVERSION = ".inp", ".in2", ".nov"

_DEFAULT_NAMES = ("filedata", "numisdata")
_OTHER_SUFFIX = re.compile(r"\.(0[0-9]{1,3}|f[0-9]{1,3}|nvi)")


@dataclass
class FileSet:
    principal: Source  # the .inp file or, without one, the .nov
    others: list[Source] = field(default_factory=list)
    name: str = ""


def kind_of(source: Source) -> str | None:
    """The documented suffix of a file of the set. Those with a table are checked by content."""
    suffix = source.suffix
    if _OTHER_SUFFIX.fullmatch(suffix):
        return suffix
    if suffix == INVERSION:
        return suffix if samovar.has_numbers(source) else None
    if suffix in (SECOND_PULSES, ".inp2"):
        return SECOND_PULSES
    is_likely = suffix == PULSES or samovar.has_pulse_heading(source)
    return PULSES if is_likely and samovar.has_pulse_table(source) else None


def file_sets(sources: Sequence[Source], listed_names: Sequence[str]) -> list[FileSet]:
    """A file that belongs to no sounding is in no set."""
    listed = {heading_key(each) for each in listed_names}
    kinds = {each: kind_of(each) for each in sources}
    sets = _Sets()
    for source in sources:
        if kinds[source] == PULSES:
            sets.add(source)
    of_folder = dict(sets.sole_in_folder())
    for source in sources:
        if kinds[source] == INVERSION:
            owner = sets.owner(source, of_folder)
            sets.add(source, None if owner and _listed_apart(source, owner, listed) else owner)
    of_folder = dict(sets.sole_in_folder())
    for source in sources:
        if kinds[source] not in (PULSES, INVERSION) and (owner := sets.owner(source, of_folder)):
            owner.others.append(source)
    stems = Counter(heading_key(each.principal.stem) for each in sets.found)
    folders = Counter(_folder(each.principal).name for each in sets.found)
    for each in sets.found:
        each.name = _name(each, listed, stems, folders)
    return sets.found


class _Sets:
    def __init__(self) -> None:
        self.found: list[FileSet] = []
        self.by_stem: dict[str, dict[PurePosixPath, FileSet]] = defaultdict(dict)

    def add(self, source: Source, owner: FileSet | None = None) -> None:
        if owner:
            owner.others.append(source)
        else:
            self.found.append(owner := FileSet(source))
        self.by_stem[source.stem.casefold()][_folder(source)] = owner

    def sole_in_folder(self) -> list[tuple[PurePosixPath, FileSet]]:
        """Each folder that holds just one sounding, at any depth."""
        folders = [
            (f, each) for each in self.found for f in PurePosixPath(each.principal.name).parents
        ]
        counts = Counter(folder for folder, _each in folders)
        return [(folder, each) for folder, each in folders if counts[folder] == 1]

    def owner(self, source: Source, of_folder: dict[PurePosixPath, FileSet]) -> FileSet | None:
        """The namesake beside it, else the one sounding of its folder, else the one namesake."""
        namesakes, folder = self.by_stem.get(source.stem.casefold(), {}), _folder(source)
        if found := namesakes.get(folder) or of_folder.get(folder) or of_folder.get(folder.parent):
            return found
        is_telling = len(namesakes) == 1 and heading_key(source.stem) not in _DEFAULT_NAMES
        return next(iter(namesakes.values())) if is_telling else None


def _folder(source: Source) -> PurePosixPath:
    return PurePosixPath(source.name).parent


def _listed_apart(inversion: Source, files: FileSet, listed: set[str]) -> bool:
    """Whether the table of positions has a row for each, so that they are two soundings."""
    own, other = heading_key(inversion.stem), heading_key(files.principal.stem)
    return own != other and {own, other} <= listed


def _name(files: FileSet, listed: set[str], stems: Counter[str], in_folder: Counter[str]) -> str:
    """What the table of positions calls it; else its files' name, unless that says nothing."""
    stem, key = files.principal.stem, heading_key(files.principal.stem)
    folders = [each.name for each in PurePosixPath(files.principal.name).parents if each.name]
    folders = [each for each in folders if in_folder[each] < 2]
    inversions = [each.stem for each in files.others if each.suffix == INVERSION]
    own = [stem] if key not in _DEFAULT_NAMES and stems[key] == 1 else []
    candidates = [*own, *folders[:2], *inversions, stem]
    return next((each for each in candidates if heading_key(each) in listed), candidates[0])
