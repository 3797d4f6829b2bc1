from django.conf import settings
from django.db import models
from django.utils import timezone

from themes.models.files import StoredFile


class Digitising(models.Model):
    """A scanned map on the desk, and the work done on it so far. No visitor ever sees it."""

    name = models.CharField()  # of the scan, as it came
    scan = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    tiles = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    tiling_job = models.UUIDField(null=True)
    work = models.JSONField()  # see `formats.scans.digitising`
    revision = models.PositiveIntegerField(default=0)  # a save names the one that it builds on
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+"
    )
    saved_by = models.CharField()
    saved_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-saved_at"]
        default_permissions = ()

    def __str__(self) -> str:
        return self.name
