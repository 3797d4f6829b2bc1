"""What passes between the portal and people outside it: depositors and partners."""

import uuid
from typing import Self

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from themes.models import Dataset, Status


class Stage(models.TextChoices):
    SUBMITTED = "submitted", _("waiting for a curator")
    RETURNED = "returned", _("returned with a comment")
    RECALLED = "recalled", _("taken back")
    ACCEPTED = "accepted", _("accepted")


class SubmissionQuerySet(models.QuerySet["Submission"]):
    def waiting(self) -> Self:
        return self.filter(stage=Stage.SUBMITTED)

    def beside(self, dataset: Dataset) -> Self:
        """Those of any of its versions."""
        return self.filter(dataset__series=dataset.series)


class Submission(models.Model):
    """One handing-in of a draft. A draft that is submitted again gets another."""

    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="submissions")
    stage = models.CharField(choices=Stage, default=Stage.SUBMITTED)
    message = models.TextField(blank=True)  # the depositor's
    comment = models.TextField(blank=True)  # the curator's
    curator = models.CharField(blank=True)
    submitted_at = models.DateTimeField(auto_now_add=True)
    answered_at = models.DateTimeField(null=True)
    # For the mail that answers it, which a command may send.
    language = models.CharField()
    page_url = models.CharField(blank=True)

    objects = SubmissionQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        default_permissions = ("add",)
        constraints = [
            models.UniqueConstraint(
                fields=["dataset"], condition=Q(stage="submitted"), name="submitted_once"
            )
        ]

    def __str__(self) -> str:
        return f"{self.dataset_id}: {self.stage}"


class Assignment(models.Model):
    """A campaign number under which a depositor may deliver. The campaign need not exist yet."""

    depositor = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    idtr = models.PositiveIntegerField()

    class Meta:
        ordering = ["idtr"]
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["depositor", "idtr"], name="assigned_once")]

    def __str__(self) -> str:
        return f"{self.depositor_id}: {self.idtr}"


class PrivateLinkQuerySet(models.QuerySet["PrivateLink"]):
    def live(self) -> Self:
        lasting = self.filter(revoked_at=None, expires_at__gt=timezone.now())
        return lasting.exclude(dataset__status=Status.WITHDRAWN)


class PrivateLink(models.Model):
    """Shows one dataset to whoever holds its key. The id alone opens nothing."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="private_links")
    digest = models.CharField(unique=True)  # of the key
    partner = models.CharField()
    created_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True)
    used_at = models.DateTimeField(null=True)

    objects = PrivateLinkQuerySet.as_manager()

    class Meta:
        ordering = ["created_at"]
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.dataset_id}: {self.partner}"

    @property
    def has_expired(self) -> bool:
        return self.expires_at <= timezone.now()


class FurtherKey(models.Model):
    """Another key to a token, for a script that asks for the token again. Revoked with it."""

    digest = models.CharField(primary_key=True)
    token = models.ForeignKey("authtoken.Token", models.CASCADE, related_name="+")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.digest
