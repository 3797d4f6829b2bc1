"""The one place where bytes become text."""

import codecs
import io
import re
from collections.abc import Generator
from functools import partial
from itertools import chain
from typing import Any, TextIO

from formats.errors import FormatError
from formats.source import Source
from translation import gettext as _

CHUNK_BYTES = 1 << 20
MAX_LINE_BYTES = 64 << 20
MIXED = "utf-8 and cp1252"  # as joining files, or editing one in two programs, leaves them

# UTF-32 comes first, as its little-endian mark begins like that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_WIDE = ("utf-16", "utf-32")
_CONTROL = re.compile("[\x01-\x08\x0e-\x19\x1c-\x1f]")
_COMMENT_WITH_NULLS = re.compile(r"(?m)^[ \t]*[/#!%;*][^\n\0]*\0.*")
_STRAY_NULLS = 16
_RECORD_BYTES = 128  # the least block of old disks and tapes
_KEEP_BYTE = "formats.keep_byte"


def _keep_byte(error: UnicodeError) -> tuple[str, int]:
    """Read a byte as Windows does in its code page 1252, the five undefined ones included."""
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start]
    return bytes([byte]).decode("cp1252", "ignore") or chr(byte), error.start + 1


codecs.register_error(_KEEP_BYTE, _keep_byte)


def detect_encoding(source: Source) -> str:
    """What the first bytes show, else UTF-8, Windows-1252 or `MIXED`, by the whole file."""
    return _evident_encoding(source.head()) or _unmarked_encoding(source)


def open_text(source: Source, encoding: str | None = None) -> TextIO:
    """The file as text, without a byte-order mark, every line ending in a bare line feed."""
    blocks = line_blocks(source, choose_encoding(source, encoding))
    return io.TextIOWrapper(io.BufferedReader(_BlockStream(blocks)), "utf-8", newline="\n")


def read_lines(source: Source, encoding: str | None = None) -> list[str]:
    """All lines of a small file, without their ends."""
    with open_text(source, encoding) as stream:
        return [line.removesuffix("\n") for line in stream]


def head_text(source: Source, size_bytes: int = 65_536) -> str:
    """The start of a file, for telling its format. Empty for a binary file; never raises."""
    try:
        head = source.head(size_bytes)
    except OSError:
        return ""
    encoding = _evident_encoding(head)
    try:
        decoder = codecs.getincrementaldecoder(encoding or "utf-8")
        text = decoder("replace" if encoding else "strict").decode(head)
    except UnicodeError:
        text = head.decode("cp1252", _KEEP_BYTE)
    text = _tidy(_unpadded(text, len(head)) if len(head) < size_bytes else text)
    is_binary = "\0" in text or len(_CONTROL.findall(text)) > 1 + len(text) // 50
    return "" if is_binary else text


def choose_encoding(source: Source, requested: str | None) -> str:
    """The encoding that the user asked for, if the file can be in it, else the detected one."""
    if source.head().strip(b"\x1a\xef\xbb\xbf\xff\xfe\0") and not head_text(source):
        raise _binary_error(source)
    if not requested:
        return detect_encoding(source)
    try:
        "a".encode(requested)  # also refuses codecs that are not for text, such as base64
        name = codecs.lookup(requested).name.removesuffix("-sig")
    except (LookupError, ValueError):
        raise source.error(
            _("The encoding {name} is unknown.").format(name=requested),
            _("Give --encoding a name such as utf-8, utf-16, cp1252 or cp850."),
        ) from None
    evident = _evident_encoding(source.head())
    if evident and name in (evident, evident[: len("utf-16")]):
        return evident
    if evident or name.startswith(_WIDE):
        raise _encoding_error(source, requested, 1)
    return name


def line_blocks(source: Source, encoding: str) -> Generator[tuple[bytes, float], None, None]:
    """Blocks of whole lines in UTF-8, each with the fraction of the file read so far.

    Only the last block can lack a final line feed.
    """
    rest = b""
    for text, fraction_read in decoded_chunks(source, encoding):
        lines, line_feed, rest = (rest + text).rpartition(b"\n")
        if line_feed:
            yield lines + line_feed, fraction_read
        if len(rest) > MAX_LINE_BYTES:
            raise source.error(_("A line is too long for this to be a text file of data."))
    if rest:
        yield rest, 1.0


