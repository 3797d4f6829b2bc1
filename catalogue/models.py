from typing import Any
from urllib.parse import urlsplit

from django.db import models
from django.utils import timezone
from django.utils.translation import pgettext_lazy

from themes.doi import doi_url
from themes.models import Campaign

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


class DoiState(models.TextChoices):
    """Between the first and the last, these are DataCite's own."""

    UNSENT = "unsent", pgettext_lazy("DOI", "not yet confirmed")
    DRAFT = "draft", pgettext_lazy("DOI", "reserved")
    FINDABLE = "findable", pgettext_lazy("DOI", "findable")
    REGISTERED = "registered", pgettext_lazy("DOI", "hidden from search")
    DELETED = "deleted", pgettext_lazy("DOI", "deleted")


class Doi(models.Model):
    """One that the portal manages at DataCite. A DOI typed on a campaign has no row."""

    name = models.CharField(unique=True)  # in lower case
    # None once it is given up.
    campaign = models.OneToOneField(Campaign, models.PROTECT, null=True, related_name="+")
    idtr = models.PositiveIntegerField(db_index=True)
    service = models.CharField()  # the address of the API that holds it
    state = models.CharField(choices=DoiState, default=DoiState.UNSENT)  # as DataCite last said
    url = models.CharField(blank=True)  # likewise
    may_be_public = models.BooleanField(default=False)
    sent = models.CharField(blank=True)  # a digest of the metadata that DataCite has
    tried = models.CharField(blank=True)  # a digest of the last aim, whether or not it was reached
    checked_at = models.DateTimeField(null=True)
    due_at = models.DateTimeField(default=timezone.now)
    failures = models.PositiveIntegerField(default=0)  # in a row
    error_code = models.CharField(blank=True)
    error_detail = models.CharField(blank=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name

    @property
    def is_on_test_system(self) -> bool:
        return (urlsplit(self.service).hostname or "").endswith(".test.datacite.org")

    @property
    def resolves(self) -> bool:
        is_public = self.state in (DoiState.FINDABLE, DoiState.REGISTERED)
        return is_public and not self.is_on_test_system

    @property
    def resolver_url(self) -> str:
        return doi_url(self.name)

    @property
    def can_be_given_up(self) -> bool:
        return self.is_on_test_system or not self.may_be_public

    def set(self, **values: Any) -> None:
        """Only these columns, since a curator and a worker may write at once."""
        for name, value in values.items():
            setattr(self, name, value)
        self.save(update_fields=list(values))
