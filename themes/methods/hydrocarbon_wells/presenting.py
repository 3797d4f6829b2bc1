"""A stored well as its page shows it, and as `native.zip` holds it."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePosixPath
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from themes.methods.hydrocarbon_wells.categories import OTHER, category_label
from themes.methods.hydrocarbon_wells.index import Listing, write_index
from themes.methods.hydrocarbon_wells.tables import logs_in, rows_in
from themes.models import RecordFile
from themes.native import NativeFile, Plot, Resource
from themes.records.stored import StoredRecord
from themes.shared.position_table import position_table
from themes.shared.resources import resource_url
from themes.shared.scans import scan_plots
from themes.shared.wells.tracks import tracks_detail, tracks_plots

WELL_NAME = "sondeo.csv"
INDEX_NAME = "documentos.csv"


def write(record: StoredRecord, _folder: Path) -> Iterator[NativeFile]:
    """Each document, byte for byte, as WELL/CATEGORY/NAME, with tables of the well and of them."""
    well = record.values["NOMBRE"]
    folder, listings, used = _folder_name(well), [], set()
    yield position_table(f"{folder}/{WELL_NAME}", record, ("NUMERO", "OPERADOR", "LICENCIA"))
    for row, kept in _documents(record):
        path = PurePosixPath(kept.name)
        name, copy = path.name, 1
        while name.casefold() in used:
            copy += 1
            name = f"{path.stem} ({copy}){path.suffix}"
        used.add(name.casefold())
        yield NativeFile(f"{folder}/{_folder_name(row['category'])}/{name}", kept.file)
        company = row["company"] or record.values["COMPANIA"] or ""
        listings.append(Listing(well, company, row["category"], name, row["description"] or ""))
    if listings:
        yield NativeFile(f"{folder}/{INDEX_NAME}", write_index(listings))


def plots(record: StoredRecord) -> list[Plot]:
    documents = _documents(record)
    categories: dict[str, list[dict[str, Any]]] = {}
    for row, kept in documents:
        categories.setdefault(row["category"], []).append(
            {
                "name": PurePosixPath(kept.name).name,
                "description": row["description"],
                "format": row["format"],
                "size_bytes": kept.file.size_bytes,
                "url": reverse(
                    "api:record-file", args=[record.dataset.theme_slug, record.row.pk, kept.pk]
                ),
            }
        )
    groups = [{"label": category_label(name), "files": each} for name, each in categories.items()]
    found = [Plot("documents", _("Documents"), {"categories": groups})]
    if curves := rows_in(record.measurements, "curves"):
        found.append(Plot("curve-summary", _("Curves in the LAS files"), {"curves": curves}))
    logs, url = list(logs_in(record.measurements)), resource_url(record, "tracks")
    for number, (file, log) in enumerate(logs, 1):
        title = _("Log tracks of {file}").format(file=file)
        found += tracks_plots(log, title, f"{url}?log={number}", len(logs))
    scans = [kept for row, kept in documents if row["format"] not in ("PDF", "LAS")]
    return [*found, *scan_plots(record, scans)]


def tracks(record: StoredRecord, query: Mapping[str, str]) -> Resource:
    return tracks_detail([log for _file, log in logs_in(record.measurements)], query)


def _documents(record: StoredRecord) -> list[tuple[dict[str, Any], RecordFile]]:
    """By category. Files that share a name are told apart by their order."""
    kept: dict[str, list[RecordFile]] = {}
    for each in sorted(record.files_of("document"), key=lambda each: each.pk):
        kept.setdefault(each.name, []).append(each)
    pairs = [(row, kept[row["file"]].pop(0)) for row in rows_in(record.measurements, "documents")]
    return sorted(pairs, key=lambda pair: (pair[0]["category"] == OTHER, pair[0]["category"]))


def _folder_name(name: str) -> str:
    return re.sub(r'[\x00-\x1f/\\:*?"<>|]', "_", name)[:100].strip(". ") or "_"
