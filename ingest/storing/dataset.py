"""Adding a checked delivery to the archive, wholly or not at all.

A dry run takes the same steps and rolls them back, so its differences and its effect are those of
the real run. It writes no file, and writes records only where there is a version to compare with.
"""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any

from django.contrib.gis.geos import Polygon
from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.source import Source
from ingest.checking.checked import Checked
from ingest.checking.tables import Progress
from ingest.depositing.bounds import require_within_bounds
from ingest.documents.delivered import Delivered
from ingest.options import IngestOptions
from ingest.publishing.service import Keep, publish
from ingest.revising.carrying import carry_over
from ingest.revising.duplicates import point_out_duplicates
from ingest.revising.revision import Revision, revise
from ingest.roles import is_depositor
from ingest.storing.records import reserve_ids, store_records
from ingest.storing.table_crs import Frame, frame_of, lacks_grid
from ingest.storing.twins import find_twin, fingerprint
from themes import locks
from themes.campaigns.description import FIELDS as CAMPAIGN_FIELDS
from themes.history import Actor, record
from themes.models import Campaign, Dataset, DatasetFile, Status, StoredFile
from themes.versions import differences, lineage, signals

FAR_M = 100


@dataclass
class Storing:
    checked: Checked
    originals: Sequence[Source]
    options: IngestOptions
    base: Dataset | None
    user: Any
    actor: Actor
    part: str = ""  # tells which of the files' records these are, if not all
    reports: Sequence[Source] = ()  # they become documents

    def run(self, progress: Progress) -> None:
        report, revision = self.checked.report, None
        if not self._twin():
            if self.base:
                revision = revise(self.checked, self.base, self.options)
                carry_over(self.checked, revision)
            sizes = {} if self.part else self._sizes  # other parts are made from the same files
            point_out_duplicates(self.checked, sizes, revision, self.user)
        report.outcome = "checked" if self.options.dry_run else "added"
        if report.campaign is None:  # a dry run needs none
            return
        kept = self._keep_files()  # first, so that no dataset points at a file that is not there
        documents = Delivered(self.reports, self.originals, self.options)
        documents.keep()
        with transaction.atomic():
            locks.hold(f"campaign {report.campaign}")
            if twin := self._twin():
                report.outcome = "unchanged"
            elif self.base and not (revision and self.base.versions().filter(pk=self.base.pk)):
                raise FormatError(Problem(_("A version of this dataset was deleted meanwhile.")))
            dataset = twin or self._add(revision, kept, progress)
            if report.outcome == "unchanged" and is_depositor(self.user):
                report.documents = []  # it may be submitted, or another's
            else:
                documents.add_to(dataset, self.actor)
            self._publish(dataset)
            if twin:
                self._warn_of_unused_fields(twin)
            if report.outcome != "checked":
                report.dataset, report.status = dataset.pk, dataset.status
            if report.outcome == "added":
                Dataset.objects.filter(pk=dataset.pk).update(report=report.to_json())
            transaction.set_rollback(self.options.dry_run)
        documents.read()

    def _warn_of_unused_fields(self, twin: Dataset) -> None:
        given = self.options.campaign_fields
        unused = {
            n: v
            for n, v in given.items()
            if n not in twin.campaign_fields or twin.campaign_fields[n] != v
        }
        if Campaign.objects.get(pk=twin.campaign_id).changes_by(unused):
            text = _("No dataset was added, so the campaign's description stays as it was.")
            self.checked.report.warn(text)

    @cached_property
    def _hashed(self) -> dict[Path, StoredFile]:
        return {each.path: StoredFile.of(each.path) for each in self.originals}

    @property
    def _sizes(self) -> dict[str, int]:
        return {each.sha256: each.size_bytes for each in self._hashed.values()}

    @property
    def _fingerprint(self) -> str:
        return fingerprint(filter(None, [*self._sizes, self.part]), self.options)

    def _twin(self) -> Dataset | None:
        return find_twin(self.checked, self._fingerprint, self.options, self.user)

    def _keep_files(self) -> dict[Path, StoredFile]:
        if self.options.dry_run and not self.base:
            return {}
        attached = {each.source.path for one in self.checked.items for each in one.item.files}
        files = self._hashed | {each: StoredFile.of(each) for each in attached - set(self._hashed)}
        if self.options.dry_run:
            return files
        return {path: file.kept_from(path) for path, file in files.items()}

    def _add(
        self, revision: Revision | None, kept: dict[Path, StoredFile], progress: Progress
    ) -> Dataset:
        """The new dataset, or the base where an amendment changes nothing."""
        report = self.checked.report
        with transaction.atomic():
            dataset = self._new_dataset(revision.count if revision else report.count)
            if self.options.dry_run and not revision:
                return dataset
            store_records(self.checked, dataset, revision, kept, progress)
            DatasetFile.objects.bulk_create(
                DatasetFile(dataset=dataset, file=kept[each.path], name=each.name)
                for each in self.originals
            )
            report.count = dataset.row_count
            if revision and not self._compare(dataset, revision):
                transaction.set_rollback(True)
                report.outcome = "unchanged"
                return revision.base
            signals.stored.send(Dataset, dataset=dataset)
            about: Any = {"version": dataset.version, "count": report.count, "note": dataset.note}
            record(self.actor, "ingest", dataset=dataset, **about)
        return dataset

    def _compare(self, dataset: Dataset, revision: Revision) -> bool:
        """Note how the new version differs. False if it is an amendment that changes nothing."""
        lineage.save_origins(dataset, revision.all_origins())
        suspects = revision.places + dataset.first_id if revision.is_amendment else None
        found = differences.compare(dataset, revision.base, suspects)
        if self.options.dry_run:
            found.examples["added"] = []  # their ids are made up
        differences.keep(dataset, revision.base, found)
        self.checked.report.differences = found.to_json()
        if found.farthest_move_m > FAR_M:
            text = _(
                "Records have moved, by up to {metres:.0f} m. If they should not, check the CRS."
            )
            self.checked.report.warn(text.format(metres=found.farthest_move_m))
        return bool(found or self.options.about_campaign() or not revision.is_amendment)

    def _publish(self, dataset: Dataset) -> None:
        """Or only find what publishing would do."""
        report, options = self.checked.report, self.options
        if dataset.status == Status.PUBLISHED:
            return
        if self.user and not (options.publish or self.user.has_perm("themes.change_dataset")):
            return  # the effect quotes the campaign and its other versions
        later = dataset.versions().filter(version__gt=dataset.version, status=Status.PUBLISHED)
        if options.publish and (published := later.last()):
            text = _("It was not published, because a later version is: dataset {dataset}.")
            report.warn(text.format(dataset=published.pk))
            return
        is_new = report.outcome != "unchanged"
        if is_new:
            Dataset.objects.filter(pk=dataset.pk).update(report={"duplicates": report.duplicates})
        effect = publish(
            dataset,
            self.actor,
            release_date=self._release_date or Keep.DATE,
            dry_run=options.dry_run or not options.publish,
        )
        effect.dataset = None if is_new and options.dry_run else dataset.pk
        report.effect = effect.to_json()

    @property
    def _release_date(self) -> date | None:
        return date.fromisoformat(self.options.release_date) if self.options.release_date else None

    def _new_dataset(self, count: int) -> Dataset:
        checked, options, theme = self.checked, self.options, self.checked.theme
        campaign = Campaign.objects.filter(pk=checked.idtr).first()
        frame = frame_of(theme, campaign, options.region, checked.footprint)
        epsg = checked.amended.epsg if checked.amended else frame.epsg
        checked.report.region, checked.report.epsg = frame.region, epsg
        # A dry run uses up no numbers.
        made_up = (1 << 62) + (secrets.randbits(29) << 32) if options.dry_run else None
        dataset = Dataset(
            pk=made_up,
            campaign=_placed_campaign(campaign, checked.idtr, frame),
            theme_slug=theme.slug,
            fingerprint=self._fingerprint,
            options=options.to_json(),
            first_id=made_up or reserve_ids(theme, count),
            row_count=count,
            extent=Polygon.from_bbox(checked.footprint.box),
            epsg=epsg,
            lacks_grid=lacks_grid(checked.placer, epsg, checked.footprint),
            is_digitised=checked.is_digitised,
            lattices=checked.lattices,
            created_by=self.user,
            note=options.note,
            release_date=self._release_date,
            campaign_fields=options.about_campaign(),
            campaign_defaults={
                n: value for n in CAMPAIGN_FIELDS if (value := checked.said_of_campaign(n))
            },
        )
        if self.base:
            _inherit(dataset, self.base, is_amendment=bool(checked.amended))
        waiting = dataset.waiting_fields()
        dataset.campaign_defaults = {
            name: value for name, value in waiting.items() if name not in dataset.campaign_fields
        }
        require_within_bounds(dataset, self.user)
        dataset.save(force_insert=True)
        return dataset


