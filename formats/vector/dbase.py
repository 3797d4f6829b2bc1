"""The attribute table of a Shapefile.

Its cells are text, and stay so: GDAL would read 12,5 as 12, and any other mistake as 0.
"""

import struct
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from formats.errors import FormatError
from formats.source import Source
from formats.text.line_arrays import matches, null_where
from translation import gettext as _

_ENTRY_BYTES = 32
_DELETED = ord("*")
_SCAN_BYTES = 1 << 22
# By the header's language byte. Writers leave the Windows ones there whatever they write.
_DOS_CODE_PAGES = {0x01: "cp437", 0x02: "cp850", 0x14: "cp850", 0x15: "cp437", 0x37: "cp850"}
_NULLS = {"N": r"^\s*\*+\s*$", "F": r"^\s*\*+\s*$", "D": r"^\s*0+\s*$", "L": r"^\?$"}


class Attributes:
    def __init__(self, source: Source, encoding: str | None) -> None:
        self._source = source
        head = source.head(1 << 16).ljust(_ENTRY_BYTES, b"\0")
        self.count, self._start, self._row_bytes = struct.unpack_from("<IHH", head, 4)
        entries = list(_field_entries(head[: self._start]))
        self._kinds = [chr(entry[11]) for entry in entries]
        self._edges = np.cumsum([1, *(entry[16] for entry in entries)])
        end = self._start + self.count * self._row_bytes
        if self._edges[-1] != self._row_bytes or end > source.path.stat().st_size:
            raise source.error(
                _("This part of the Shapefile is damaged or cut off."),
                _("Copy or export the layer again."),
            )
        names = [entry[:11].partition(b"\0")[0] for entry in entries]
        self.encoding = encoding or self._evident_encoding(names, head[29])
        self.names = [self._decode(name, None) for name in names]

    def rows(self, first: int, count: int) -> tuple[list[pa.Array], NDArray[np.bool_]]:
        """The columns of those rows that are not marked as deleted, and which rows they are."""
        offset = self._start + first * self._row_bytes
        data = np.fromfile(self._source.path, np.uint8, count * self._row_bytes, offset=offset)
        records = data.reshape(count, self._row_bytes)
        kept = records[:, 0] != _DELETED
        arrays = []
        for name, kind, start, end in zip(
            self.names, self._kinds, self._edges, self._edges[1:], strict=False
        ):
            texts = self._texts(records[kept, start:end], name)
            arrays.append(
                null_where(texts, matches(texts, _NULLS[kind])) if kind in _NULLS else texts
            )
        return arrays, kept

    def _texts(self, cells: NDArray[np.uint8], field: str) -> pa.Array:
        if not cells.size:
            return pa.nulls(len(cells), pa.string())
        # Arrow ends each at its first zero byte, as dBase does.
        raw = pa.array(np.ascontiguousarray(cells).view(f"S{cells.shape[1]}").ravel(), pa.binary())
        if cells.max() < 0x80:
            return raw.cast(pa.string())
        encoded = pc.dictionary_encode(raw)
        texts = [self._decode(cell, field) for cell in encoded.dictionary.to_pylist()]
        return pa.array(texts, pa.string()).take(encoded.indices)

    def _decode(self, cell: bytes, field: str | None) -> str:
        try:
            return cell.decode(self.encoding)
        except UnicodeError as error:
            # A writer that cuts text to the field's width may cut through a letter.
            if getattr(error, "reason", "") == "unexpected end of data" and len(cell) >= 10:
                return cell.decode(self.encoding, "ignore")
            raise self._wrong_encoding(field, cell) from None
        except LookupError:
            raise self._wrong_encoding(field, cell) from None

    def _wrong_encoding(self, field: str | None, cell: bytes) -> FormatError:
        return self._source.error(
            _("The text is not in the encoding {name}.").format(name=self.encoding),
            _("Give --encoding a name such as utf-8, cp1252 or cp850."),
            field=field or "",
            value=cell.decode(errors="replace").strip()[:40],
        )

    def _evident_encoding(self, names: list[bytes], language: int) -> str:
        """UTF-8 if nearly all the letters beyond ASCII are valid so."""
        valid = invalid = 0
        with self._source.path.open("rb") as stream:
            stream.seek(self._start)
            chunk = b" ".join([*names, b""])
            while chunk:
                if not chunk.isascii():
                    text = chunk.decode(errors="replace")
                    invalid += text.count("\ufffd")
                    valid += len(text) - len(text.encode("ascii", "ignore")) - text.count("\ufffd")
                chunk = stream.read(_SCAN_BYTES)
        return "utf-8" if valid >= invalid else _DOS_CODE_PAGES.get(language, "cp1252")


def _field_entries(header: bytes) -> Iterator[bytes]:
    for start in range(_ENTRY_BYTES, len(header) - _ENTRY_BYTES + 1, _ENTRY_BYTES):
        if header[start] == ord("\r"):
            return
        yield header[start : start + _ENTRY_BYTES]
