"""From folders, archives and compressed files to plain files."""

import bz2
import gzip
import lzma
import re
import struct
import tarfile
import tempfile
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path, PurePosixPath
from typing import IO, Any

from formats.containers.zip_members import open_member
from formats.errors import FormatError, Problem
from formats.limits import limits
from formats.source import Source
from translation import gettext as _

_CHUNK_BYTES = 1 << 20
_COMPRESSIONS: dict[bytes, Callable[[Path], Any]] = {
    rb"\x1f\x8b\x08": gzip.open,
    rb"\xfd7zXZ\x00": lzma.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P\x90)": bz2.open,
}
_COMPRESSED_SUFFIX = re.compile(r"(?<=[^/])\.(gz|gzip|xz|bz2)$", re.IGNORECASE)
_LITTER = re.compile(
    r"(^|/)(__MACOSX/.*|\._[^/]*|\.DS_Store|Thumbs\.db|desktop\.ini|~\$[^/]*|\.~lock\.[^/]*)$",
    re.IGNORECASE,
)
_DOCUMENT_PARTS = {"[Content_Types].xml", "mimetype"}  # Office and OpenDocument files
_ZIP_ENCRYPTED, _ZIP_UTF8 = 0x1, 0x800
_DAMAGE = (
    zipfile.BadZipFile,
    tarfile.TarError,
    lzma.LZMAError,
    zlib.error,
    struct.error,
    EOFError,
    MemoryError,  # a header asks for more than there is
    OSError,
    OverflowError,
    RecursionError,
    ValueError,
)


def gather(paths: Sequence[str | Path | Source]) -> list[Source]:
    """The files given, and those under the folders given, each among its neighbours."""
    ready = [each for each in paths if isinstance(each, Source)]
    return [*_gather_paths([each for each in paths if not isinstance(each, Source)]), *ready]


def _gather_paths(paths: Sequence[str | Path]) -> list[Source]:
    if missing := [
        str(path) for path in paths if not (Path(path).is_file() or Path(path).is_dir())
    ]:
        message, remedy = _("There is no such file or folder."), _("Check the path.")
        raise FormatError(*(Problem(message, remedy, name) for name in missing))
    files_beside = cache(_files_in)
    sources: dict[Path, Source] = {}
    for path in map(Path, paths):
        try:
            if path.is_dir():
                found = _files_under(path)
            else:
                found = [Source(path, path.name, files_beside(path.parent))]
            for source in found:
                source.head(1)  # an unreadable file is refused here, for every reader
                sources.setdefault(source.path.absolute(), source)
        except OSError as error:
            message = _("It cannot be read: {reason}.").format(reason=error.strerror)
            raise FormatError(Problem(message, file=str(error.filename or path))) from None
    return list(sources.values())


def unpack(sources: Sequence[Source], workdir: Path) -> list[Source]:
    """The plain files in `sources`. Those that were packed are written under `workdir`.

    Results share their tuple of neighbours, so each is also among its own.
    """
    unpacker = _Unpacker(workdir)
    found = [
        (source, unpacker.expand(Source(source.path, source.name)))
        for source in sources
        if not _LITTER.search(source.name)
    ]
    everything = tuple(file for _source, files in found for file in files)
    shared: dict[int, tuple[Source, ...]] = {}
    results = []
    for source, files in found:
        if not files:
            raise source.error(_("The archive holds no files."))
        key = id(source.neighbours)
        if key not in shared:
            # Its own neighbours come last, to win over namesakes from other folders.
            own = set(source.neighbours)
            shared[key] = (*(file for file in everything if file not in own), *source.neighbours)
        results += [replace(file, neighbours=shared[key]) for file in files]
    return results


def is_litter(name: str) -> bool:
    """What a system or an office program leaves beside the files."""
    return bool(_LITTER.search(name))


def _files_in(folder: Path) -> tuple[Source, ...]:
    try:
        return tuple(Source(path, path.name) for path in sorted(folder.iterdir()) if path.is_file())
    except PermissionError:
        return ()


def _files_under(folder: Path) -> list[Source]:
    top = PurePosixPath(folder.resolve().name)
    paths = (path for path in sorted(folder.rglob("*")) if path.is_file())
    named = (Source(path, str(top / path.relative_to(folder).as_posix())) for path in paths)
    files = tuple(file for file in named if not _LITTER.search(file.name))
    if not files:
        raise FormatError(Problem(_("The folder holds no files."), file=str(folder)))
    return [replace(file, neighbours=files) for file in files]


