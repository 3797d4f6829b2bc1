"""What every writer is given, and what it gives back."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any

from themes.fields import Field
from themes.models import StoredFile
from themes.query.selection import Selection
from themes.theme import Theme

RELEASE = version("sigeof")  # another release may write the same data differently
CHUNK_BYTES = 1 << 16
# Records asked of the database at a time. This, not the selection, sets the memory needed.
PIECE_POINTS = 25_000
PIECE_LINES = 500
STREAMED_PIECES = 4  # are asked for as one, where the rows are passed on and not held


class DownloadError(Exception):
    """The selection cannot be given in this format. The message says what to do."""


@dataclass(frozen=True)
class Member:
    """One file of a download. A stream of bytes must be read before the next member is taken."""

    name: str
    content: bytes | Path | StoredFile | Iterator[bytes]
    note: str = ""  # for the README


@dataclass(frozen=True)
class Download:
    selection: Selection
    folder: Path  # for scratch files; the caller clears it
    dialect: str = ""
    # Told each further share of the work that is done. It may raise to stop the download.
    advance: Callable[[float], None] = lambda share: None
    listed: list[dict[str, Any]] = field(default_factory=list)  # records, for the README

    @property
    def theme(self) -> Theme:
        return self.selection.theme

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
