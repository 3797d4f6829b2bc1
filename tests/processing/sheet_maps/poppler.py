"""A PDF's layers as a viewer shows them: Poppler's GLib binding, in the system's own Python."""

import json
import subprocess
from functools import cache

import numpy as np
import pytest
from PIL import Image

SYSTEM_PYTHON = "/usr/bin/python3"
IMPORTS = """
import json, sys, cairo, gi
gi.require_version("Poppler", "0.18")
gi.require_foreign("cairo")
from gi.repository import Poppler
"""
VIEWER = """
def walk(entries, above):
    while True:
        path = above + entries.get_layer().get_title()
        yield path, entries.get_layer()
        if child := entries.get_child():
            yield from walk(child, path + " > ")
        if not entries.next():
            return

uri, views, dots = json.load(sys.stdin)
listed = []
for n, clicks in enumerate(views):
    document = Poppler.Document.new_from_file(uri)
    layers = dict(walk(Poppler.LayersIter.new(document), ""))
    for name in clicks:
        layers[name].hide() if layers[name].is_visible() else layers[name].show()
    listed.append({name: each.is_visible() for name, each in layers.items()})
    page = document.get_page(0)
    surface = cairo.ImageSurface(cairo.FORMAT_RGB24, *(int(e * dots) for e in page.get_size()))
    context = cairo.Context(surface)
    context.set_source_rgb(1, 1, 1)
    context.paint()
    context.scale(dots, dots)
    page.render(context)
    surface.write_to_png(f"view{n}.png")
    open(f"view{n}.txt", "w", encoding="utf-8").write(page.get_text())
json.dump(listed, sys.stdout)
"""
DOTS_PER_PT = 0.5


@cache
def _is_installed():
    try:
        return not subprocess.run([SYSTEM_PYTHON, "-I", "-c", IMPORTS], check=False).returncode
    except OSError:
        return False


def views(pdf, *clicks):
    """For each list of layers clicked on after opening: which are on, and the picture.

    The text that shows is left beside the PDF, in view0.txt and so on.
    """
    if not _is_installed():
        pytest.skip("needs Debian's gir1.2-poppler-0.18 and python3-gi-cairo")
    done = subprocess.run(
        [SYSTEM_PYTHON, "-I", "-c", IMPORTS + VIEWER],
        input=json.dumps([pdf.as_uri(), clicks, DOTS_PER_PT]),
        capture_output=True,
        text=True,
        cwd=pdf.parent,
        check=False,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return [
        (layers, np.asarray(Image.open(pdf.parent / f"view{n}.png"), int))
        for n, layers in enumerate(json.loads(done.stdout))
    ]


def changed(first, second):
    """The rows and columns in which two pictures differ."""
    return np.nonzero(np.abs(first - second).max(axis=2) > 8)
