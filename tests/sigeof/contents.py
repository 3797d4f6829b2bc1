"""What an archive gives out, in a form that two archives can be compared by."""

import hashlib
import io
import zipfile

from django.test import Client

from themes.registry import all_themes

DATED = ("README.txt", "SHA256SUMS")


def fetch(address):
    response = Client(HTTP_HOST="localhost").get(address)
    assert response.status_code == 200
    return response.getvalue()


def answer(address):
    return fetch(address).decode().splitlines()


def download(slug, suffix):
    return fetch(f"/api/v1/themes/{slug}/download.{suffix}")


def downloads(slug):
    """The table as text, and the checksum of each native and original file."""
    found = {"csv": download(slug, "csv").decode().splitlines()}
    for suffix in sorted({"native.zip", "original.zip"}.intersection(all_themes()[slug].formats)):
        with zipfile.ZipFile(io.BytesIO(download(slug, suffix))) as packed:
            names = [name for name in packed.namelist() if name not in DATED]
            found[suffix] = {name: hashlib.sha256(packed.read(name)).hexdigest() for name in names}
    return found
