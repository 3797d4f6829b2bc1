"""Adding a checked delivery to the archive, wholly or not at all."""

import hashlib
import json
from collections.abc import Sequence
from datetime import date
from typing import Any

from django.contrib.gis.geos import Polygon
from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from formats.source import Source
from ingest.checking.checked import Checked
from ingest.checking.tables import Progress
from ingest.options import IngestOptions
from ingest.publishing.service import publish
from ingest.storing.records import reserve_ids, store_items, store_rows
from ingest.storing.table_crs import Frame, frame_of, lacks_grid
from themes import locks
from themes.history import Actor, record
from themes.models import Campaign, Dataset, DatasetFile, Status, StoredFile
from themes.models.files import sha256_of
from themes.versions.signals import stored

CAMPAIGN_OPTIONS = ("name", "title", "year", "licence")


def fingerprint(originals: Sequence[Source], options: IngestOptions) -> str:
    """Half for the bytes and half for the options, so that either can be compared."""
    parts = (sorted({sha256_of(each.path) for each in originals}), options.reading())
    texts = (json.dumps(each, sort_keys=True).encode() for each in parts)
    return "".join(hashlib.sha256(each).hexdigest()[:32] for each in texts)


def find_twin(checked: Checked, mark: str, options: IngestOptions) -> Dataset | None:
    """The dataset that the same bytes and options have already made."""
    if checked.report.campaign is None:  # a dry run needs none
        return None
    same_bytes = Dataset.objects.filter(
        campaign_id=checked.idtr,
        theme_slug=checked.theme.slug,
        fingerprint__startswith=mark[:32],
    ).order_by("-id")
    for each in same_bytes:
        if each.fingerprint == mark and options.replaces in (None, each.pk, each.replaces_id):
            return each
    if not options.replaces and (earlier := same_bytes.first()):
        text = _(
            "Dataset {dataset} came from the same files, read with other options. "
            "--replaces {dataset} makes this its new version, so that the data do not show twice."
        )
        checked.report.warn(text.format(dataset=earlier.pk))
    return None


def store(
    checked: Checked,
    originals: Sequence[Source],
    options: IngestOptions,
    user: Any,
    actor: Actor,
    progress: Progress,
) -> None:
    report, mark = checked.report, fingerprint(originals, options)
    attached = [each.source for placed in checked.items for each in placed.item.files]
    # First, so that no dataset ever points at a file that is not there.
    kept = {path: StoredFile.keep(path) for path in {each.path for each in (*originals, *attached)}}
    with transaction.atomic():
        locks.hold(f"campaign {report.campaign}")
        dataset = find_twin(checked, mark, options)
        report.outcome = "unchanged" if dataset else "added"
        if dataset is None:
            dataset = _new_dataset(checked, mark, options, user)
            DatasetFile.objects.bulk_create(
                DatasetFile(dataset=dataset, file=kept[each.path], name=each.name)
                for each in originals
            )
            if checked.theme.native:
                store_items(checked, dataset, kept, progress)
            else:
                store_rows(checked, dataset, progress)
            stored.send(Dataset, dataset=dataset)
            record(
                actor,
                "ingest",
                dataset=dataset,
                version=dataset.version,
                count=dataset.row_count,
                note=dataset.note,
            )
        if options.publish and dataset.status != Status.PUBLISHED:
            report.effect = publish(dataset, actor).to_json()
        report.dataset, report.status = dataset.pk, dataset.status
        if report.outcome == "added":
            Dataset.objects.filter(pk=dataset.pk).update(report=report.to_json())


def _new_dataset(checked: Checked, mark: str, options: IngestOptions, user: Any) -> Dataset:
    theme, report = checked.theme, checked.report
    campaign = Campaign.objects.filter(pk=checked.idtr).first()
    frame = frame_of(theme, campaign, options.region, checked.footprint)
    report.region, report.epsg = frame.region.value, frame.epsg
    dataset = Dataset(
        campaign=_placed_campaign(campaign, checked.idtr, frame),
        theme_slug=theme.slug,
        fingerprint=mark,
        options=options.to_json(),
        first_id=reserve_ids(theme, report.count),
        row_count=report.count,
        extent=Polygon.from_bbox(checked.footprint.box),
        epsg=frame.epsg,
        lacks_grid=lacks_grid(checked.placer, frame.epsg, checked.footprint),
        lattices=checked.lattices,
        created_by=user,
        note=options.note,
        release_date=date.fromisoformat(options.release_date) if options.release_date else None,
        campaign_fields={n: value for n in CAMPAIGN_OPTIONS if (value := getattr(options, n))},
    )
    said = {name: checked.said_of_campaign(name) for name in ("name", "title")}
    dataset.campaign_defaults = {name: value for name, value in said.items() if value}
    dataset.campaign_defaults = {
        name: value
        for name, value in dataset.waiting_fields().items()
        if name not in dataset.campaign_fields
    }
    if options.replaces:
        dataset.replaces = Dataset.objects.get(pk=options.replaces)
        dataset.series = dataset.replaces.series
        versions = Dataset.objects.filter(series=dataset.series)
        dataset.version = versions.aggregate(last=Max("version"))["last"] + 1
    dataset.save()
    return dataset


def _placed_campaign(campaign: Campaign | None, idtr: int, frame: Frame) -> Campaign:
    """A new one has nothing but its number until a dataset of it is released."""
    campaign = campaign or Campaign.objects.create(idtr=idtr, name=f"IDTR {idtr}")
    if not (campaign.region and campaign.utm_epsg):
        campaign.region = campaign.region or frame.region.value
        campaign.utm_epsg = campaign.utm_epsg or frame.utm_epsg
        campaign.save(update_fields=["region", "utm_epsg"])
    return campaign
