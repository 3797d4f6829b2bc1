"""What every writer is given, and what it gives back."""

import hashlib
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from downloads.citation import Citation, citation_of, credits_of
from themes.fields import Field
from themes.models import StoredFile
from themes.query.selection import Selection
from themes.records.stored import StoredRecord, stored_records
from themes.theme import Theme

RELEASE = version("sigeof")  # another release may write the same data differently
CHUNK_BYTES = 1 << 16
# Records asked of the database at a time. This, not the selection, sets the memory needed.
PIECE_POINTS = 25_000
PIECE_LINES = 500
STREAMED_PIECES = 4  # are asked for as one, where the rows are passed on and not held
SPANISH = "es"
DIALECTS = (SPANISH,)
ALL_TABLES = "all"


class DownloadError(Exception):
    """The selection cannot be given in this format. The message says what to do."""


@dataclass(frozen=True)
class Member:
    """One file of a download. A stream of bytes must be read before the next member is taken."""

    name: str
    content: bytes | Path | StoredFile | Iterator[bytes]
    note: str = ""  # for the README


@dataclass(frozen=True)
class Options:
    """How a selection is to be written. `Format.check` says which apply to a format."""

    dialect: str = ""
    tables: str = ""
    epsg: int | None = None

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "Options":
        """From parameters by name, among which there may be others."""
        epsg = given.get("epsg")
        if epsg is not None and not re.fullmatch("[1-9][0-9]{0,8}", str(epsg)):
            raise DownloadError(_("Give epsg as the number of a CRS, such as 25830."))
        return cls(given.get("dialect", ""), given.get("tables", ""), epsg and int(epsg))

    def tables_of(self, theme: Theme) -> list[str]:
        return [each for each in theme.tables if self.tables in (each, ALL_TABLES)]

    def pairs(self) -> list[tuple[str, str]]:
        return [(name, str(value)) for name, value in asdict(self).items() if value]


OPTIONS = tuple(asdict(Options()))


@dataclass(frozen=True)
class Download:
    selection: Selection
    folder: Path  # for scratch files; the caller clears it
    options: Options = Options()
    # Told each further share of the work that is done. It may raise to stop the download.
    advance: Callable[[float], None] = lambda share: None
    listed: list[dict[str, Any]] = field(default_factory=list)  # records, for the README
    origin: str = ""  # the scheme and host that were asked
    # What the writer found to say on the way: how the geometry was converted, and its warnings.
    remarks: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)

    @property
    def theme(self) -> Theme:
        return self.selection.theme

    @property
    def stem(self) -> str:
        tables = self.options.tables
        return self.theme.slug if tables in ("", ALL_TABLES) else f"{self.theme.slug}-{tables}"

    @property
    def warnings(self) -> list[str]:
        return [*self.selection.warnings, *self.cautions]

    def citation(self, suffix: str) -> Citation:
        return citation_of(self.selection, self.origin, suffix, self.options.pairs())

    def about(self, suffix: str) -> list[str]:
        """Sentences for a file's own metadata."""
        credits = credits_of(self.selection)
        return [*self.warnings, *credits, *self.remarks, *self.citation(suffix).lines()]

    def share(self, fraction: float) -> "Download":
        """The same download, for a step that is this fraction of the work."""
        return replace(self, advance=lambda share: self.advance(share * fraction))

    def records(self) -> Iterator[StoredRecord]:
        """In order of id, with the progress reported."""
        for record in stored_records(self.selection):
            yield record
            self.advance(1 / self.selection.count)

    @property
    def columns(self) -> list[Field]:
        return self.selection.columns(self.theme.table)

    def pieces(
        self, part: Selection | None = None, *, streamed: bool = False
    ) -> Iterator[Selection]:
        """The selection, or a part of it, in order of id, with its progress reported."""
        part = part or self.selection
        size = PIECE_LINES if self.theme.is_line else PIECE_POINTS
        pieces = list(part.pieces(size * STREAMED_PIECES if streamed else size))
        for piece in pieces:
            yield piece
            self.advance(part.count / self.selection.count / len(pieces))


def chunks_of(content: bytes | Path | StoredFile | Iterator[bytes]) -> Iterator[bytes]:
    if isinstance(content, bytes):
        yield content
    elif isinstance(content, Path):
        with content.open("rb") as stream:
            yield from iter(lambda: stream.read(CHUNK_BYTES), b"")
    elif isinstance(content, StoredFile):
        yield from _checked_chunks(content)
    else:
        yield from content


def _checked_chunks(file: StoredFile) -> Iterator[bytes]:
    """The last chunk is held back until the checksum agrees, so damage never arrives whole."""
    digest, held = hashlib.sha256(), b""
    with file.open() as stream:
        while chunk := stream.read(CHUNK_BYTES):
            digest.update(chunk)
            if held:
                yield held
            held = chunk
    if digest.hexdigest() != file.sha256:
        raise OSError(f"The stored file {file.key} does not match its checksum.")
    yield held
