"""Paragraphs and tables. All text is taken as text, and never as markup."""

import unicodedata
from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.platypus import CondPageBreak, LongTable, Paragraph, Table

from processing.dossier.report.fonts import BOLD, FONT, code_of, font_for
from processing.dossier.report.right_to_left import in_visual_order
from processing.dossier.wording import with_local_decimals, without_controls

Flowable = Any

WIDTH_MM = 174
INK, MUTED, RULE, WASH = "#17242d", "#53636e", "#d9e0e4", "#f4f7f8"
BRAND, ACCENT, WARNING, WARNING_WASH = "#0e2f3e", "#0f6683", "#7a4b00", "#fff4dc"
LONGEST_CELL = 300  # characters
TALLEST_CELL_MM, PADDING_PT = 32, 4


def _style(name: str, size: float, **more: Any) -> ParagraphStyle:
    usual = {"fontName": FONT, "fontSize": size, "leading": 1.38 * size, "textColor": INK}
    return ParagraphStyle(name, **usual | {"bulletFontName": FONT, "allowWidows": 0} | more)


TITLE = _style("title", 20, fontName=BOLD, textColor=BRAND, spaceAfter=2)
SUBTITLE = _style("subtitle", 11, textColor=ACCENT, spaceAfter=8)
CHAPTER = _style("chapter", 13, fontName=BOLD, textColor=BRAND, spaceBefore=16, spaceAfter=6)
SECTION = _style("section", 10, fontName=BOLD, textColor=ACCENT, spaceBefore=12, spaceAfter=3)
BODY = _style("body", 8.8, spaceAfter=5)
ITEM = _style("item", 8.3, spaceAfter=3.5, leftIndent=11, bulletFontSize=8.3)
CAPTION = _style("caption", 7.3, textColor=MUTED, spaceAfter=4)
NOTE = _style("note", 7.8, spaceAfter=3)
CELL = _style("cell", 7.6)
NUMBER = _style("number", 7.6, alignment=TA_RIGHT)
LABEL = _style("label", 7.6, textColor=MUTED)
GROUP = _style("group", 7.6, fontName=BOLD, textColor=ACCENT)
ALERT = _style("alert", 8.3, textColor=WARNING)


def _markup(text: str, font: str) -> str:
    signs = in_visual_order(unicodedata.normalize("NFC", without_controls(text)))
    runs = groupby(signs, lambda sign: font_for(sign, font))
    return "".join(
        f'<font name="{name}">{escape("".join(signs))}</font>'
        if name
        else "".join(map(code_of, signs))
        for name, signs in runs
    )


def paragraph(text: object, style: ParagraphStyle = BODY, link: str = "") -> Flowable:
    markup = _markup(str(text), style.fontName)
    if link.startswith(("http://", "https://")):
        address = escape(link, {'"': "&quot;"})
        markup = f'<a href="{address}" color="{ACCENT}">{markup}</a>'
    return Paragraph(markup, style, bulletText="•" if style is ITEM else None)


def chapter(title: str, room_mm: float = 45) -> list[Flowable]:
    """It starts a new page where less than this room is left."""
    return [CondPageBreak(room_mm * mm), paragraph(title, CHAPTER)]


def section(title: str) -> list[Flowable]:
    return [CondPageBreak(38 * mm), paragraph(title, SECTION)]


def shortened(text: str, most: int = LONGEST_CELL) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


class Cell(NamedTuple):
    text: object
    style: ParagraphStyle = CELL
    link: str = ""

    def set(self, width_pt: float) -> Flowable:
        """Cut short if it is very tall, because a row cannot go on over a page."""
        text, most = str(self.text), LONGEST_CELL
        while True:
            whole = paragraph(shortened(text, most), self.style, self.link)
            if whole.wrap(width_pt - 2 * PADDING_PT, 0)[1] <= TALLEST_CELL_MM * mm or most < 2:
                return whole
            most = min(most, len(text)) * 3 // 4


def table(
    headings: Sequence[str],
    widths: Sequence[float],
    rows: Sequence[Sequence[Any]],
    numeric: Sequence[int] = (),
) -> Flowable:
    """`widths` are shares. A row of one cell is the title of those below it. The headings are
    repeated on every page."""
    look: list[tuple[Any, ...]] = [
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("FONTNAME", (0, 0), (-1, -1), FONT),
        ("LINEBELOW", (0, 0), (-1, -1), 0.4, RULE),
        *((f"{side}PADDING", (0, 0), (-1, -1), 2.5) for side in ("TOP", "BOTTOM")),
        *((f"{side}PADDING", (0, 0), (-1, -1), PADDING_PT) for side in ("LEFT", "RIGHT")),
    ]
    widths_pt = [WIDTH_MM * mm * each / sum(widths) for each in widths]
    styles = [NUMBER if n in numeric else CELL for n in range(len(widths))]
    cells: list[list[Any]] = []
    if headings:
        white = (
            _style("head", 7.3, fontName=BOLD, textColor="#ffffff", alignment=e.alignment)
            for e in styles
        )
        cells.append([*map(paragraph, headings, white)])
        look.append(("BACKGROUND", (0, 0), (-1, 0), BRAND))
    for row in rows:
        if len(row) == 1:
            ends = (0, len(cells)), (-1, len(cells))
            look += [("SPAN", *ends), ("BACKGROUND", *ends, WASH)]
            look.append(("NOSPLIT", ends[0], (-1, len(cells) + 1)))
            cells.append([paragraph(row[0], GROUP), *[""] * (len(widths) - 1)])
        else:
            pairs = zip(row, styles, strict=True)
            given = (e if isinstance(e, Cell) else Cell(e, style) for e, style in pairs)
            cells.append([*map(Cell.set, given, widths_pt)])
    return LongTable(cells, widths_pt, style=look, repeatRows=bool(headings), spaceAfter=6)


def alerts(texts: Sequence[str]) -> list[Flowable]:
    look = [
        ("BACKGROUND", (0, 0), (-1, -1), WARNING_WASH),
        ("LINEBEFORE", (0, 0), (0, -1), 2, "#e0a030"),
        ("FONTNAME", (0, 0), (-1, -1), FONT),
    ]
    rows = [[paragraph(with_local_decimals(each), ALERT)] for each in texts]
    return [Table(rows, [WIDTH_MM * mm], style=look, spaceAfter=6, splitInRow=1)] if rows else []
