"""The report's chapters, but for that on the nearest records."""

from collections import Counter
from collections.abc import Iterator, Sequence

from django.db.models import Avg, Count, Max, Min, Q
from django.utils.translation import gettext as _
from reportlab.platypus import KeepTogether

from downloads.citation import citation_of, credit_of
from processing.dossier.contents import Dossier
from processing.dossier.report.figures import Placer
from processing.dossier.report.maps import grid_map, location_map
from processing.dossier.report.summary import dossier_title, facts, place_of, summary
from processing.dossier.report.typesetting import (
    CAPTION,
    CHAPTER,
    ITEM,
    LABEL,
    SECTION,
    SUBTITLE,
    TITLE,
    Cell,
    Flowable,
    alerts,
    chapter,
    paragraph,
    section,
    shortened,
    table,
)
from processing.dossier.wording import (
    compass,
    distance,
    heading_of,
    listed,
    number,
    significant,
    with_local_decimals,
)
from themes.interpretation.query import models_of
from themes.models import Campaign, Dataset
from themes.query.selection import Selection
from themes.site import current_site

LONGEST_LINK = 2000  # characters; an outline can make a much longer one


def opening(dossier: Dossier, place: Placer) -> Iterator[Flowable]:
    yield paragraph(dossier_title(), TITLE)
    if dossier.area:
        yield paragraph(place_of(dossier.area), SUBTITLE)
    yield paragraph(" ".join(summary(dossier)))
    left_out = _("Something is left out of this dossier. See its warnings.")
    yield from alerts(
        [
            *_of_datasets([d for each in dossier.held for d in each.counts]),
            *[left_out] * bool(dossier.omissions),
        ]
    )
    if dossier.area:
        figure, caption = location_map(dossier, dossier.area)
        yield KeepTogether([place(figure), paragraph(caption, CAPTION)])
    yield table([], [1, 2.8], [[Cell(name, LABEL), text] for name, text in facts(dossier)])


def measured(dossier: Dossier) -> Iterator[Flowable]:
    if not dossier.held:
        return
    yield from chapter(_("What was measured, by whom and when"), 42)
    rows: list[list[object]] = []
    for selection in dossier.held:
        counts: Counter[Campaign] = Counter()
        for dataset, count in selection.counts.items():
            counts[dataset.campaign] += count
        rows.append([selection.theme.title])
        for each in sorted(counts, key=lambda each: (each.year or 9999, each.idtr)):
            rows.append([each.idtr, each.name, _makers(each), _dates(each), number(counts[each])])
    headings = ["IDTR", _("Campaign"), _("By whom"), _("When"), _("Records")]
    yield table(headings, [17, 66, 51, 22, 18], rows, numeric=(4,))
    if ranges := [row for each in dossier.held for row in _ranges(each)]:
        yield from section(_("Range of the values"))
        headings = [_("Field"), _("Quantity"), _("Values"), _("Minimum"), _("Mean"), _("Maximum")]
        yield table(headings, [22, 72, 18, 20, 20, 20], ranges, numeric=(2, 3, 4, 5))


def _makers(campaign: Campaign) -> str:
    makers = [*(each["name"] for each in campaign.creators), campaign.contractor]
    client = _("For: {client}").format(client=campaign.client) * bool(campaign.client)
    said = [shortened(listed([*dict.fromkeys(filter(None, makers))], 4), 180), client]
    return " · ".join(filter(None, said)) or _("Not stated")


def _dates(campaign: Campaign) -> str:
    dates = dict.fromkeys(filter(None, [campaign.start_date, campaign.end_date]))
    return " – ".join(dates) or str(campaign.year or _("Not stated"))


def _ranges(selection: Selection) -> list[list[object]]:
    """Nothing for a theme whose records have measurements of their own."""
    fields = [
        e for e in selection.theme.measured_fields if e.is_numeric and not selection.theme.native
    ]
    kinds = (Count, Min, Avg, Max)
    asked = {f"{e.column}_{kind.name}": kind(e.column) for e in fields for kind in kinds}
    found = selection.rows().aggregate(**asked) if asked else {}
    rows: list[list[object]] = []
    for field in fields:
        count, *values = (found[f"{field.column}_{kind.name}"] for kind in kinds)
        if count:
            rows.append([field.name, heading_of(field), number(count), *map(significant, values)])
    return [[selection.theme.title], *rows] if rows else []


