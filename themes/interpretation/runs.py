"""Which of a dataset's files a tool wrote. The models in those are computed, not delivered."""

import json
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import PurePosixPath
from typing import Any

from django.core.files.storage import default_storage

from themes.interpretation.earth import Provenance
from themes.models import StoredFile

RUN_RECORD = "provenance.json"
MAX_RECORD_BYTES = 20_000_000
COMPUTED_FOLDER = "computed_models"  # of a download


class Runs:
    """Files are known by their checksums: from this portal's jobs, and from the record of a run
    that came with them."""

    def __init__(self, dataset: Any, tool: str, registry: Any) -> None:
        self._tool, self._files = tool, registry.get_model("themes", "RecordFile").objects
        self._dataset_id = dataset.pk
        self._by_sha256: dict[str, Provenance] = {}
        if not tool:
            return
        own = set(self._files.filter(dataset_id=dataset.pk).values_list("file_id", flat=True))
        jobs = registry.get_model("jobs", "Job").objects.filter(result__tool=tool)
        for record, owner in (
            jobs.order_by("created_at").values_list("result", "owner__username").iterator(20)
        ):
            self._note(record, owner or "", own)
        sources = registry.get_model("themes", "DatasetFile").objects.filter(dataset_id=dataset.pk)
        for name, sha256 in sources.values_list("name", "file_id"):
            # Anyone may have written these files, so they may hold anything.
            with suppress(*_UNREADABLE):
                for text in _run_records(name, sha256):
                    self._note(json.loads(text), "", own)

    def of_records(self, ids: Sequence[int]) -> dict[int, dict[str, Provenance]]:
        """By record, then by the file's name."""
        found: dict[int, dict[str, Provenance]] = defaultdict(dict)
        files = self._files.filter(dataset_id=self._dataset_id, record_id__in=ids)
        for record_id, name, sha256 in files.values_list("record_id", "name", "file_id"):
            if sha256 in self._by_sha256:
                found[record_id][name] = self._by_sha256[sha256]
            elif self._tool and COMPUTED_FOLDER in PurePosixPath(name).parts:
                found[record_id][name] = Provenance(self._tool)
        return found

    def _note(self, record: Any, owner: str, wanted: set[str]) -> None:
        if record["tool"] == self._tool:
            software, parameters = str(record["software"]), dict(record["parameters"])
            run = Provenance(self._tool, software, parameters, owner, "models" in record)
            for sha256 in wanted.intersection(each["sha256"] for each in record["outputs"]):
                self._by_sha256.setdefault(sha256, run)


_UNREADABLE = (
    OSError,
    ValueError,
    KeyError,
    TypeError,
    RuntimeError,
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
)


def _run_records(name: str, sha256: str) -> Iterator[bytes]:
    path = PurePosixPath(name)
    if path.name != RUN_RECORD and path.suffix.lower() != ".zip":
        return
    with default_storage.open(StoredFile(sha256=sha256).key, "rb") as stream:
        if path.name == RUN_RECORD:
            yield stream.read(MAX_RECORD_BYTES)
            return
        with zipfile.ZipFile(stream) as packed:
            for member in packed.namelist():
                if PurePosixPath(member).name == RUN_RECORD:
                    with packed.open(member) as content:
                        yield content.read(MAX_RECORD_BYTES)
