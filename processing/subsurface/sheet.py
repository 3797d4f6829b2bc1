"""A drawing as a list of shapes, so that one layout gives both SVG and PDF.

Lengths are in pixels, from the top left. The SVG has no style attribute, which a page's
Content-Security-Policy would refuse.
"""

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from html import escape
from itertools import groupby
from typing import Any, Literal, NamedTuple

INK, MUTED, FAINT, PAPER = "#17242d", "#53636e", "#d9e0e4", "#ffffff"
TEXT_PX = 10.5
POINTS_PER_INCH = 72
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")

Points = Sequence[tuple[float, float]]


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float
    fill: str = "none"
    stroke: str = "none"

    @property
    def corners(self) -> Points:
        left, top, right, bottom = self[:4]
        return [(left, top), (right, top), (right, bottom), (left, bottom)]


class Line(NamedTuple):
    points: Points
    colour: str = INK
    width: float = 1
    is_dashed: bool = False


class Text(NamedTuple):
    x: float
    y: float  # of the baseline
    text: str
    anchor: Literal["start", "middle", "end"] = "start"
    colour: str = INK
    size: float = TEXT_PX
    angle_deg: float = 0  # anticlockwise

    @property
    def width(self) -> float:
        """Roughly."""
        return 0.56 * self.size * len(self.text)


Shape = Box | Line | Text


@dataclass
class Group:
    """Shapes that stand for one record, and link to it."""

    url: str = ""
    key: str = ""
    title: str = ""
    shapes: list[Shape] = field(default_factory=list)


@dataclass
class Sheet:
    title: str
    width: float
    height: float
    groups: list[Group]

    def svg(self) -> str:
        size = f'width="{self.width:.0f}" height="{self.height:.0f}"'
        parts = [
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} '
            f'viewBox="0 0 {self.width:.0f} {self.height:.0f}" role="group" '
            f'aria-label="{_xml(self.title)}" font-family="Helvetica, Arial, sans-serif">',
            f'<rect {size} fill="{PAPER}"/>',
        ]
        for each in self.groups:
            shapes = "".join(map(_element, each.shapes))
            link = f'<a href="{_xml(each.url)}" data-record="{_xml(each.key)}">'
            title = f"<title>{_xml(each.title)}</title>"
            parts.append(f"{link}{title}{shapes}</a>" if each.url else shapes)
        return "\n".join([*parts, "</svg>"])

    def pdf(self) -> bytes:
        """A pixel is a point."""
        from matplotlib.figure import Figure

        figure = Figure(figsize=(self.width / POINTS_PER_INCH, self.height / POINTS_PER_INCH))
        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, self.width), ylim=(self.height, 0))
        axes.set_axis_off()
        for group in self.groups:
            for artist in _artists(axes, group):
                artist.set_zorder(1)
        content = io.BytesIO()
        figure.savefig(content, format="pdf", metadata={"Title": self.title, "CreationDate": None})
        return content.getvalue()


def _xml(text: str) -> str:
    return escape(_NOT_XML.sub("", text))


def _element(shape: Shape) -> str:
    if isinstance(shape, Box):
        left, top, right, bottom, fill, stroke = shape
        edge = 'shape-rendering="crispEdges"'
        edge += "" if stroke == "none" else f' stroke="{stroke}" stroke-width="0.6"'
        path = f"M{left:.1f} {top:.1f}H{right:.1f}V{bottom:.1f}H{left:.1f}z"
        return f'<path d="{path}" fill="{fill}" {edge}/>'
    if isinstance(shape, Line):
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in shape.points)
        pen = f'stroke="{shape.colour}" stroke-width="{shape.width}"'
        pen += ' stroke-dasharray="4 3"' * shape.is_dashed
        return f'<polyline points="{points}" fill="none" {pen}/>'
    place = f"translate({shape.x:.1f} {shape.y:.1f}) rotate({-shape.angle_deg})"
    font = f'text-anchor="{shape.anchor}" font-size="{shape.size}" fill="{shape.colour}"'
    return f'<text transform="{place}" {font}>{_xml(shape.text)}</text>'


def _artists(axes: Any, group: Group) -> Iterator[Any]:
    from matplotlib.collections import PolyCollection

    run: Any
    for kind, run in groupby(group.shapes, type):
        shapes = list(run)
        if kind is Box:  # an edge of its own colour hides the seams between cells
            edges = [each.fill if each.stroke == "none" else each.stroke for each in shapes]
            boxes = PolyCollection([each.corners for each in shapes], linewidths=0.4)
            boxes.set(facecolor=[each.fill for each in shapes], edgecolor=edges)
            yield axes.add_collection(boxes, autolim=False)
        elif kind is Line:
            for each in shapes:
                pen = {"c": each.colour, "lw": each.width, "ls": "--" if each.is_dashed else "-"}
                yield from axes.plot(*zip(*each.points, strict=True), **pen)
        else:
            yield from (_text(axes, each, group.url) for each in shapes)


def _text(axes: Any, text: Text, url: str) -> Any:
    return axes.text(
        text.x,
        text.y,
        _NOT_XML.sub("", text.text),
        ha={"start": "left", "middle": "center", "end": "right"}[text.anchor],
        color=text.colour,
        size=0.92 * text.size,  # matplotlib's font is wider
        rotation=text.angle_deg,
        rotation_mode="anchor",
        parse_math=False,
        url=url or None,
    )
