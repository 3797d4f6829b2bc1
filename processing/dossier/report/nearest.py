"""The chapter on the nearest wells, soundings and profiles: their distances, plots and models."""

import logging
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _
from reportlab.platypus import KeepTogether

from processing.dossier.contents import Dossier
from processing.dossier.neighbours import LISTED, PLOTTED, REACH_M, Neighbour
from processing.dossier.report.figures import Placer
from processing.dossier.report.plots import DRAWERS
from processing.dossier.report.summary import position, way_to
from processing.dossier.report.typesetting import (
    CAPTION,
    LABEL,
    NOTE,
    SECTION,
    Cell,
    Flowable,
    alerts,
    chapter,
    paragraph,
    shortened,
    table,
)
from processing.dossier.wording import distance, number, significant, with_unit
from themes.interpretation.presenting import drawn_by_default, figures_of
from themes.interpretation.query import models_on
from themes.models import RecordModel
from themes.records.presentation import plots_and_warnings
from themes.site import current_site

logger = logging.getLogger(__name__)

MOST_PLOTS = 2  # of a record, or else one of its readings and one of each kind of model
MOST_LAYERS = 10  # a smooth model is shown only as a curve


def nearest_chapter(
    dossier: Dossier, place: Placer, advance: Callable[[float], None]
) -> Iterator[Flowable]:
    if not dossier.nearest:
        return
    yield from chapter(_("Nearest wells, soundings and profiles"), 60)
    text = _(
        "Distances count from the centre. For each theme the {listed} nearest records are listed, "
        "and the {plotted} nearest are plotted."
    )
    said = [text.format(listed=LISTED, plotted=PLOTTED)]
    if has_outside := any(e.outside_m is not None for some in dossier.nearest for e in some):
        text = _(
            "Records up to {reach} outside the area are added where they rank among these. They "
            "are not in the dossier's files."
        )
        said.append(text.format(reach=f"{number(REACH_M / 1000)} km"))
    yield paragraph(" ".join(said))
    rows: list[list[object]] = []
    shown = slice(None if has_outside else -1)
    for some in dossier.nearest:
        rows += [
            [some[0].record.dataset.theme.title],
            *(_row(dossier, each)[shown] for each in some),
        ]
    headings = [_("Name"), "ID", _("Campaign"), _("Year"), _("Distance"), _("Outside by")]
    yield table(headings[shown], [30, 15, 74, 12, 23, 20][shown], rows, numeric=(1, 3, 4, 5))
    plotted = [each for some in dossier.nearest for each in some[:PLOTTED]]
    for each in plotted:
        yield from _record(each, place)
        advance(1 / len(plotted))


def _row(dossier: Dossier, neighbour: Neighbour) -> list[object]:
    record, campaign = neighbour.record, neighbour.record.campaign
    page = reverse("record", args=[record.dataset.theme_slug, record.row.pk])
    name = Cell(neighbour.name, link=(current_site().address or dossier.origin) + page)
    outside = "" if neighbour.outside_m is None else distance(neighbour.outside_m)
    return [name, record.row.pk, campaign.label, campaign.year or "", way_to(neighbour), outside]


def _record(neighbour: Neighbour, place: Placer) -> Iterator[Flowable]:
    record = neighbour.record
    models = drawn_by_default(models_on(record))
    plots, warnings = plots_and_warnings(record, models)
    warnings = [each for each in warnings if each not in record.dataset.warnings]
    name, figures = shortened(neighbour.name, 80), []
    for plot in _chosen(plots, models):
        try:
            figure, note = DRAWERS[plot["kind"]](plot["spec"], record)
            figures.append([place(figure), paragraph(f"{name}: {plot['title']}. {note}", CAPTION)])
        except Exception:  # the rest of the dossier matters more
            logger.exception("A plot of record %s cannot be printed.", record.row.pk)
            warnings.append(_("The measurements of this record could not be plotted."))
    whereabouts = [_("{way} of the centre").format(way=way_to(neighbour))]
    if neighbour.outside_m is not None:
        whereabouts.append(
            _("{distance} outside the area").format(distance=distance(neighbour.outside_m))
        )
    blocks = [
        [
            paragraph(f"{name} · {record.dataset.theme.title}", SECTION),
            paragraph(" · ".join([*whereabouts, position(*neighbour.place)]), CAPTION),
            *alerts(list(dict.fromkeys(warnings))),
            *(figures[0] if figures else []),
        ],
        *figures[1:],
    ]
    for each in models:
        blocks[-1] += _model(each)
    if more := len(plots) - len(figures):
        text = _("Further plots and files are on the record's page: {count}.")
        blocks[-1].append(paragraph(text.format(count=number(more)), CAPTION))
    elif not plots:
        blocks[-1].append(paragraph(_("The record has nothing to plot."), CAPTION))
    yield from map(KeepTogether, blocks)


def _chosen(plots: list[dict[str, Any]], models: list[RecordModel]) -> list[dict[str, Any]]:
    printable = [each for each in plots if each["kind"] in DRAWERS]
    kinds = {each.model.kind_label for each in models}
    firsts: dict[str, dict[str, Any]] = {}
    for each in printable:
        ending = each["title"].rpartition(" · ")[2]
        firsts.setdefault(ending if ending in kinds else "", each)
    return [*firsts.values()] if len(firsts) > 1 else printable[:MOST_PLOTS]


def _model(link: RecordModel) -> Sequence[Flowable]:
    model, earth = link.model, link.model.earth
    quantity = _(earth.quantity).capitalize()
    said = paragraph(
        " ".join([f"{model.kind_label}: {_(earth.quantity)}.", *figures_of(model)]), NOTE
    )
    if not earth.is_layered or len(earth.values) > MOST_LAYERS:
        return [said]
    values = [
        f"({significant(value, 3)})" if is_resolved == 0 else significant(value, 3)
        for value, is_resolved in zip(earth.values, earth.resolved, strict=True)
    ]
    rows = [
        [
            Cell(with_unit(_("Depth to the top"), "m"), LABEL),
            *(significant(e, 3) for e in earth.depth_m),
        ],
        [Cell(with_unit(quantity, earth.unit), LABEL), *values],
    ]
    blanks = [""] * (MOST_LAYERS - len(values))
    columns = range(1, MOST_LAYERS + 1)
    found = [said, table([], [3.4, *[1] * MOST_LAYERS], [e + blanks for e in rows], columns)]
    if (earth.resolved == 0).any():
        found.append(
            paragraph(_("Values in brackets lie below the depth of investigation."), CAPTION)
        )
    return found
