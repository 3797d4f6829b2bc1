"""A profile's files in SIGEOF's columns, or as stored where those would lose content."""

import csv
import io
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from formats.errors import FormatError
from formats.measurements import Series, plain
from formats.profiles import bln, res2dinv, section_model
from formats.source import Source
from themes.methods.ert.profile import READINGS, SECOND, SECOND_FOLDER
from themes.methods.ert.reading import read_survey
from themes.native import NativeFile
from themes.shared.position_table import position_table

if TYPE_CHECKING:
    from themes.models import RecordFile
    from themes.records.stored import StoredRecord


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

    folder = f"{SECOND_FOLDER}/" if "R" in header.get("models", {}) else ""
    second = f"{folder}{name}{SECOND}.dat"
    for each, file_name in zip(record.files_of("data"), (f"{name}.dat", second), strict=False):
        if res2dinv.recognises(source := Source(each.file.cached(), each.name)):
            yield _rewritten(file_name, each, data)
        else:
            yield from _from_instrument(file_name, read_survey(source, encoding), record)
    for key, files in header.get("models", {}).items():
        yield _rewritten(f"{name}_{key}.dat", kept[files["file"]], model)
        if "outline" in files:
            yield _rewritten(f"{name}_{key}.bln", kept[files["outline"]], outline)
    # The data file has no coordinates, and the table's box does not say which end is which.
    yield position_table(f"{name}_xy.csv", record, key="NFICHERO")


def _from_instrument(
    name: str, survey: res2dinv.Survey, record: "StoredRecord"
) -> Iterator[NativeFile]:
    table = record.measurements.tables[READINGS]
    columns = {each.name: each.numbers for each in table}
    converted = replace(survey, title=record.values["NOMBRE"], columns=columns)
    note = _("The instrument's readings, as a general array of RES2DINV.")
    yield NativeFile(name, res2dinv.write_general(converted), note)
    note = _("All columns of the readings, with those for which the data file has no place.")
    yield NativeFile(f"{name.removesuffix('.dat')}_readings.csv", _as_csv(table), note)


def _as_csv(table: list[Series]) -> bytes:
    writer = csv.writer(text := io.StringIO())
    writer.writerow(f"{each.name} ({each.unit})" if each.unit else each.name for each in table)
    writer.writerows(zip(*(plain(each.values) for each in table), strict=True))
    return text.getvalue().encode("utf-8-sig")


def _rewritten(name: str, kept: "RecordFile", rewrite: Callable[[Source], bytes]) -> NativeFile:
    try:
        return NativeFile(name, rewrite(Source(kept.file.cached(), kept.name)))
    except FormatError as error:
        note = _("This is the stored file. {reason}").format(reason=error)
        return NativeFile(name, kept.file, note)
