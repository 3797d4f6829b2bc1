"""Documents for the tests of both themes of wells."""

import io

from PIL import Image

from tests.formats.logs.las.samples import las_text, saved
from themes.registry import all_themes

PDF = b"%PDF-1.4\n%%EOF\n"
IN_VALENCIA = 'X.M 712547 :\nY.M 4382286 :\nGDAT. ETRS89 :\nHZCS. "UTM 30N":'


def las(name, more="", position=IN_VALENCIA, **parts):
    return las_text(well=f"WELL. {name} : Name\n{position}\n{more}", **parts)


def scan(kind="TIFF"):
    stream = io.BytesIO()
    Image.new("L", (40, 90), 255).save(stream, kind)
    return stream.getvalue()


def folder_of(folder, files):
    for name, content in files.items():
        saved(folder, content, name)
    return folder


def native_files(slug, record, folder):
    """The content of each file that the record gives to native.zip, by name."""
    return {
        each.name: each.content
        if isinstance(each.content, bytes)
        else each.content.cached().read_bytes()
        for each in all_themes()[slug].native.write(record, folder)
    }
