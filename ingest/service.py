"""The one way into the archive. The command, the curator's desk and the API all come here."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from formats.containers.unpacking import gather, unpack
from formats.errors import FormatError, Problem
from formats.source import Source
from geodesy import Region
from ingest.checking.checked import Checked
from ingest.checking.items import check_items
from ingest.checking.tables import Progress, check_tables, wanted_by
from ingest.depositing.bounds import within_bounds
from ingest.documents.delivered import REPORT_SUFFIXES, take_reports
from ingest.option_checks import require_named_files, settled
from ingest.options import IngestOptions
from ingest.report import RefusedError, Report
from ingest.revising.base import find_base, with_inherited
from ingest.storing.dataset import Storing
from ingest.storing.table_crs import frame_of, is_too_wide, lacks_grid, try_table_coordinates
from themes.campaigns.description import read_fields
from themes.columns.positions.placement import Footprint, Placer
from themes.history import Actor
from themes.models import Campaign, Dataset
from themes.models.campaign import MAX_IDTR
from themes.models.dataset import digitised_warning, lacks_grid_warning
from themes.query.filters import MAX_INTEGER
from themes.references.installed import installed_geodesy
from themes.theme import Theme

CHECKING_SHARE = 0.3  # of the time


def ingest(
    theme: Theme,
    files: Sequence[str | Path | Source],
    options: IngestOptions,
    *,
    user: Any = None,
    actor: Actor | None = None,
    progress: Progress = lambda _fraction, _stage: None,
) -> Report:
    """Check the files, and add them as one dataset. Raises RefusedError, with the report."""
    report = Report(theme=theme.slug)
    try:
        _require_valid(options, bool(files))
        options = replace(options, campaign_fields=read_fields(options.campaign_fields))
        base = find_base(theme, options, user, report)
        options = replace(options, campaign=base.campaign_id) if base else options
        options = within_bounds(options, base, user)
        share = 1 if options.dry_run and not base else CHECKING_SHARE
        step = _part(progress, 0, share, _("Checking"))
        with checking(theme, files, options, base, report, step) as (checked, originals, options):
            stage = _("Checking") if options.dry_run else _("Storing")
            storing = Storing(checked, originals, options, base, user, actor or Actor.command())
            storing.reports = take_reports(checked, options)
            storing.run(_part(progress, share, 1, stage))
    except RefusedError:
        raise
    except FormatError as error:
        report.outcome = "refused"
        report.errors += error.problems
        raise RefusedError(report) from None
    return report


@contextmanager
def checking(
    theme: Theme,
    files: Sequence[str | Path | Source],
    options: IngestOptions,
    base: Dataset | None,
    report: Report,
    progress: Progress,
) -> Iterator[tuple[Checked, list[Source], IngestOptions]]:
    """A delivery that can be stored, the files as they came, and the options in full."""
    with reading(theme, files, options, base, report, progress) as (checked, originals, options):
        require_storable(checked, options, only_removes=bool(options.remove and not files))
        yield checked, originals, options


@contextmanager
def reading(
    theme: Theme,
    files: Sequence[str | Path | Source],
    options: IngestOptions,
    base: Dataset | None,
    report: Report,
    progress: Progress,
    **of_checked: Any,
) -> Iterator[tuple[Checked, list[Source], IngestOptions]]:
    """The same, whatever faults the report holds and whichever campaigns the files name."""
    options = settled(options, wanted_by(theme).fields, more_names=bool(theme.native))
    campaign = _campaign(options.campaign)
    region = options.region or (campaign.region if campaign else "")
    given = gather(files)
    with tempfile.TemporaryDirectory(dir=settings.SIGEOF_WORK_DIR) as name:
        folder = Path(name)
        placer = Placer(installed_geodesy(), anywhere=region == Region.WORLD)
        checked = Checked(theme, placer, folder / "rows.arrow", report, **of_checked)
        sources = checked.sources = unpack(given, folder)
        if base:
            options = with_inherited(options, base, sources, report)
        if base and options.amends is not None:
            checked.amended, checked.footprint = base, Footprint(*base.extent.extent)
        require_named_files(options, sources)
        if theme.native and sources:
            named = {Path(each) for each in files if not isinstance(each, Source)}
            if options.documents:  # a report is then not named as data
                named = {each for each in named if each.suffix.lower() not in REPORT_SUFFIXES}
            check_items(checked, sources, named, replace(options, region=region), progress)
        elif sources or not options.remove:
            check_tables(checked, sources, replace(options, region=region), progress)
        beside = [each for each in checked.companions if not each.path.is_relative_to(folder)]
        originals = {each.path.absolute(): each for each in reversed([*given, *beside])}
        yield checked, list(originals.values())[::-1], options


def require_storable(checked: Checked, options: IngestOptions, only_removes: bool = False) -> None:
    """Completes the report with the campaign and the place. Raises RefusedError."""
    report = checked.report
    _settle_campaign(checked, options)
    has_records = report.count or only_removes
    if has_records and not report.errors:
        _describe_place(checked, options)
    has_faults = report.errors or (report.bad_row_count and not options.skip_bad_rows)
    if has_faults or not has_records:
        raise RefusedError(report)


def _campaign(idtr: int | None) -> Campaign | None:
    return None if idtr is None else Campaign.objects.filter(pk=idtr).first()


def _part(progress: Progress, start: float, end: float, stage: str) -> Progress:
    return lambda fraction, name: progress(
        start + (end - start) * fraction, f"{stage} {name}".strip()
    )


def _require_valid(options: IngestOptions, has_files: bool) -> None:
    if options.campaign is not None and not 0 <= options.campaign <= MAX_IDTR:
        message = _("IDTR must lie between 0 and {limit}.").format(limit=MAX_IDTR)
        raise FormatError(Problem(message, field="--campaign", value=str(options.campaign)))
    if too_large := [each for each in options.remove if abs(each) > MAX_INTEGER]:
        message = _("The number is too large.")
        raise FormatError(Problem(message, field="--remove", value=str(too_large[0])))
    if not (has_files or options.remove):
        raise FormatError(Problem(_("There is no record to load."), _("Give at least one file.")))


def _settle_campaign(checked: Checked, options: IngestOptions) -> None:
    report, in_files = checked.report, checked.about_campaign.get("idtr", set())
    report.campaign = (
        checked.said_of_campaign("idtr") if options.campaign is None else options.campaign
    )
    if report.campaign is None and options.dry_run:
        report.warn(_("The files do not name one campaign, so loading them needs --campaign."))
        return
    if report.campaign is None or not 0 <= report.campaign <= MAX_IDTR:
        report.campaign = None
        checked.refuse(_("The files do not name one campaign."), _("Give --campaign IDTR."))
    elif in_files - {report.campaign}:
        text = _("The files name another IDTR. All records go to campaign {campaign}.")
        report.warn(text.format(campaign=report.campaign))


def _describe_place(checked: Checked, options: IngestOptions) -> None:
    report, footprint = checked.report, checked.footprint
    campaign = _campaign(report.campaign)
    frame = frame_of(checked.theme, campaign, options.region, footprint)
    report.region, report.epsg, report.extent = frame.region, frame.epsg, footprint.box
    operations = [checked.placer.routes[index].operation for index in sorted(footprint.routes)]
    report.operations = list(dict.fromkeys(each.name for each in operations))
    if options.dry_run:
        try_table_coordinates(checked, frame)
    if checked.is_digitised:
        report.warn(digitised_warning())
    if lacks_grid(checked.placer, frame.epsg, footprint):
        report.warn(lacks_grid_warning())
    if is_too_wide(frame, footprint):
        text = _(
            "Some points lie far from the zone of EPSG:{epsg}, where its metres are much "
            "distorted. Their places on the map are right. A campaign for each area avoids this."
        )
        report.warn(text.format(epsg=frame.epsg))
    if any(each.ballpark for each in operations):
        report.warn(
            _("No shift to WGS 84 is known for this datum: positions may be 100 m off or more.")
        )
