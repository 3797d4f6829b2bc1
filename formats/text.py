"""The one place where bytes become text."""

import codecs
from typing import TextIO

from formats.source import Source


def detect_encoding(source: Source) -> str:
    head = source.head()
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    try:
        source.path.read_bytes().decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"


def open_text(source: Source, encoding: str | None = None) -> TextIO:
    """The file as text, without a byte-order mark, every line ending in a bare line feed."""
    return source.path.open(encoding=encoding or detect_encoding(source))


def read_lines(source: Source, encoding: str | None = None) -> list[str]:
    """All lines of a small file, without their ends."""
    with open_text(source, encoding) as stream:
        return [line.removesuffix("\n") for line in stream]


def head_text(source: Source, size_bytes: int = 65_536) -> str:
    """The start of a file, for telling its format. Empty for a binary file; never raises."""
    head = source.head(size_bytes)
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = head.decode("utf-16", "replace")
    else:
        text = head.decode("utf-8-sig", "replace")
    return "" if "\0" in text else text.replace("\r\n", "\n").replace("\r", "\n")
