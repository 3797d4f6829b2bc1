"""Shapefiles, through GDAL."""

import codecs
import re
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pyarrow as pa

from formats.declared_crs import crs_from_sidecar
from formats.errors import FormatError
from formats.source import ReadOptions, Source
from formats.table import BATCH_ROWS, Batch, Table
from formats.text.decoding import head_text
from formats.vector.dbase import Attributes
from formats.vector.features import columns_of, feature_batch, points_from_wkb
from translation import gettext as _

_SIGNATURE, _VERSION = struct.pack(">i", 9994), struct.pack("<i", 1000)
_HEADER_BYTES, _INDEX_ENTRY_BYTES = 100, 8
_TYPES_WITH_Z = (11, 18)
_COMPANIONS = (".shx", ".dbf", ".prj", ".cpg", ".qpj", ".qix", ".sbn", ".sbx", ".shp.xml", ".qmd")


def recognises(source: Source) -> bool:
    head = source.head(32)
    # The index has the very same header.
    return head[:4] == _SIGNATURE and head[28:] == _VERSION and source.suffix != ".shx"


def read(source: Source, options: ReadOptions) -> list[Table]:
    index, dbf = _part(source, ".shx"), _part(source, ".dbf")
    for part in (source, index):
        head = part.head(_HEADER_BYTES)
        declared_bytes = 2 * int.from_bytes(head[24:28], "big")
        if part.path.stat().st_size < max(declared_bytes, _HEADER_BYTES):
            raise _damaged(part)
    count = (declared_bytes - _HEADER_BYTES) // _INDEX_ENTRY_BYTES
    attributes = Attributes(dbf, options.encoding or _declared_encoding(source))
    if attributes.count != count:
        message = _("The Shapefile has {shapes} shapes but {rows} rows of attributes.")
        raise source.error(message.format(shapes=count, rows=attributes.count), _export_again())

    def batches() -> Iterator[Batch]:
        done = 0
        for shapes in _shapes(source, index):
            if done + len(shapes) > count:
                raise _damaged(source)
            arrays, kept = attributes.rows(done, len(shapes))
            numbers = done + 1 + np.flatnonzero(kept)
            done += len(shapes)
            yield feature_batch(table, arrays, points_from_wkb(shapes[kept]), numbers, done / count)
        if done < count:
            raise _damaged(source)

    columns = columns_of(attributes.names, source.head(33)[32] in _TYPES_WITH_Z)
    table = Table("shapefile", source, columns, batches, has_points=True)
    table.companions = list(filter(None, map(source.companion, _COMPANIONS)))
    table.crs = crs_from_sidecar(source.companion(".prj"), table.warnings)
    table.details["encoding"] = attributes.encoding
    return [table]


def _part(source: Source, suffix: str) -> Source:
    if part := source.companion(suffix):
        return part
    raise source.error(
        _("The Shapefile lacks its {suffix} file.").format(suffix=suffix),
        _("Give the .shp, .shx, .dbf and .prj files together, for instance in a ZIP."),
    )


def _declared_encoding(source: Source) -> str | None:
    """A .cpg says "UTF-8", "1252", "ANSI 1252", "88591" or the like."""
    cpg = source.companion(".cpg")
    name = re.sub(r"(?i)^(ANSI|OEM)\s*", "", head_text(cpg).strip()) if cpg else ""
    name = re.sub(r"^8859-?", "iso8859-", name).replace("65001", "utf-8")
    try:
        return codecs.lookup(f"cp{name}" if name.isdigit() else name).name
    except (LookupError, ValueError):
        return None


def _shapes(source: Source, index: Source) -> Iterator[Any]:
    with _linked(source, index) as path:
        from pyogrio import errors, open_arrow

        try:
            with open_arrow(path, batch_size=BATCH_ROWS, use_pyarrow=True) as (_meta, reader):
                for batch in reader:
                    yield batch.columns[-1].to_numpy(zero_copy_only=False)
        except (errors.DataSourceError, errors.DataLayerError, pa.ArrowException, OSError) as error:
            raise _damaged(source) from error


@contextmanager
def _linked(source: Source, index: Source) -> Iterator[Path]:
    """Alone in a folder and under plain names, so that GDAL follows nothing else."""
    with TemporaryDirectory() as folder:
        Path(folder, "layer.shx").symlink_to(index.path.resolve())
        Path(folder, "layer.shp").symlink_to(source.path.resolve())
        yield Path(folder, "layer.shp")


def _damaged(part: Source) -> FormatError:
    return part.error(_("This part of the Shapefile is damaged or cut off."), _export_again())


def _export_again() -> str:
    return _("Copy or export the layer again.")
