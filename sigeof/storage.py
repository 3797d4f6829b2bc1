"""Where stored files live: in the home, or in an S3 bucket that several machines share."""

import os
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from django.core.exceptions import ImproperlyConfigured
from django.core.files import File
from django.core.files.storage import FileSystemStorage

PARTIAL = "partial"  # the folder of files that are being written


def from_environment() -> dict[str, Any]:
    bucket = os.environ.get("SIGEOF_S3_BUCKET")
    if not bucket:
        return {"BACKEND": "sigeof.storage.DurableStorage"}
    if not find_spec("storages"):
        raise ImproperlyConfigured("SIGEOF_S3_BUCKET needs the extra: pip install 'sigeof[s3]'.")
    options = {
        "bucket_name": bucket,
        "location": os.environ.get("SIGEOF_S3_PREFIX", "").strip("/"),
        "endpoint_url": os.environ.get("SIGEOF_S3_ENDPOINT") or None,
    }
    return {"BACKEND": "sigeof.s3.BucketStorage", "OPTIONS": options}


class DurableStorage(FileSystemStorage):
    """A file gets its name only once it is whole and on the disk, so a power cut halves none."""

    def get_available_name(self, name: str, max_length: int | None = None) -> str:
        """Saving replaces, as in a bucket."""
        return name

    def _save(self, name: str, content: File) -> str:
        root, target = Path(self.location), Path(self.path(name))
        for folder in (root / PARTIAL, target.parent):
            folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=root / PARTIAL) as aside:
            draft = Path(aside) / "file"
            with draft.open("wb") as stream:
                stream.writelines(content.chunks())
            flush_to_disk(draft)
            draft.replace(target)
        for folder in target.relative_to(root).parents:
            flush_to_disk(root / folder)
        return name


def flush_to_disk(path: Path) -> None:
    """Of a file or a folder."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
