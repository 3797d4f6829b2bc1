"""Temporary files for the lines and cells of a long log, so that only its curves fill memory."""

import marshal
import tempfile
import weakref
from collections.abc import Iterator
from typing import IO

import pyarrow as pa

Line = tuple[int, str]  # its number in the file, and its text

_BLOCK_BYTES = 1 << 20


def _temporary(owner: object) -> IO[bytes]:
    file = tempfile.SpooledTemporaryFile(_BLOCK_BYTES)  # noqa: SIM115
    weakref.finalize(owner, file.close)
    return file


class LineSpool:
    def __init__(self) -> None:
        self._file = _temporary(self)
        self._sizes: list[int] = []
        self._block: list[Line] = []
        self._length = 0

    def append(self, line: Line) -> None:
        self._block.append(line)
        self._length += len(line[1])
        if self._length > _BLOCK_BYTES:
            self._sizes.append(self._file.write(marshal.dumps(self._block)))
            self._block, self._length = [], 0

    def __iter__(self) -> Iterator[Line]:
        self._file.seek(0)
        for size in self._sizes:
            yield from marshal.loads(self._file.read(size))
        yield from self._block


class CellSpool:
    """Takes cells step by step, and gives them curve by curve."""

    def __init__(self, width: int) -> None:
        self._file = _temporary(self)
        self._places: list[list[tuple[int, int]]] = [[] for _ in range(width)]

    def extend(self, cells: list[str]) -> None:
        for column, places in enumerate(self._places):
            texts = pa.array(cells[column :: len(self._places)], pa.string())
            start = self._file.tell()
            places.append((start, self._file.write(pa.record_batch([texts], [""]).serialize())))

    def column(self, column: int) -> pa.Array:
        schema, parts = pa.schema([("", pa.string())]), [pa.array([], pa.string())]
        for start, size in self._places[column]:
            self._file.seek(start)
            parts.append(pa.ipc.read_record_batch(pa.py_buffer(self._file.read(size)), schema)[0])
        return pa.concat_arrays(parts)
