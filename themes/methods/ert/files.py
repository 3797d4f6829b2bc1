"""A profile's files in SIGEOF's columns, or as stored where those would lose content."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from formats.errors import FormatError
from formats.profiles import bln, res2dinv, section_model
from formats.source import Source
from themes.native import NativeFile
from themes.shared.position_table import position_table

if TYPE_CHECKING:
    from themes.models import RecordFile
    from themes.stored import StoredRecord


def write(record: "StoredRecord", _folder: Path) -> Iterator[NativeFile]:
    name, header = record.values["NFICHERO"], record.measurements.header
    kept, encoding = {each.name: each for each in record.files}, header["encoding"]

    def data(source: Source) -> bytes:
        survey = res2dinv.read(source, encoding)
        return res2dinv.write(replace(survey, title=record.values["NOMBRE"]))

    def model(source: Source) -> bytes:
        return section_model.write(section_model.read(source, encoding))

    def outline(source: Source) -> bytes:
        return bln.write(bln.read(source, encoding))

    for each in record.files_of("data"):
        yield _rewritten(f"{name}.dat", each, data)
    for key, files in header.get("models", {}).items():
        yield _rewritten(f"{name}_{key}.dat", kept[files["file"]], model)
        if "outline" in files:
            yield _rewritten(f"{name}_{key}.bln", kept[files["outline"]], outline)
    # The data file has no coordinates, and the table's box does not say which end is which.
    yield position_table(f"{name}_xy.csv", record, key="NFICHERO")


def _rewritten(name: str, kept: "RecordFile", rewrite: Callable[[Source], bytes]) -> NativeFile:
    try:
        return NativeFile(name, rewrite(Source(kept.file.cached(), kept.name)))
    except FormatError as error:
        note = _("This is the stored file. {reason}").format(reason=error)
        return NativeFile(name, kept.file, note)
