"""The plain files of a folder, with those inside its archives."""

import os
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from urllib.parse import quote_from_bytes, unquote_to_bytes

from django.utils.translation import gettext as _

from formats.containers.unpacking import is_litter, unpack
from formats.errors import FormatError, Problem
from formats.source import Source


@dataclass
class Tree:
    """Names start with `top`, so that an option for a.csv cannot also mean old/a.csv."""

    top: str
    files: dict[str, Source] = field(default_factory=dict)
    archives: set[str] = field(default_factory=set)
    unreadable: dict[str, str] = field(default_factory=dict)  # the reason for each
    passed_over: dict[str, str] = field(default_factory=dict)

    def add(self, source: Source, workdir: Path) -> None:
        if is_litter(source.name):
            self.passed_over[source.name] = _("It is a system's or a program's own file.")
            return
        try:
            source.head(1)
            members = unpack([source], workdir)
        except FormatError as error:
            self.unreadable[source.name] = " ".join(
                f"{each.message} {each.remedy}".strip() for each in error.problems
            )
            return
        except OSError as error:
            self.unreadable[source.name] = _cannot_read(error)
            return
        if members[0].name.startswith(f"{source.name}/"):
            self.archives.add(source.name)
        for each in members:
            name = PurePosixPath(each.name)
            while str(name) in self.files:  # a.csv beside a.csv.gz
                name = name.with_stem(f"{name.stem}_2")
            self.files[str(name)] = Source(each.path, str(name))


def walk(
    root: Path, workdir: Path, progress: Callable[[str], None], within: Path | None = None
) -> Tree:
    """`root` is a folder or a file. No link is followed out of `within`, if that is given."""
    if not root.exists():
        message, remedy = _("There is no such file or folder."), _("Check the path.")
        raise FormatError(Problem(message, remedy, str(root)))
    root = Path(os.path.abspath(root))  # noqa: PTH100 - a link keeps the name that it was given
    if not root.is_dir():
        return of_uploads([Source(root, _legible(root.name))], workdir)
    tree = Tree(_legible(root.name) or "import")
    for path, name in _entries(root, tree.top, tree):
        progress(name)
        if within and not Path(os.path.realpath(path)).is_relative_to(within):
            tree.passed_over[name] = _("It is a link that leads out of the folder.")
        elif path.is_dir():
            tree.passed_over[name] = _("Links to folders are not followed.")
        elif not path.is_file():
            tree.unreadable[name] = _("It is a broken link, or no ordinary file.")
        else:
            tree.add(Source(path, name), workdir)
    return tree


def of_uploads(sources: Sequence[Source], workdir: Path) -> Tree:
    tree = Tree("import")
    for each in sources:
        tree.add(Source(each.path, f"{tree.top}/{each.name}"), workdir)
    return tree


def _entries(folder: Path, name: str, tree: Tree) -> Iterator[tuple[Path, str]]:
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        tree.unreadable[name] = _cannot_read(error)
        return
    for path in paths:
        own = f"{name}/{_legible(path.name)}"
        if path.is_symlink() or not path.is_dir():
            yield path, own
        elif path.name.startswith("."):
            tree.passed_over[own] = _("It is a hidden folder.")
        else:
            yield from _entries(path, own, tree)


def _legible(name: str) -> str:
    """Old disks hold names in a Windows code page."""
    raw = os.fsencode(name)
    try:
        return unicodedata.normalize("NFC", raw.decode())
    except UnicodeDecodeError:
        return raw.decode("cp1252", errors="replace")


def _cannot_read(error: OSError) -> str:
    return _("It cannot be read: {reason}.").format(reason=error.strerror)


def path_to_json(path: Path) -> str:
    return quote_from_bytes(os.fsencode(path))


def path_from_json(text: str) -> Path:
    return Path(os.fsdecode(unquote_to_bytes(text)))


def as_neighbours(paths: dict[str, str]) -> dict[str, Source]:
    """From the paths in a job's arguments, by name: the files, each among the others."""
    plain = tuple(Source(path_from_json(paths[name]), name) for name in sorted(paths))
    return {each.name: Source(each.path, each.name, plain) for each in plain}


def folder_of(name: str) -> str:
    return name.rpartition("/")[0]


def folders_of(name: str) -> list[str]:
    """The innermost first. An archive counts as a folder."""
    return [str(each) for each in PurePosixPath(name).parents][:-1]


def stem_of(name: str) -> str:
    """What a file shares with those that belong to it: a/b for a/b.grd.gi."""
    folder, _slash, own = name.rpartition("/")
    return f"{folder}/{own.partition('.')[0]}".casefold()
