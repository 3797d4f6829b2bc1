"""A PDF page whose layers can be switched: ISO 32000-1, 8.11, optional content."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from pypdf import PdfReader, PdfWriter
from pypdf.generic import (
    ArrayObject,
    DecodedStreamObject,
    DictionaryObject,
    NameObject,
    PdfObject,
    StreamObject,
    TextStringObject,
)

from processing.run import as_plot_text
from processing.tools.sheet_map.sheet import Pixels

M_PER_MM = 50
MM_PER_IN = 25.4
LEFT_MM, RIGHT_MM, TOP_MM, BOTTOM_MM = 32, 90, 48, 80
FRAME_PAD_M = 500
RASTER_DPI = 120


@dataclass(eq=False)
class Switch:
    """An entry in the viewer's list of layers. Turning it off also hides those under it."""

    name: str
    is_on: bool = True
    parent: "Switch | None" = None
    children: list["Switch"] = field(default_factory=list)

    def add(self, name: str) -> "Switch":
        self.children.append(Switch(name, parent=self))
        return self.children[-1]

    def with_parents(self) -> list["Switch"]:
        return [*(self.parent.with_parents() if self.parent else ()), self]


class Page:
    """Places are in millimetres from the lower left corner.

    Matplotlib knows no layers. So each is drawn as a page of its own, and `save` stacks them.
    """

    def __init__(self, pixels: Pixels) -> None:
        self._limits = pixels.extent + FRAME_PAD_M * np.array([-1, 1, -1, 1])
        west, east, south, north = self._limits
        self.map_mm = ((east - west) / M_PER_MM, (north - south) / M_PER_MM)
        self.width_mm = LEFT_MM + self.map_mm[0] + RIGHT_MM
        self.height_mm = BOTTOM_MM + self.map_mm[1] + TOP_MM
        self.figure = Figure(figsize=(self.width_mm / MM_PER_IN, self.height_mm / MM_PER_IN))
        self._drawn = io.BytesIO()
        self._pages = PdfPages(self._drawn)
        self._switches: list[Switch | None] = []

    @contextmanager
    def layer(self, switch: Switch | None) -> Iterator[Axes]:
        """Gives the map's bare axes. It covers earlier layers; without a switch it always shows."""
        axes = self.axes(LEFT_MM, BOTTOM_MM, *self.map_mm)
        axes.set(xlim=self._limits[:2], ylim=self._limits[2:], autoscale_on=False)
        axes.set_axis_off()
        yield axes
        self._pages.savefig(self.figure, dpi=RASTER_DPI, transparent=True)
        self._switches.append(switch)
        self.figure.clear()

    def axes(self, left: float, bottom: float, width: float, height: float) -> Axes:
        across, up = self.width_mm, self.height_mm
        return self.figure.add_axes((left / across, bottom / up, width / across, height / up))

    def text(self, left: float, bottom: float, text: str, **style: Any) -> None:
        self.figure.text(left / self.width_mm, bottom / self.height_mm, as_plot_text(text), **style)

    def save(
        self, path: Path, title: str, listed: Sequence[Switch], exclusive: Sequence[Switch]
    ) -> None:
        """Turning on one of the `exclusive` switches turns the others off."""
        self._pages.close()
        layers, writer = PdfReader(self._drawn).pages, PdfWriter()
        switches = dict.fromkeys(e for s in self._switches if s for e in s.with_parents())
        names = {each: f"/Switch{n}" for n, each in enumerate(switches)}
        groups = {
            each: _add(writer, _as_pdf({"/Type": "/OCG", "/Name": TextStringObject(each.name)}))
            for each in switches
        }
        # Forms, which a viewer skips whole. Poppler garbles glyphs that it has run through unseen.
        forms = {f"/Layer{n}": _add_form(writer, each) for n, each in enumerate(layers)}
        steps = []
        for form, switch in zip(forms, self._switches, strict=True):
            marks = [f"/OC {names[each]} BDC" for each in (switch.with_parents() if switch else ())]
            steps += [*marks, f"{form} Do", *["EMC"] * len(marks)]
        resources = {"/XObject": forms, "/Properties": {names[e]: groups[e] for e in switches}}
        contents = _add(writer, _stream("\n".join(steps).encode()))
        page = writer.add_blank_page(layers[0].mediabox.width, layers[0].mediabox.height)
        page.update(_as_pdf({"/Contents": contents, "/Resources": resources}))

        view = {
            "/Name": TextStringObject(title),
            "/Order": _outline(listed, groups),
            "/OFF": [groups[each] for each in switches if not each.is_on],
            "/RBGroups": [[groups[each] for each in exclusive]] if len(exclusive) > 1 else [],
        }
        properties = {"/OCGs": list(groups.values()), "/D": view}
        writer.root_object.update(_as_pdf({"/OCProperties": properties, "/PageMode": "/UseOC"}))
        writer.pdf_header = "%PDF-1.5"
        writer.add_metadata({"/Title": title, "/Creator": "sigeof"})
        writer.write(path)


def _add(writer: PdfWriter, content: PdfObject) -> PdfObject:
    """Gives the reference to it. pypdf has no public way to add an object."""
    return writer._add_object(content)


def _stream(data: bytes) -> StreamObject:
    stream = DecodedStreamObject()
    stream.set_data(data)
    return stream.flate_encode()


def _add_form(writer: PdfWriter, page: Any) -> PdfObject:
    """Matplotlib's pages share their fonts and images, which are copied once."""
    form = _stream(page["/Contents"].get_data())
    resources = page.raw_get("/Resources").clone(writer)
    form.update(_as_pdf({"/Subtype": "/Form", "/BBox": page.mediabox, "/Resources": resources}))
    return _add(writer, form)


def _outline(switches: Sequence[Switch], groups: dict[Switch, PdfObject]) -> list[Any]:
    """A list after an entry holds the entries under it."""
    entries: list[Any] = []
    for each in switches:
        entries.append(groups[each])
        if each.children:
            entries.append(_outline(each.children, groups))
    return entries


def _as_pdf(value: Any) -> Any:
    if isinstance(value, PdfObject):
        return value
    if isinstance(value, dict):
        return DictionaryObject({NameObject(key): _as_pdf(each) for key, each in value.items()})
    return ArrayObject(map(_as_pdf, value)) if isinstance(value, list) else NameObject(value)
