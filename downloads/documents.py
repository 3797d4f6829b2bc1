"""The documents that go into a ZIP: those of each campaign from which it takes a whole dataset."""

from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath

from downloads.download import Member
from downloads.writers.record_files import safe_name
from themes.models import Document
from themes.query.selection import Selection

FOLDER = "documents"


def bundled(selections: Sequence[Selection], *, of_parts: bool = False) -> list[Document]:
    """Source files stay out, since they hold the same records again. With `of_parts`, a single
    record brings its campaign's documents."""
    found: dict[int, Document] = {}
    for selection in selections:
        counts = selection.counts.items()
        idtrs = {each.campaign_id for each, n in counts if of_parts or n == each.row_count}
        documents = Document.objects.filter(campaign__in=idtrs, is_source=False).public()
        if selection.as_of:
            documents = documents.filter(published_at__lte=selection.as_of)
        found |= {each.pk: each for each in documents.select_related("file")}
    return [found[pk] for pk in sorted(found)]


def document_members(documents: Sequence[Document]) -> Iterator[Member]:
    taken = set()
    for each in documents:
        path = PurePosixPath(
            FOLDER, f"IDTR_{each.campaign_id}", safe_name(each.name.replace("\\", "_"))
        )
        while str(path).casefold() in taken:
            path = path.with_stem(f"{path.stem}_{each.pk}")
        taken.add(str(path).casefold())
        yield Member(str(path), each.file, each.title)
