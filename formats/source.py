"""What every reader is given: a file among its neighbours, and the user's reading options."""

from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Literal

from formats.errors import FormatError, Problem


@dataclass(frozen=True)
class ReadOptions:
    """Settles what a file leaves ambiguous. Each is the command-line option of the same name."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    layer: str | None = None  # worksheet or GIS layer


@dataclass(frozen=True)
class Source:
    """A plain, unpacked file. `name` is what its owner calls it, folders included."""

    path: Path
    name: str
    neighbours: tuple["Source", ...] = field(default=(), repr=False, compare=False)

    @classmethod
    def of(cls, path: str | Path) -> "Source":
        """A file on disk, among the others of its folder."""
        path = Path(path)
        others = (other for other in sorted(path.parent.iterdir()) if other != path)
        neighbours = tuple(cls(other, other.name) for other in others if other.is_file())
        return cls(path, path.name, neighbours)

    @property
    def stem(self) -> str:
        return PurePosixPath(self.name).stem

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()

    def head(self, size_bytes: int = 4096) -> bytes:
        with self.path.open("rb") as stream:
            return stream.read(size_bytes)

    def companion(self, *suffixes: str) -> "Source | None":
        """The neighbour of the same name and the first of these suffixes, in any letter case."""
        base = str(PurePosixPath(self.name).with_suffix(""))
        by_name = {other.name.casefold(): other for other in self.neighbours}
        names = ((base + suffix).casefold() for suffix in suffixes)
        return next((by_name[name] for name in names if name in by_name), None)

    def error(
        self,
        message: str,
        remedy: str = "",
        *,
        line: int | None = None,
        field: str = "",
        value: str | None = None,
    ) -> FormatError:
        return FormatError(Problem(message, remedy, self.name, line, field, value))
