"""A campaign's reports, maps and other files. `ingest.documents` adds and publishes them."""

from datetime import datetime
from typing import Self

from django.contrib.postgres.indexes import GinIndex
from django.contrib.postgres.search import SearchVectorField
from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.utils.translation import gettext_lazy as _

from themes.models.campaign import Campaign
from themes.models.dataset import Dataset, Status, Term, release_due, released
from themes.models.event import Actor, record
from themes.models.files import StoredFile


class DocumentStatus(models.TextChoices):
    DRAFT = "draft", _("draft")
    WAITING = "waiting", _("waiting for its data")
    PUBLISHED = "published", _("published")
    WITHDRAWN = "withdrawn", _("withdrawn")


class TextState(models.TextChoices):
    PENDING = "pending", _("not yet read")
    READ = "read", _("searchable")
    PARTLY = "partly", _("searchable in part")
    NONE = "none", _("no text to search")
    FAILED = "failed", _("its text could not be read")


class DocumentQuerySet(models.QuerySet["Document"]):
    def public(self) -> Self:
        release_due()
        return self.shown()

    def shown(self) -> Self:
        """`public`, for code that is itself releasing: the published ones whose data are public."""
        current = Term.objects.filter(
            until=None, dataset__status=Status.PUBLISHED, dataset__is_released=True
        )
        of_campaign = Exists(current.filter(dataset__campaign=OuterRef("campaign")))
        of_series = Exists(current.filter(dataset__series=OuterRef("dataset__series")))
        own = Q(dataset__status=Status.PUBLISHED, dataset__is_released=True)
        return self.filter(
            of_campaign,
            Q(dataset=None) | of_series,
            Q(is_source=False) | own,
            status=DocumentStatus.PUBLISHED,
        )


class Document(models.Model):
    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="documents")
    # The data that it came with, if any. It is seen only while they are.
    dataset = models.ForeignKey(Dataset, models.CASCADE, null=True, related_name="documents")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    name = models.CharField(_("name"))
    title = models.CharField(_("title"), blank=True)
    is_source = models.BooleanField(default=False)  # of the dataset, as it was handed in
    status = models.CharField(_("status"), choices=DocumentStatus, default=DocumentStatus.DRAFT)
    text_state = models.CharField(choices=TextState, default=TextState.PENDING)
    created_at = models.DateTimeField(auto_now_add=True)
    published_at = models.DateTimeField(null=True)

    objects = DocumentQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        default_permissions = ()

    def __str__(self) -> str:
        return self.name


class DocumentWords(models.Model):
    """Some of a document's words. One vector cannot hold more than a megabyte."""

    document = models.ForeignKey(Document, models.CASCADE, related_name="words")
    vector = SearchVectorField()

    class Meta:
        default_permissions = ()
        indexes = [GinIndex(fields=["vector"], name="document_words")]

    def __str__(self) -> str:
        return str(self.document_id)


def _publish_waiting(dataset: Dataset, at: datetime, actor: Actor, **_more: object) -> None:
    """Those of the campaign as a whole, of this version, and of the drafts it was made from."""
    earlier = Q(dataset__in=[each.pk for each in dataset.ancestors()], is_source=False)
    waiting = Document.objects.filter(
        Q(dataset=None) | Q(dataset=dataset) | earlier,
        campaign=dataset.campaign_id,
        status=DocumentStatus.WAITING,
    )
    for each in waiting:
        record(actor, "publish-document", dataset=dataset, at=at, document=each.pk, name=each.name)
    waiting.update(status=DocumentStatus.PUBLISHED, published_at=at)


released.connect(_publish_waiting)
