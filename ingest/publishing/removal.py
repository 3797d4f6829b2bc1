"""Deleting a draft. What was once published is only ever withdrawn, since it may be cited."""

from django.db import transaction

from themes import locks, partitions
from themes.models import Dataset, Status


@transaction.atomic
def delete_draft(dataset: Dataset) -> None:
    locks.hold(f"campaign {dataset.campaign_id}")
    if not Dataset.objects.select_for_update().filter(pk=dataset.pk, status=Status.DRAFT):
        return
    if dataset.theme.model.partitioned:
        partitions.drop(dataset)
    else:
        dataset.theme.model.objects.filter(dataset=dataset).delete()
    campaign = dataset.campaign
    dataset.delete()
    if not campaign.datasets.exists():  # the next dataset is the first again
        campaign.region, campaign.utm_epsg = "", None
        campaign.save()
