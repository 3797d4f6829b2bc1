"""The attribute table of a Shapefile (dBASE III).

GDAL rounds every number to a column's fixed decimals, so this writes the shortest text that
reads back as the same number.
"""

import struct
from dataclasses import dataclass
from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

NULL = -999999
MAX_TEXT_BYTES = 254
MAX_NAME_BYTES = 10
NUMBER_WIDTH, NUMBER_DECIMALS = 24, 15
INTEGER_WIDTH = 9
END = b"\x1a"


@dataclass
class Column:
    name: str
    type: pa.DataType
    width: int = 1
    cut_values: int = 0

    def width_for(self, values: pa.ChunkedArray) -> int:
        """The width that these values need, as well as the earlier ones."""
        if pa.types.is_floating(self.type):
            return NUMBER_WIDTH
        longest = pc.max(pc.binary_length(values.cast(pa.string()))).as_py() or 0
        least = INTEGER_WIDTH if pa.types.is_integer(self.type) else 1
        return max(self.width, least, min(longest, MAX_TEXT_BYTES))

    def descriptor(self) -> bytes:
        kind = b"C" if pa.types.is_string(self.type) else b"N"
        decimals = NUMBER_DECIMALS if pa.types.is_floating(self.type) else 0
        return struct.pack("<11sc4xBB14x", self.name.encode(), kind, self.width, decimals)

    def cells(self, values: pa.Array) -> pa.Array:
        if not pa.types.is_string(self.type):
            return pc.ascii_lpad(self._digits(values.fill_null(NULL)), self.width)
        texts = values.fill_null("")
        if too_long := pc.sum(pc.greater(pc.binary_length(texts), self.width)).as_py():
            self.cut_values += too_long
            texts = pa.array([cut(each, self.width) for each in texts.to_pylist()])
        return pc.ascii_rpad(texts, self.width)  # counts bytes, as the format does

    def _digits(self, numbers: pa.Array) -> pa.Array:
        texts = numbers.cast(pa.string())
        if pc.max(pc.binary_length(texts)).as_py() > self.width:  # -0.000001234..., in full
            return pa.array([repr(each) for each in numbers.to_pylist()])
        return texts


def cut(text: str, size_bytes: int) -> str:
    return text.encode()[:size_bytes].decode(errors="ignore")


def columns_of(schema: pa.Schema) -> list[Column]:
    """Names that are too long are cut, and numbered where they would then be equal."""
    names: list[str] = []
    for each in schema.names:
        name, number = cut(each, MAX_NAME_BYTES), 0
        while name in names or (name != each and name in schema.names):
            number += 1
            name = f"{cut(each, MAX_NAME_BYTES - 2)}{number:02}"
        names.append(name)
    columns = [Column(name, type_) for name, type_ in zip(names, schema.types, strict=True)]
    for column in columns:
        column.width = column.width_for(pa.chunked_array([], column.type))
    return columns


def header(columns: list[Column], count: int) -> bytes:
    today = date.today()
    stamp = (today.year - 1900, today.month, today.day)
    sizes = (count, 32 * len(columns) + 33, 1 + sum(each.width for each in columns))
    descriptors = b"".join(each.descriptor() for each in columns)
    return struct.pack("<4BIHH20x", 3, *stamp, *sizes) + descriptors + b"\r"


def records(columns: list[Column], batch: pa.RecordBatch) -> bytes:
    cells = [column.cells(values) for column, values in zip(columns, batch.columns, strict=True)]
    _, offsets, text = pc.binary_join_element_wise(" ", *cells, "").buffers()
    return bytes(memoryview(text)[: np.frombuffer(offsets, np.int32)[len(batch)]])
