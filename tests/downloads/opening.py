"""Downloads, made without HTTP and opened by other people's programs."""

import hashlib
import json
import subprocess
import tempfile
import zipfile
from pathlib import Path

from downloads.download import Download, Options, chunks_of
from downloads.registry import FORMATS
from themes.query.pinning import pin
from themes.registry import all_themes


def saved(folder, slug, suffix, dialect="", tables="", epsg=None, **filters):
    selection = pin(all_themes()[slug], [(name, str(each)) for name, each in filters.items()])
    with tempfile.TemporaryDirectory() as scratch:
        (member,) = FORMATS[suffix].files(
            [Download(selection, Path(scratch), Options(dialect, tables, epsg))]
        )
        (folder / member.name).write_bytes(b"".join(chunks_of(member.content)))
    return folder / member.name


def gdal(*arguments):
    done = subprocess.run(list(map(str, arguments)), capture_output=True, text=True, check=True)
    assert done.stderr == ""
    return done.stdout


def features(path, *layer):
    options = ("-f", "GeoJSON", "-lco", "COORDINATE_PRECISION=15")
    return json.loads(gdal("ogr2ogr", *options, "/vsistdout/", path, *layer))["features"]


def unzipped(path):
    """The members, once their checksums are found right."""
    with zipfile.ZipFile(path) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
        assert len(files) == len(archive.namelist())
    sums = dict(line.split("  ", 1)[::-1] for line in files.pop("SHA256SUMS").decode().splitlines())
    assert sums == {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    return files


def readme_of(path):
    return " ".join(unzipped(path)["README.txt"].decode().split())
