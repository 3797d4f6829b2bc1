import hashlib
import uuid
from pathlib import Path
from typing import IO

from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.db import models, transaction

from themes import locks


def sha256_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


class StoredFile(models.Model):
    """Bytes kept under their SHA-256. The row is written last, so it vouches for a whole file."""

    sha256 = models.CharField(max_length=64, primary_key=True)
    size_bytes = models.PositiveBigIntegerField()
    stored_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.sha256

    @classmethod
    def of(cls, path: Path) -> "StoredFile":
        """The checksum and size of a file that is not stored yet."""
        return cls(sha256=sha256_of(path), size_bytes=path.stat().st_size)

    @classmethod
    def keep(cls, path: Path, *, dry_run: bool = False) -> "StoredFile":
        return cls.of(path) if dry_run else cls.of(path).kept_from(path)

    def kept_from(self, path: Path) -> "StoredFile":
        with transaction.atomic():
            locks.hold(f"file {self.sha256}")
            known = StoredFile.objects.filter(pk=self.sha256).first()
            if known and default_storage.exists(known.key):
                return known
            default_storage.delete(self.key)  # what an interrupted write may have left
            with path.open("rb") as stream:
                default_storage.save(self.key, File(stream))
            return known or StoredFile.objects.create(pk=self.sha256, size_bytes=self.size_bytes)

    @property
    def key(self) -> str:
        return f"sha256/{self.sha256[:2]}/{self.sha256}"

    def open(self) -> IO[bytes]:
        return default_storage.open(self.key, "rb")

    def copy_to(self, path: Path) -> None:
        """Write the bytes to a local file, checking them on the way."""
        digest = hashlib.sha256()
        with self.open() as stored, path.open("wb") as copy:
            while chunk := stored.read(1 << 20):
                digest.update(chunk)
                copy.write(chunk)
        if digest.hexdigest() != self.sha256:
            path.unlink()
            raise OSError(f"The stored file {self.key} does not match its checksum.")

    def cached(self, name: str = "content") -> Path:
        """A checked copy on this machine, for readers that need a path. Do not write to it."""
        path: Path = settings.SIGEOF_CACHE_DIR / "files" / self.sha256 / name
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            partial = path.with_name(f".{uuid.uuid4()}")
            self.copy_to(partial)
            partial.replace(path)
        return path
