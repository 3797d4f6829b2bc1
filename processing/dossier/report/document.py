"""The report's pages: their order, their heads and their numbers."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib as mpl
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from reportlab import rl_config
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Frame, PageTemplate

from processing.dossier.contents import Dossier
from processing.dossier.memory import give_back_memory
from processing.dossier.report import chapters
from processing.dossier.report.figures import LOOK, placer
from processing.dossier.report.fonts import FONT, load_fonts
from processing.dossier.report.nearest import nearest_chapter
from processing.dossier.report.summary import dossier_title, place_of
from processing.dossier.report.typesetting import (
    CHAPTER,
    LABEL,
    MUTED,
    RULE,
    SECTION,
    WIDTH_MM,
    Flowable,
    paragraph,
    shortened,
)
from themes.site import current_site

LEFT_PT, RIGHT_PT = (A4[0] - WIDTH_MM * mm) / 2, (A4[0] + WIDTH_MM * mm) / 2
TOP_PT, BOTTOM_PT, FOOT_PT = A4[1] - 22 * mm, 20 * mm, 11.5 * mm
NEAREST_SHARE = 0.7  # of the work

rl_config.useA85 = 0  # it would encode every picture again, in Python


def write_report(dossier: Dossier, path: Path, advance: Callable[[float], None]) -> None:
    """Its figures are left beside it."""
    load_fonts()
    place = placer(path.parent)
    story: list[Flowable] = []
    parts = (
        chapters.opening(dossier, place),
        chapters.measured(dossier),
        chapters.grids(dossier, place),
        chapters.gaps(dossier),
        nearest_chapter(dossier, place, lambda share: advance(share * NEAREST_SHARE)),
        chapters.warnings(dossier),
        chapters.files(dossier),
        chapters.credits(dossier),
    )
    with mpl.rc_context(LOOK):
        for part in parts:
            story += part
            advance((1 - NEAREST_SHARE) / len(parts))
    give_back_memory()
    _Report(path, place_of(dossier.area) if dossier.area else "").build(story, canvasmaker=_Canvas)


class _Report(BaseDocTemplate):
    def __init__(self, path: Path, place: str) -> None:
        site = current_site()
        self._maker = f"{site.name} · {site.publisher.name}" if site.publisher else site.name
        self._name = " · ".join(filter(None, [dossier_title(), place]))
        body = Frame(LEFT_PT, BOTTOM_PT, WIDTH_MM * mm, TOP_PT - BOTTOM_PT, 0, 0, 0, 0)
        super().__init__(
            str(path),
            pagesize=A4,
            pageTemplates=[PageTemplate(frames=body, onPage=self._draw_margins)],
            title=self._name,
            author=self._maker,
            creator=site.name,
            subject=place,
            lang=get_language(),
            initialFontName=FONT,
        )

    def _draw_margins(self, canvas: Canvas, _report: Any) -> None:
        canvas.saveState()
        canvas.setStrokeColor(RULE)
        for text, rule_pt, text_pt in (
            (self._maker, TOP_PT + 5 * mm, TOP_PT + 6.2 * mm),
            (self._name, FOOT_PT + 4 * mm, FOOT_PT - 1 * mm),
        ):
            line = paragraph(shortened(text, 90), LABEL)
            line.wrap(WIDTH_MM * mm, 0)
            line.drawOn(canvas, LEFT_PT, text_pt)
            canvas.line(LEFT_PT, rule_pt, RIGHT_PT, rule_pt)
        _write_right(canvas, TOP_PT + 7.2 * mm, date_format(timezone.localdate()))
        canvas.doForm(f"number{self.page}")
        canvas.restoreState()

    def afterFlowable(self, flowable: Flowable) -> None:  # noqa: N802
        """Headings make the viewer's table of contents."""
        if (style := getattr(flowable, "style", None)) in (CHAPTER, SECTION):
            self.canv.bookmarkHorizontalAbsolute(
                key := f"h{self.seq.next('heading')}", self.frame._y + 40
            )
            self.canv.addOutlineEntry(flowable.getPlainText(), key, int(style is SECTION), True)


class _Canvas(Canvas):
    def save(self) -> None:
        """Only now is the number of pages known."""
        count = self.getPageNumber() - 1
        for page in range(1, count + 1):
            self.beginForm(f"number{page}")
            _write_right(self, FOOT_PT, _("Page {page} of {count}").format(page=page, count=count))
            self.endForm()
        super().save()


def _write_right(canvas: Canvas, height_pt: float, text: str) -> None:
    canvas.setFont(FONT, LABEL.fontSize)
    canvas.setFillColor(MUTED)
    canvas.drawRightString(RIGHT_PT, height_pt, text)
