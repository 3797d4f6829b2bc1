"""An S3 bucket that reads like a disk. It needs the extra `s3`."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from boto3.exceptions import Boto3Error
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError
from django.core.files import File
from storages.backends.s3 import S3Storage

BUFFER_BYTES = 1 << 16


class BucketStorage(S3Storage):
    """Failures are OSErrors, and reading a range does not fetch the whole object first."""

    def __init__(self, **options: Any) -> None:
        """By default boto3 adds checksums that several other stores reject. `verify` has ours."""
        super().__init__(**options)
        checksums = {
            name: os.environ.get(f"AWS_{name.upper()}", "when_required").lower()
            for name in ("request_checksum_calculation", "response_checksum_validation")
        }
        self.client_config: Any = self.client_config.merge(Config(**checksums))

    def _open(self, name: str, mode: str = "rb") -> File:
        with _as_os_errors():
            stored = self.bucket.Object(self._normalize_name(name))
            return File(io.BufferedReader(_ObjectReader(stored), BUFFER_BYTES), name)

    def _save(self, name: str, content: File) -> str:
        with _as_os_errors():
            return str(super()._save(name, content))

    def delete(self, name: str) -> None:
        with _as_os_errors():
            super().delete(name)

    def exists(self, name: str) -> bool:
        with _as_os_errors():
            return bool(super().exists(name))


class _ObjectReader(io.RawIOBase):
    """One request streams from the present position on. A seek starts another."""

    def __init__(self, stored: Any) -> None:
        self._body: Any = None
        self._stored, self._position = stored, 0
        self.size: int = stored.content_length

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        position = (0, self._position, self.size)[whence] + offset
        if position != self._position:
            self._hang_up()
            self._position = position
        return position

    def readinto(self, buffer: Any) -> int:
        if self._position >= self.size:
            return 0
        with _as_os_errors():
            if self._body is None:
                self._body = self._stored.get(Range=f"bytes={self._position}-")["Body"]
            chunk = self._body.read(len(buffer))
        buffer[: len(chunk)] = chunk
        self._position += len(chunk)
        return len(chunk)

    def close(self) -> None:
        self._hang_up()
        super().close()

    def _hang_up(self) -> None:
        if self._body is not None:
            self._body.close()
            self._body = None


@contextmanager
def _as_os_errors() -> Iterator[None]:
    try:
        yield
    except (Boto3Error, BotoCoreError, ClientError) as error:
        absent = isinstance(error, ClientError) and error.response["Error"]["Code"] == "404"
        kind = FileNotFoundError if absent else OSError
        raise kind(f"The S3 store cannot be used: {error}") from error