class _Unpacker:
    """Writes members under names of its own, and counts them against the limits."""

    def __init__(self, workdir: Path) -> None:
        self._workdir = workdir
        self._limits = limits()
        self._folder: Path | None = None
        self._stems: dict[str, int] = {}
        self._members = 0
        self._bytes = 0

    def expand(self, source: Source, depth: int = 0) -> list[Source]:
        try:
            members = _members(source)
            if members is None:
                return [source]
            if depth >= self._limits.nesting:
                raise _over_limit(source, _("levels of nesting"), self._limits.nesting)
            written = [self._write(source, name, stream) for name, stream in members]
        except NotImplementedError:
            raise source.error(
                _("The archive uses a compression method that cannot be read."),
                _("Unpack it, and give its files or an ordinary ZIP."),
            ) from None
        except _DAMAGE as error:
            raise source.error(
                _("The archive is damaged or cut short ({reason}).").format(reason=error),
                _("Copy or download it again."),
            ) from None
        if depth:
            source.path.unlink()
        return [file for member in written for file in self.expand(member, depth + 1)]

    def _write(self, archive: Source, name: str, stream: IO[bytes]) -> Source:
        self._members += 1
        if self._members > self._limits.members:
            raise _over_limit(archive, _("files"), self._limits.members)
        path = self._new_path(name)
        while chunk := stream.read(_CHUNK_BYTES):
            self._bytes += len(chunk)
            if self._bytes > self._limits.unpacked_bytes:
                raise _over_limit(archive, _("unpacked bytes"), self._limits.unpacked_bytes)
            _append(archive, path, chunk)
        return Source(path, name)

    def _new_path(self, name: str) -> Path:
        """Files of one stem keep a common one, which is how GDAL finds a Shapefile's parts."""
        if self._folder is None:
            self._workdir.mkdir(parents=True, exist_ok=True)
            self._folder = Path(tempfile.mkdtemp(prefix="unpacked-", dir=self._workdir))
        stem, suffix = re.findall(r"(?s)^(.*?)(\.[a-z0-9]{1,10})?\Z", name.casefold())[0]
        path = self._folder / f"{self._stems.setdefault(stem, self._members)}{suffix}"
        if path.exists():
            path = self._folder / f"{self._members}{suffix}"
        path.touch()
        return path


def _append(archive: Source, path: Path, chunk: bytes) -> None:
    """Keeps a full disk from being reported as a damaged archive."""
    try:
        with path.open("ab") as target:
            target.write(chunk)
    except OSError as error:
        message = _("The archive could not be unpacked: {reason}.")
        raise archive.error(message.format(reason=error.strerror)) from None


def _over_limit(source: Source, what: str, limit: int) -> FormatError:
    return source.error(
        _("The archive goes over the limit of {limit} {what}.").format(limit=limit, what=what),
        _("Unpack it, and give its files in smaller lots."),
    )


def _check_declared(source: Source, entries: int, size_bytes: int) -> None:
    """Before anything is written. Folders and links count here, as each is held in memory."""
    if entries > limits().members:
        raise _over_limit(source, _("files"), limits().members)
    if size_bytes > limits().unpacked_bytes:
        raise _over_limit(source, _("unpacked bytes"), limits().unpacked_bytes)


def _members(source: Source) -> Iterator[tuple[str, IO[bytes]]] | None:
    """The name and content of each file inside. None for a plain file."""
    head = source.head(512)
    if _is_tar(head):
        return _tar_members(source)
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08")):
        with zipfile.ZipFile(source.path) as archive:
            return None if _DOCUMENT_PARTS & set(archive.namelist()) else _zip_members(source)
    for signature, decompress in _COMPRESSIONS.items():
        if re.match(signature, head):
            return _compressed_member(source, decompress)
    return None


def _is_tar(head: bytes) -> bool:
    return head[257:263] in (b"ustar\0", b"ustar ") and b"\0" in head[:257]


def _compressed_member(
    source: Source, decompress: Callable[[Path], Any]
) -> Iterator[tuple[str, IO[bytes]]]:
    with decompress(source.path) as stream:
        holds_tar = _is_tar(stream.read(512))
        stream.seek(0)
        yield source.name if holds_tar else _COMPRESSED_SUFFIX.sub("", source.name), stream


def _zip_members(source: Source) -> Iterator[tuple[str, IO[bytes]]]:
    with zipfile.ZipFile(source.path) as archive:
        listed = archive.infolist()
        _check_declared(source, len(listed), sum(member.file_size for member in listed))
        for member in listed:
            written = member.filename
            if not member.flag_bits & _ZIP_UTF8:
                written = _decode_name(member.orig_filename.encode("cp437"))
            name = _member_name(source, written)
            is_link = member.external_attr >> 28 == 0o12
            if written.endswith(("/", "\\")) or is_link or _LITTER.search(name):
                continue
            if member.flag_bits & _ZIP_ENCRYPTED:
                raise source.error(
                    _("The archive is protected by a password."),
                    _("Unpack it, and give its files or a ZIP without a password."),
                )
            with open_member(archive, member) as stream:
                yield name, stream


def _tar_members(source: Source) -> Iterator[tuple[str, IO[bytes]]]:
    with (
        source.path.open("rb") as file,
        tarfile.open(None, "r:", file, encoding="utf-8") as archive,
    ):
        for count, member in enumerate(archive, 1):
            _check_declared(source, count, member.size)
            name = _member_name(source, _decode_name(member.name.encode(errors="surrogateescape")))
            wanted = member.isfile() and not _LITTER.search(name)
            if wanted and (stream := archive.extractfile(member)):
                yield name, stream
        # The library takes a missing or broken header for the end of the archive.
        file.seek(archive.offset)
        if file.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
            raise tarfile.ReadError(_("its end mark is missing"))


def _decode_name(name: bytes) -> str:
    """Many programs write UTF-8 without saying so. The rest use the DOS code page."""
    try:
        return name.decode()
    except UnicodeDecodeError:
        return name.decode("cp850")  # has the letters of cp437, and also Á, Í, Ó and Ú


def _member_name(archive: Source, name: str) -> str:
    parts = re.split(r"[/\\]", unicodedata.normalize("NFC", name).replace("\0", ""))
    return "/".join([archive.name, *(part for part in parts if part not in ("", ".", ".."))])
