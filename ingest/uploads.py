"""Files that come through the web: kept in the archive's storage, so any worker can read them."""

import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, TypedDict

from django import forms
from django.conf import settings
from django.core.files.uploadedfile import UploadedFile

from formats.source import Source
from themes.models import StoredFile


class Upload(TypedDict):
    name: str
    sha256: str


def keep_uploads(files: Iterable[UploadedFile]) -> list[Upload]:
    kept = []
    for file in files:
        with tempfile.NamedTemporaryFile(dir=settings.SIGEOF_WORK_DIR) as copy:
            copy.writelines(file.chunks())
            copy.flush()
            name = (file.name or "upload").replace("\0", "")
            kept.append(Upload(name=name, sha256=StoredFile.keep(Path(copy.name)).sha256))
    return kept


@contextmanager
def local_copies(uploads: Sequence[Upload]) -> Iterator[list[Source]]:
    """The files on this machine, under generated paths, each among the others."""
    with tempfile.TemporaryDirectory(dir=settings.SIGEOF_WORK_DIR) as folder:
        sources = []
        for index, upload in enumerate(uploads):
            sources.append(Source(Path(folder) / str(index), upload["name"]))
            StoredFile.objects.get(pk=upload["sha256"]).copy_to(sources[-1].path)
        neighbours = tuple(sources)
        yield [replace(each, neighbours=neighbours) for each in sources]


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    """Any number of files. An empty one is left for the reader to name."""

    widget = _FilesInput

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(allow_empty_file=True, **kwargs)

    def clean(self, data: Any, initial: Any = None) -> list[UploadedFile]:
        one = super().clean
        return list(filter(None, map(one, data or [None])))
