"""A ZIP as a stream, ending with its README and its checksums."""

import hashlib
import io
import zipfile
from collections.abc import Callable, Iterable, Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from downloads.download import CHUNK_BYTES, Member, chunks_of
from themes.models import StoredFile

README, SUMS = "README.txt", "SHA256SUMS"
ZIP64_FROM_BYTES = 2_000_000_000


class _Sink(io.RawIOBase):
    def __init__(self) -> None:
        self.held = bytearray()

    def write(self, data: Any) -> int:
        self.held += data
        return len(data)

    def take(self) -> bytes:
        data = bytes(self.held)
        self.held.clear()
        return data


def zip_chunks(
    members: Iterable[Member],
    readme: Callable[[list[tuple[str, str]]], str],
    dated: datetime | None = None,
) -> Iterator[bytes]:
    """`readme` is given the name and the note of each member that has one. The members are
    `dated`, or else bear the present time."""
    dated = dated or datetime.now(UTC)
    sums: list[str] = []
    notes: list[tuple[str, str]] = []

    def with_closing_files() -> Iterator[Member]:
        yield from members
        yield Member(README, readme(notes).encode())
        yield Member(SUMS, "".join(sums).encode())

    sink = _Sink()
    with zipfile.ZipFile(sink, "w") as archive:
        for member in with_closing_files():
            digest = hashlib.sha256()
            with archive.open(
                _entry(member, dated), "w", force_zip64=_may_be_huge(member)
            ) as entry:
                for chunk in chunks_of(member.content):
                    digest.update(chunk)
                    entry.write(chunk)
                    if len(sink.held) >= CHUNK_BYTES:
                        yield sink.take()
            sums.append(f"{digest.hexdigest()}  {member.name}\n")
            if member.note:
                notes.append((member.name, member.note))
    yield sink.take()


def _entry(member: Member, dated: datetime) -> zipfile.ZipInfo:
    entry = zipfile.ZipInfo(member.name, dated.timetuple()[:6])
    entry.compress_type, entry.external_attr = zipfile.ZIP_DEFLATED, 0o644 << 16
    entry._compresslevel = 1  # type: ignore[attr-defined]  # public only from Python 3.13
    return entry


def _may_be_huge(member: Member) -> bool:
    content = member.content
    if isinstance(content, Path):
        return content.stat().st_size > ZIP64_FROM_BYTES
    if isinstance(content, StoredFile):
        return content.size_bytes > ZIP64_FROM_BYTES
    return not isinstance(content, bytes)