def decoded_chunks(source: Source, encoding: str) -> Generator[tuple[bytes, float], None, None]:
    errors = _KEEP_BYTE if encoding in ("cp1252", MIXED) else "strict"
    decoder = codecs.getincrementaldecoder("utf-8" if encoding == MIXED else encoding)(errors)
    size_bytes = max(source.path.stat().st_size, 1)
    held, line, at_end = "", 1, False
    with source.path.open("rb") as stream:
        while not at_end:
            chunk = stream.read(CHUNK_BYTES)
            at_end = not chunk
            try:
                text = held + decoder.decode(chunk, at_end)
                text = _unpadded(text, size_bytes) if stream.tell() == size_bytes else text
                # Carriage returns at the end may belong to a line feed in the next chunk.
                cut = len(text) if at_end else max(len(text.rstrip("\r")), len(text) - 2)
                encoded, held = _tidy(text[:cut]).encode(), text[cut:]
            except UnicodeError as error:
                line += chunk.count(b"\n", 0, getattr(error, "start", 0))
                raise _encoding_error(source, encoding, line) from None
            if b"\0" in encoded:
                raise _binary_error(source, line + encoded.count(b"\n", 0, encoded.index(0)))
            line += encoded.count(b"\n")
            yield encoded, stream.tell() / size_bytes


def _tidy(text: str) -> str:
    """Marks and Ctrl-Z go wherever they are, since joining files leaves them in the middle."""
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\ufeff", "").replace("\x1a", "")
    return _without_stray_nulls(text) if "\0" in text else text


def _unpadded(end: str, size_bytes: int) -> str:
    """Without the null bytes that fill the last block. A crash leaves a file of any size."""
    text = end.rstrip("\0")
    is_padding = size_bytes % _RECORD_BYTES == 0 and len(end) - len(text) < 4 * _RECORD_BYTES
    return text if is_padding and text.endswith(("\n", "\r", "\x1a")) else end


def _without_stray_nulls(text: str) -> str:
    """Old programs leave a few in comments. Elsewhere, and in long runs, data were lost."""
    return _COMMENT_WITH_NULLS.sub(
        lambda line: line[0].replace("\0", " ") if line[0].count("\0") <= _STRAY_NULLS else line[0],
        text,
    )


def _evident_encoding(head: bytes) -> str | None:
    """From a byte-order mark, or from the zero bytes that Latin letters have in UTF-16."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    pairs = len(head) // 2
    even_zeros, odd_zeros = head[0::2].count(0), head[1::2].count(0)
    if max(even_zeros, odd_zeros) > 0.7 * pairs and min(even_zeros, odd_zeros) < 0.05 * pairs:
        return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    return None


def _unmarked_encoding(source: Source) -> str:
    decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
    valid = invalid = 0
    with source.path.open("rb") as stream:
        for chunk in chain(iter(partial(stream.read, CHUNK_BYTES), b""), [b""]):
            text = decoder.decode(chunk, not chunk)
            if not text.isascii():
                sound = text.encode(errors="ignore").decode()
                invalid += len(text) - len(sound)
                valid += len(sound) - len(sound.encode("ascii", "ignore"))
    if not invalid:
        return "utf-8"
    # Windows-1252 forms a valid UTF-8 sequence now and then by chance.
    return MIXED if 10 * valid >= invalid else "cp1252"


def _binary_error(source: Source, line: int | None = None) -> FormatError:
    return source.error(
        _("The file holds binary data where text was expected."),
        _("Check that it is the right file and that it is not damaged."),
        line=line,
    )


def _encoding_error(source: Source, encoding: str, line: int) -> FormatError:
    return source.error(
        _("The text is not in the encoding {name}.").format(name=encoding),
        _("Correct or leave out --encoding, or save the file again as UTF-8."),
        line=line,
    )


class _BlockStream(io.RawIOBase):
    """Lets the standard text layer read from `line_blocks`."""

    def __init__(self, blocks: Generator[tuple[bytes, float], None, None]) -> None:
        self._blocks = blocks
        self._block = io.BytesIO()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if count := self._block.readinto(buffer):
            return count
        self._block = io.BytesIO(next(self._blocks, (b"", 1.0))[0])
        return self._block.readinto(buffer)

    def close(self) -> None:
        self._blocks.close()
        super().close()
