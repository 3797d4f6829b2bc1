"""A ZIP of each record's measurements in another program's format. Names start with the ID."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from django.utils.translation import gettext as _

from downloads.citation import credit_of
from downloads.download import Download, Member
from downloads.readings import csv_chunks
from downloads.writers.record_files import safe_name
from formats.logs.las.standard import write_standard_las
from themes.records.stored import StoredRecord

LAS = "las.zip"
LONGEST_ADDRESS = 500  # that is repeated in each file; the README has any
MOST_LISTED = 50

FilesOf = Callable[[StoredRecord, Sequence[str]], Iterable[Member]]


def las_members(download: Download) -> Iterator[Member]:
    return _members(download, LAS, partial(_logs, download))


def declared_members(suffix: str, download: Download) -> Iterator[Member]:
    """Of a format that the theme itself writes."""
    assert download.theme.native, "only these themes offer one"
    write = download.theme.native.exports[suffix]
    return _members(
        download,
        suffix,
        lambda *given: (Member(each.name, each.content, each.note) for each in write(*given)),
    )


def _members(download: Download, suffix: str, files_of: FilesOf) -> Iterator[Member]:
    address, lacking = download.citation(suffix).address, []
    for record in download.records():
        comments = [*_origin(record), *([address] if 0 < len(address) <= LONGEST_ADDRESS else [])]
        member = None
        for member in files_of(record, comments):
            name = f"{record.row.pk}_{member.name}".replace("/", "_").replace("\\", "_")
            yield Member(safe_name(name), member.content, member.note)
        if member is None:
            lacking.append(str(record.row.pk))
    if lacking:
        message = _("Records with nothing that this format can hold: {count} (ID {ids}).")
        ids = ", ".join(lacking[:MOST_LISTED]) + ", …" * (len(lacking) > MOST_LISTED)
        download.cautions.append(message.format(count=len(lacking), ids=ids))


def _origin(record: StoredRecord) -> list[str]:
    dataset = record.dataset
    source = _("Record {id} of dataset {dataset}, version {version}.").format(
        id=record.row.pk, dataset=dataset.pk, version=dataset.version
    )
    return [source, credit_of(dataset.campaign), *dataset.warnings]


def _logs(download: Download, record: StoredRecord, comments: Sequence[str]) -> Iterator[Member]:
    """The further tables of LAS 3.0, such as tops and cores, stand beside their log."""
    native = download.theme.native
    assert native, "only these themes have logs"
    found = native.logs(record.measurements).values() if native.logs else ()
    logs = [each for each in found if len(each.series[0].values)]
    name, path = str(record.values[native.name.name]), download.folder / "log.las"
    (lon,), (lat,) = record.lon_lat
    for number, log in enumerate(logs, 1):
        stem = f"{name[:60]}_{number}" if len(logs) > 1 else name[:60]
        write_standard_las(path, log, name, lon, lat, comments)
        has_text = any(isinstance(each.values, list) for each in log.series)
        note = _("Curves of text hold numbers, which the section ~Other explains.")
        yield Member(f"{stem}.las", path, note if has_text else "")
        tables = (each for each in log.tables.items() if each[1])
        for place, (title, table) in enumerate(tables, 1):
            yield Member(f"{stem}.{place}_{title[:40]}.csv", csv_chunks(table))