def _inherit(dataset: Dataset, base: Dataset, *, is_amendment: bool) -> None:
    base.refresh_from_db(fields=["status", "release_date", "campaign_fields", "campaign_defaults"])
    dataset.replaces, dataset.series = base, base.series
    dataset.version = base.versions().aggregate(last=Max("version"))["last"] + 1
    dataset.release_date = dataset.release_date or base.embargo()
    dataset.is_digitised |= base.is_digitised
    dataset.campaign_fields = base.campaign_fields | dataset.campaign_fields
    if not is_amendment:
        dataset.campaign_defaults = base.campaign_defaults | dataset.campaign_defaults
        return
    dataset.campaign_defaults = base.campaign_defaults
    dataset.lattices = base.lattices | dataset.lattices
    dataset.lacks_grid |= base.lacks_grid
    if base.status == Status.DRAFT:  # visitors will see both steps as one
        dataset.note = " ".join(dict.fromkeys(filter(None, [base.note, dataset.note])))


def _placed_campaign(campaign: Campaign | None, idtr: int, frame: Frame) -> Campaign:
    """A new one has nothing but its number until a dataset of it is released."""
    campaign = campaign or Campaign.objects.create(idtr=idtr, name=f"IDTR {idtr}")
    if not (campaign.region and campaign.utm_epsg):
        campaign.region = campaign.region or frame.region
        campaign.utm_epsg = campaign.utm_epsg or frame.utm_epsg
        campaign.save(update_fields=["region", "utm_epsg"])
    return campaign
