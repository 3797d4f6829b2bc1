"""The files of soundings, lines and wells: in SIGEOF's layout, or as they were handed in."""

import hashlib
import re
import shutil
import tempfile
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path, PurePosixPath

from django.db.models import Q
from django.utils.translation import gettext as _

from downloads.download import Download, Member
from downloads.zip_stream import README, SUMS
from formats.errors import FormatError
from themes.interpretation.presenting import ModelFiles
from themes.models import RecordFile, StoredFile
from themes.models.files import sha256_of
from themes.native import NativeFile
from themes.query.selection import Selection
from themes.records.stored import StoredRecord, stored_records
from themes.wording import manifest

# Controls, line separators, marks that reverse the text, and what Windows forbids.
UNSAFE = re.compile(r'[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff<>:"|?*]')
MAX_STEM_BYTES, MAX_SUFFIX_BYTES = 220, 20  # file systems take 255, and a copy adds its number
WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
NOT_LETTERS = re.compile(r"[\W_]")
NAMESAKES, NAMESAKES_EACH = 200, 10  # records in all, and of one name

FilesOf = Callable[[StoredRecord, Path], list[NativeFile]]


@dataclass(frozen=True)
class _Bundle:
    """A record's files, which belong in one folder. Each is paired with its SHA-256."""

    campaign: int
    record: StoredRecord
    files: list[tuple[Member, str]]


def native_members(download: Download) -> Iterator[Member]:
    models = ModelFiles(download.selection)
    return _members(
        download,
        lambda record, folder: [*models.with_others(record, _native_files(record, folder))],
    )


def original_members(download: Download) -> Iterator[Member]:
    models = ModelFiles(download.selection)
    return _members(
        download,
        lambda record, folder: [*models.noted(record, _original_files(record))],
        is_original=True,
    )


def safe_name(name: str) -> str:
    """A relative path that stays inside its folder and is legal on every system."""
    parts = re.split(r"[/\\]", unicodedata.normalize("NFC", name))
    kept = filter(None, (_short(UNSAFE.sub("_", part)).strip().rstrip(". ") for part in parts))
    return "/".join(f"_{part}" if WINDOWS_DEVICE.match(part) else part for part in kept) or "file"


def _short(part: str) -> str:
    stem, dot, suffix = part.encode().rpartition(b".")
    if not dot or len(suffix) > MAX_SUFFIX_BYTES:
        stem, dot, suffix = part.encode(), b"", b""
    return (stem[:MAX_STEM_BYTES] + dot + suffix).decode(errors="ignore")


def _original_files(record: StoredRecord, note: str = "") -> list[NativeFile]:
    return [NativeFile(each.name, each.file, note) for each in record.files]


def _native_files(record: StoredRecord, folder: Path) -> list[NativeFile]:
    native = record.dataset.theme.native
    assert native, "only themes with a format of their own offer it"
    try:
        return list(native.write(record, folder))
    except FormatError as error:
        note = _("Record {id} does not fit the documented layout, so this is its source. {reason}")
        if not record.files:
            raise
        return _original_files(record, note.format(id=record.row.pk, reason=error))


def _members(
    download: Download, files_of: FilesOf, *, is_original: bool = False
) -> Iterator[Member]:
    selection = download.selection
    is_mixed = len({each.campaign_id for each in selection.counts}) > 1
    suspects = selection.where(Q(id__in=_namesakes(selection))) if is_mixed else None
    by_campaign = suspects and _campaigns_collide(_bundles(suspects, download.folder, files_of))
    taken = {README.casefold(): "", SUMS.casefold(): ""}
    entries = manifest.Records(list(selection.counts), is_original)
    for bundle in _bundles(selection, download.folder, files_of):
        download.listed.append(entry := entries.entry(bundle.record))
        folder = f"IDTR_{bundle.campaign}/" if by_campaign else ""
        yield from _place(bundle, folder, taken, entry["files"])
        download.advance(1 / selection.count)


def _bundles(selection: Selection, folder: Path, files_of: FilesOf) -> Iterator[_Bundle]:
    """What a record has written to disk is there until the next is taken."""
    with tempfile.TemporaryDirectory(dir=folder) as name:
        scratch = Path(name)
        for record in stored_records(selection):
            files = [_with_digest(file) for file in files_of(record, scratch)]
            yield _Bundle(record.dataset.campaign_id, record, files)
            if any(scratch.iterdir()):
                shutil.rmtree(scratch)
                scratch.mkdir()


def _with_digest(file: NativeFile) -> tuple[Member, str]:
    content = file.content
    if isinstance(content, bytes):
        digest = hashlib.sha256(content).hexdigest()
    else:
        digest = content.sha256 if isinstance(content, StoredFile) else sha256_of(content)
    return Member(safe_name(file.name), content, file.note), digest


def _namesakes(selection: Selection) -> list[int]:
    """Some records of different campaigns that are named alike, or whose source files are.

    Only these are written ahead to choose the folders, so that the first bytes need not wait.
    """
    native = selection.theme.native
    assert native, "only themes with a format of their own have files"
    rows, campaigns = selection.rows(), {each.pk: each.campaign_id for each in selection.datasets}
    own = rows.values_list((native.file_stem or native.name).value(), "dataset_id", "id")
    kept = RecordFile.objects.filter(dataset__in=list(campaigns), record_id__in=rows.values("id"))
    by_name: dict[str, dict[int, int]] = defaultdict(dict)
    for name, dataset_id, pk in (*own, *kept.values_list("name", "dataset_id", "record_id")):
        key = NOT_LETTERS.sub("", str(name).rpartition("/")[2]).casefold()
        by_name[key].setdefault(campaigns[dataset_id], pk)
    shared = (each.values() for each in by_name.values() if len(each) > 1)
    return [pk for ids in shared for pk in islice(ids, NAMESAKES_EACH)][:NAMESAKES]


def _campaigns_collide(bundles: Iterable[_Bundle]) -> bool:
    seen: dict[str, tuple[set[int], set[str]]] = {}
    for bundle in bundles:
        for member, digest in bundle.files:
            campaigns, digests = seen.setdefault(member.name.casefold(), (set(), set()))
            campaigns.add(bundle.campaign)
            digests.add(digest)
            if len(campaigns) > 1 and len(digests) > 1:
                return True
    return False


def _place(
    bundle: _Bundle, folder: str, taken: dict[str, str], marks: dict[str, str]
) -> Iterator[Member]:
    """A record's files under names that are free. `taken` gives the SHA-256 behind each name.

    `marks` gets the names that they were given.
    """

    def is_free(name: str, digest: str) -> bool:
        return taken.get(name.casefold(), digest) == digest

    if not all(is_free(folder + member.name, digest) for member, digest in bundle.files):
        folder += f"ID_{bundle.record.row.pk}/"
    for member, digest in bundle.files:
        name, path, copy = folder + member.name, PurePosixPath(folder + member.name), 1
        while not is_free(name, digest):
            copy += 1
            name = str(path.with_stem(f"{path.stem}_{copy}"))
        marks[name] = manifest.mark(digest)
        if name.casefold() not in taken:  # an equal file is given once
            taken[name.casefold()] = digest
            yield replace(member, name=name)
