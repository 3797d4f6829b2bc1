"""The tables of the site's file. Each refusal names the key and the remedy."""

import difflib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from django.core.exceptions import ImproperlyConfigured

WEB_ADDRESS = r"https?://[^\s/?#@]+([/?#]\S*)?"


@dataclass(frozen=True)
class Entries:
    values: Mapping[str, Any]
    path: Path
    digest: Any  # of everything read so far
    prefix: str = ""

    def fault(self, key: str, message: str) -> ImproperlyConfigured:
        return ImproperlyConfigured(f"SIGEOF_SITE ({self.path}): {self.prefix}{key} {message}")

    def wrong(self, key: str, remedy: str) -> ImproperlyConfigured:
        state = repr(self.values[key])[:80] if key in self.values else "missing"
        return self.fault(key, f"is {state}. {remedy}")

    def allow(self, *keys: str) -> "Entries":
        for key in self.values:
            if key not in keys:
                close = difflib.get_close_matches(key, keys, 1, 0.75)
                remedy = f"Write {close[0]}." if close else f"The keys here are: {', '.join(keys)}."
                raise self.fault(key, f"is not a known key. {remedy}")
        return self

    def table(self, key: str) -> "Entries":
        """Empty if the file has none."""
        if not isinstance(values := self.values.get(key, {}), dict):
            raise self.wrong(key, f"Write it as a table, under [{self.prefix}{key}].")
        return Entries(values, self.path, self.digest, f"{self.prefix}{key}.")

    def text(
        self,
        key: str,
        remedy: str = "Write one line of text, in quotes.",
        pattern: str = r"[^\x00-\x1f]+",
        *,
        required: bool = False,
    ) -> str:
        if key not in self.values and not required:
            return ""
        value = self.values.get(key)
        if not isinstance(value, str) or not re.fullmatch(pattern, value.strip()):
            raise self.wrong(key, remedy)
        return value.strip()

    def url(self, key: str) -> str:
        return self.text(key, "Write an address that starts with https://.", WEB_ADDRESS)

    def file(self, key: str, *suffixes: str) -> tuple[str, bytes]:
        """The suffix and the content."""
        remedy = f"Name a file that ends in {' or '.join(suffixes)}."
        path = self.path.parent / self.text(key, remedy, required=True)
        if path.suffix.lower() not in suffixes:
            raise self.wrong(key, remedy)
        try:
            content = path.read_bytes()
        except OSError as error:
            remedy = f"{path}: {error.strerror}. Give its path from the folder of the site's file."
            raise self.wrong(key, remedy) from None
        self.digest.update(content)
        return path.suffix.lower(), content

    def text_file(self, key: str, *suffixes: str) -> tuple[str, str]:
        suffix, content = self.file(key, *suffixes)
        try:
            return suffix, content.decode("utf-8-sig")
        except UnicodeDecodeError:
            raise self.wrong(key, "Save that file as UTF-8.") from None
