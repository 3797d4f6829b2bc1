from django.db import models

WHOLE_PORTAL = -1  # in place of an IDTR


class Kind(models.TextChoices):
    VIEW = "view"
    DOWNLOAD = "download"


class Usage(models.Model):
    """A month's count. A download of three campaigns counts for each, and once for the portal."""

    month = models.DateField()  # its first day
    kind = models.CharField(choices=Kind)
    idtr = models.IntegerField()
    theme_slug = models.CharField(blank=True)  # empty for a campaign's own page
    format = models.CharField(blank=True)
    count = models.PositiveBigIntegerField()

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(
                fields=["idtr", "month", "kind", "theme_slug", "format"], name="usage_unique"
            )
        ]

    def __str__(self) -> str:
        return f"{self.month:%Y-%m} {self.kind} {self.idtr}: {self.count}"
