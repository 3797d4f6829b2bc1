"""Whether every stored file and every record is still as it was put in."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from django.db.models import Count, F, Max, Min, Q

from sigeof.preservation.snapshot import snapshot
from themes import partitions
from themes.models import (
    Backdrop,
    Dataset,
    DatasetFile,
    Digitising,
    Document,
    EarthModel,
    ElevationModel,
    RecordFile,
    RecordModel,
    ShiftGrid,
    StoredFile,
)
from themes.registry import all_themes
from themes.theme import Theme

Progress = Callable[[float, str], None]

RECORDS_SHARE = 0.2  # of the time


@dataclass
class Findings:
    files: int = 0
    size_bytes: int = 0
    datasets: int = 0
    records: int = 0
    faults: list[str] = field(default_factory=list)


def verify(progress: Progress) -> Findings:
    findings, themes = Findings(), all_themes().values()
    with snapshot():
        for number, theme in enumerate(themes):
            progress(RECORDS_SHARE * number / len(themes), f"Counting {theme.slug}")
            findings.faults += _record_faults(theme)
        findings.faults += _model_faults()
        counts = Dataset.objects.values_list("row_count", flat=True)
        findings.datasets, findings.records = len(counts), sum(counts)
        files = list(StoredFile.objects.order_by("pk"))
    total_bytes = sum(each.size_bytes for each in files) or 1
    for file in files:
        share = findings.size_bytes / total_bytes
        progress(RECORDS_SHARE + (1 - RECORDS_SHARE) * share, "Reading the stored files")
        if fault := _file_fault(file):
            findings.faults.append(f"{describe(file)} {fault}.")
        findings.files += 1
        findings.size_bytes += file.size_bytes
    return findings


def describe(file: StoredFile) -> str:
    """Its place in the storage, and the names under which people know it."""
    uses = {
        f"{name} of dataset {dataset}"
        for model in (DatasetFile, RecordFile)
        for name, dataset in model.objects.filter(file=file).values_list("name", "dataset")[:5]
    }
    scans = Digitising.objects.filter(Q(scan=file) | Q(tiles=file)).values_list("name", flat=True)
    uses |= {f"the scan {name} on the desk" for name in scans[:5]}
    uses |= {
        f"the document {each.name} of campaign {each.campaign_id}"
        for each in Document.objects.filter(file=file)[:5]
    }
    uses |= {f"the grid {grid.name}" for grid in ShiftGrid.objects.filter(file=file)}
    uses |= {f"the DEM {dem.name}" for dem in ElevationModel.objects.filter(file=file)}
    uses |= {f"the backdrop {each.name}" for each in Backdrop.objects.filter(file=file)}
    return f"{file.key} ({', '.join(sorted(uses)) or 'in no dataset'})"


def _file_fault(file: StoredFile) -> str | None:
    digest = hashlib.sha256()
    try:
        with file.open() as stream:
            while chunk := stream.read(1 << 20):
                digest.update(chunk)
    except FileNotFoundError:
        return "is missing"
    except OSError as error:
        return f"cannot be read: {error}"
    return None if digest.hexdigest() == file.sha256 else "does not match its checksum"


def _record_faults(theme: Theme) -> Iterator[str]:
    groups = theme.model.objects.order_by().values_list("dataset_id")
    spans = groups.annotate(count=Count("id"), lowest=Min("id"), highest=Max("id"))
    discarded = partitions.discarded()
    found = {pk: span for pk, *span in spans if partitions.name_of(theme, pk) not in discarded}
    expected = Dataset.objects.filter(theme_slug=theme.slug)
    for pk, first_id, row_count in expected.values_list("pk", "first_id", "row_count"):
        count, lowest, highest = found.pop(pk, (0, None, None))
        if count != row_count:
            yield f"Dataset {pk} ({theme.slug}) has {count:,} records instead of {row_count:,}."
        elif (lowest, highest) != (first_id, first_id + row_count - 1):
            yield f"Dataset {pk} ({theme.slug}) has records with other ids than it was given."
    for pk, (count, *_) in found.items():
        yield f"{theme.slug} has {count:,} records of dataset {pk}, which does not exist."


def _model_faults() -> Iterator[str]:
    for model in EarthModel.objects.defer("details").order_by("id").iterator(100):
        if model.earth.checksum != model.checksum:
            yield f"Model {model.pk} ({model.theme_slug}) does not match its checksum."
    first_id, links = F("dataset__first_id"), RecordModel.objects.order_by("id")
    outside = Q(record_id__lt=first_id) | Q(record_id__gte=first_id + F("dataset__row_count"))
    for link in links.filter(outside | ~Q(model__theme_slug=F("dataset__theme_slug"))):
        yield f"Model {link.model_id} is on a record that dataset {link.dataset_id} does not have."
    for pk in EarthModel.objects.filter(links=None).values_list("id", flat=True):
        yield f"Model {pk} is on no record."
