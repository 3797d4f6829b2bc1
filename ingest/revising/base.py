"""The version that a new one is made from, and the choices that it hands on."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.source import Source
from ingest.options import IngestOptions
from ingest.report import Report
from ingest.roles import is_depositor, visible_to
from themes.columns.opening import open_tables
from themes.columns.options import InputOptions, file_key, table_name
from themes.models import Dataset, Status
from themes.theme import Theme


def find_base(theme: Theme, options: IngestOptions, user: Any, report: Report) -> Dataset | None:
    """Raises FormatError where the options name none that this user may build on."""
    if options.amends is not None and options.replaces is not None:
        raise FormatError(Problem(_("Give either --amends or --replaces.")))
    if options.remove and options.amends is None:
        raise FormatError(Problem(_("It needs --amends."), field="--remove"))
    is_amendment = options.amends is not None
    if (wanted := options.amends if is_amendment else options.replaces) is None:
        return None
    allowed = visible_to(user).datasets if user else Dataset.objects.all()
    if not (is_amendment or is_depositor(user)):  # it copies no source files, which are not public
        allowed |= Dataset.objects.public()
    base = allowed.filter(pk=wanted, theme_slug=theme.slug).first()
    if base is None or options.campaign not in (None, base.campaign_id):
        message = _("There is no such dataset in this theme and campaign.")
        field = "--amends" if is_amendment else "--replaces"
        raise FormatError(Problem(message, field=field, value=str(wanted)))
    later = allowed.filter(series=base.series, version__gt=base.version)
    if (
        is_amendment
        and base.status != Status.DRAFT
        and (current := (later & Dataset.objects.current()).first())
    ):
        text = _("Dataset {old} has been replaced, so its current version was amended: {new}.")
        report.warn(text.format(old=base.pk, new=current.pk))
        base = current
    waiting = later.filter(version__gt=base.version, is_released=False)
    if sibling := waiting.exclude(status=Status.WITHDRAWN).last():
        text = _(
            "Dataset {dataset} is a later version, not yet public. Its changes are not in this."
        )
        report.warn(text.format(dataset=sibling.pk))
    report.base = base.pk
    return base


def with_inherited(
    options: IngestOptions, base: Dataset, sources: Sequence[Source], report: Report
) -> IngestOptions:
    """The columns, units and nulls that were chosen for a table with just the same headings."""
    earlier = _choices_by_headings(base)
    tables = open_tables(sources, options.read).tables if earlier else []
    for table in tables:
        name = table_name(table.source.name, table.details)
        if not (chosen := earlier.get(tuple(each.name for each in table.columns))):
            continue
        own, scope = options.of_file(name), f"{file_key(name)}:" if len(tables) > 1 else ""
        columns = {
            field: heading
            for field, heading in chosen.columns.items()
            if field not in own.columns and not (heading and heading in own.columns.values())
        }
        # A unit belongs to the column that it was given for.
        units = {
            field: unit
            for field, unit in chosen.units.items()
            if field not in own.units
            and own.columns.get(field) in (None, chosen.columns.get(field))
        }
        nulls = () if options.nulls else chosen.nulls
        options = replace(
            options,
            columns=options.columns | {scope + field: each for field, each in columns.items()},
            units=options.units | {scope + field: each for field, each in units.items()},
            nulls=options.nulls or nulls,
        )
        said = [f"{field}={each}" for field, each in (*columns.items(), *units.items())]
        said += [_("no value: {value:.12g}").format(value=each) for each in nulls]
        if said:
            text = _(
                "An earlier version had the same headings, so its choices were kept: {choices}."
            )
            report.warn(text.format(choices=", ".join(said)), name)
    return options


def _choices_by_headings(base: Dataset) -> dict[tuple[str, ...], InputOptions]:
    found = {}
    lineage = [base.pk, *(each.pk for each in base.ancestors())]
    versions = Dataset.objects.filter(pk__in=lineage).order_by("version")
    for stored, files in versions.values_list("options", "report__files"):
        options = IngestOptions.from_json(stored)
        for each in files or ():
            found[tuple(each["headings"])] = options.of_file(
                table_name(each["name"], each["details"])
            )
    return {
        headings: each
        for headings, each in found.items()
        if headings and (each.columns or each.units or each.nulls)
    }