def gaps(dossier: Dossier) -> Iterator[Flowable]:
    if not dossier.gaps:
        return
    yield from chapter(_("What the area lacks"), 55)
    yield paragraph(_("The selection has no record of these themes. This is the nearest of each."))
    rows = [
        [
            each.record.dataset.theme.title,
            each.name,
            each.record.campaign.label,
            f"{distance(each.outside_m or 0)} {compass(each.bearing_deg)}",
        ]
        for each in dossier.gaps
    ]
    headings = [_("Theme"), _("Record"), _("Campaign"), _("From the edge")]
    yield table(headings, [48, 30, 69, 27], rows, numeric=(3,))


def grids(dossier: Dossier, place: Placer) -> Iterator[Flowable]:
    for number_, grid in enumerate(dossier.grids):
        assert dossier.area
        warnings = [each for each in grid.warnings if each not in dossier.warnings]
        yield KeepTogether(
            [
                *[paragraph(_("Potential fields"), CHAPTER)] * (not number_),
                paragraph(f"{grid.theme.title} · {shortened(grid.title)}", SECTION),
                place(grid_map(grid, dossier.area)),
                paragraph(f"{grid.name}. {with_local_decimals(grid.method)}", CAPTION),
                *alerts(warnings),
            ]
        )


def warnings(dossier: Dossier) -> Iterator[Flowable]:
    yield from chapter(_("Warnings"), 35)
    said = _of_datasets(dossier.cited)
    said += [*dossier.omissions, *(text for each in dossier.held for text in _of_models(each))]
    if dossier.documents and not dossier.with_documents:
        text = _("The campaigns have documents, which were not asked for: {count}.")
        said.append(text.format(count=number(len(dossier.documents))))
    said.append(
        _(
            "This dossier lists only what the portal has published. A model is one of many that "
            "fit the readings, and no substitute for a survey of the site."
        )
    )
    yield from (paragraph(each, ITEM) for each in said)


def _of_datasets(datasets: Sequence[Dataset]) -> list[str]:
    """A warning that is not about them all names its campaigns."""
    by_text: dict[str, list[int]] = {}
    for dataset in datasets:
        for text in dataset.warnings:
            by_text.setdefault(text, []).append(dataset.campaign_id)
    return [
        text
        if len(idtrs) == len(datasets)
        else f"IDTR {listed([*map(str, sorted({*idtrs}))], 40)}: {text}"
        for text, idtrs in by_text.items()
    ]


def _of_models(selection: Selection) -> Iterator[str]:
    if not selection.theme.interpretation:
        return
    found = models_of(selection).aggregate(
        count=Count("id"),
        poor=Count("id", filter=Q(model__is_poor=True)),
        stale=Count("id", filter=Q(is_stale=True)),
    )
    figures = {name: number(each) for name, each in found.items()}
    texts = {
        "poor": _("{theme}: models that fit their readings poorly: {poor} of {count}."),
        "stale": _("{theme}: models made before their readings were changed: {stale} of {count}."),
    }
    for kind, text in texts.items():
        if found[kind]:
            yield text.format(theme=selection.theme.title, **figures)


def files(dossier: Dossier) -> Iterator[Flowable]:
    yield from chapter(_("Files"))
    yield table([_("File"), _("Contents")], [1, 2.6], dossier.files)


def credits(dossier: Dossier) -> Iterator[Flowable]:
    campaigns = sorted({each.campaign for each in dossier.cited}, key=lambda each: each.idtr)
    if campaigns:
        yield from chapter(_("Licences and citations"))
        yield paragraph(_("Cite each campaign whose data you use, and keep to its licence."))
        yield from (paragraph(credit_of(each), ITEM) for each in campaigns)
    if not dossier.held:
        return
    citations = [
        citation_of(each, dossier.origin, "gpkg", [("tables", "all")] * bool(each.theme.native))
        for each in dossier.held
    ]
    yield from section(_("To cite this selection"))
    text = _(
        "These are the data of {portal} as published at {time}. Each address "
        "gives the same records again."
    )
    yield paragraph(text.format(portal=current_site().name, time=citations[0].as_of))
    rows: list[list[object]] = []
    for each in citations:
        version = _("{id} (version {version})")
        versions = [version.format(id=e.pk, version=e.version) for e in each.selection.counts]
        link = each.address if len(each.address) <= LONGEST_LINK else ""
        address = Cell(each.address, LABEL, link) if link else _("It is long. See README.txt.")
        rows.append([each.selection.theme.title, listed(versions, 12), address])
    yield table([_("Theme"), _("Datasets"), _("Address")], [40, 33, 101], rows)
