"""A JSON object too large to hold, member by member."""

import json
import re
from collections.abc import Iterator
from typing import Any

from formats.errors import FormatError
from formats.source import Source
from formats.text.decoding import decoded_chunks
from translation import gettext as _

_MAX_VALUE_CHARS = 32 << 20
_MARGIN_CHARS = 64  # so that a number is never taken while the text ends inside it
_SPACE = re.compile(r"[\s\x1e]*")


class JsonStream:
    def __init__(self, source: Source, encoding: str) -> None:
        self.fraction_read = 0.0
        self._source = source
        self._chunks = decoded_chunks(source, encoding)
        self._decode = json.JSONDecoder(strict=False).raw_decode
        self._text, self._at, self._line = "", 0, 1

    def members(self, spread: str) -> Iterator[tuple[str, Any]]:
        """Each key with its value, but the key `spread` once with each item of its array."""
        for _member in self._items("{", "}"):
            key = str(self._value())
            self._expect(":")
            if key == spread:
                yield from ((key, self._value()) for _item in self._items("[", "]"))
            else:
                yield key, self._value()
        if self._peek():
            raise self._error(self._at)

    def _items(self, opening: str, closing: str) -> Iterator[None]:
        self._expect(opening)
        while self._peek() != closing:
            yield
            if self._peek() != closing:
                self._expect(",")
        self._at += 1

    def _value(self) -> Any:
        self._peek()
        while True:
            try:
                value, end = self._decode(self._text, self._at)
            except (ValueError, RecursionError) as error:
                if len(self._text) - self._at > _MAX_VALUE_CHARS or not self._read_on():
                    raise self._error(getattr(error, "pos", self._at)) from None
                continue
            if end + _MARGIN_CHARS < len(self._text) or not self._read_on():
                self._at = end
                return value

    def _expect(self, mark: str) -> None:
        if self._peek() != mark:
            raise self._error(self._at)
        self._at += 1

    def _peek(self) -> str:
        while True:
            if space := _SPACE.match(self._text, self._at):
                self._at = space.end()
            if self._at < len(self._text) or not self._read_on():
                return self._text[self._at : self._at + 1]

    def _read_on(self) -> bool:
        chunk = next(self._chunks, None)
        if chunk is None:
            return False
        self._line += self._text.count("\n", 0, self._at)
        self._text, self._at = self._text[self._at :] + chunk[0].decode(), 0
        self.fraction_read = chunk[1]
        return True

    def _error(self, position: int) -> FormatError:
        return self._source.error(
            _("The JSON is damaged or cut off."),
            _("Copy or export the layer again, as one feature collection."),
            line=self._line + self._text.count("\n", 0, position),
            value=self._text[position : position + 40],
        )
