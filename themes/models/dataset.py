import uuid
from typing import TYPE_CHECKING, Self

from django.conf import settings
from django.contrib.gis.db import models
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from themes.models.campaign import Campaign
from themes.models.files import StoredFile
from themes.registry import all_themes

if TYPE_CHECKING:
    from themes.theme import Theme


def lacks_grid_warning() -> str:
    return gettext(
        "ED50 coordinates were converted by a Helmert transformation (EPSG:1632), up to 7 m off, "
        "because the NTv2 grid is not installed. Stored records are recomputed once an operator "
        "installs it with the command sigeof reference."
    )


class Status(models.TextChoices):
    DRAFT = "draft", _("draft")
    PUBLISHED = "published", _("published")
    WITHDRAWN = "withdrawn", _("withdrawn")


class DatasetQuerySet(models.QuerySet["Dataset"]):
    def public(self) -> Self:
        """All that a visitor may see, earlier versions included."""
        released = Q(release_date=None) | Q(release_date__lte=timezone.localdate())
        return self.filter(released, status=Status.PUBLISHED)

    def current(self) -> Self:
        """The latest public version of each series."""
        later = Dataset.objects.public().filter(
            series=OuterRef("series"), version__gt=OuterRef("version")
        )
        return self.public().exclude(Exists(later))


class Dataset(models.Model):
    """One ingest. Its records have the ids from `first_id` on, without gaps."""

    campaign = models.ForeignKey(
        Campaign, models.PROTECT, related_name="datasets", verbose_name=_("campaign")
    )
    theme_slug = models.CharField(_("theme"))
    status = models.CharField(_("status"), choices=Status, default=Status.DRAFT)
    release_date = models.DateField(
        _("release date"),
        null=True,
        blank=True,
        help_text=_("A published dataset stays hidden until this day."),
    )
    series = models.UUIDField(default=uuid.uuid4)  # shared by all versions
    version = models.PositiveIntegerField(_("version"), default=1)
    replaces = models.ForeignKey(
        "self", models.SET_NULL, null=True, related_name="+", verbose_name=_("replaces")
    )
    fingerprint = models.CharField(max_length=64, db_index=True)  # of the bytes and the options
    options = models.JSONField(default=dict)
    report = models.JSONField(default=dict)
    first_id = models.PositiveBigIntegerField()
    row_count = models.PositiveBigIntegerField(_("records"))
    extent = models.PolygonField(srid=4326, spatial_index=False)
    epsg = models.PositiveIntegerField(_("EPSG of the table coordinates"))
    lacks_grid = models.BooleanField(_("placed without the ED50 grid"), default=False)
    lattices = models.JSONField(default=dict)  # by grid name, for datasets read from grid files
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.SET_NULL,
        null=True,
        related_name="+",
        verbose_name=_("uploaded by"),
    )
    created_at = models.DateTimeField(_("uploaded"), auto_now_add=True)
    updated_at = models.DateTimeField(auto_now=True)

    objects = DatasetQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        verbose_name = _("dataset")
        verbose_name_plural = _("datasets")
        constraints = [
            models.UniqueConstraint(fields=["series", "version"], name="dataset_version_unique"),
            models.CheckConstraint(
                condition=Q(status__in=Status.values), name="dataset_status_valid"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.pk}: {self.theme_slug}, {self.campaign}"

    @property
    def theme(self) -> "Theme":
        return all_themes()[self.theme_slug]

    @property
    def warnings(self) -> list[str]:
        """What a user of these coordinates must be told."""
        found = []
        if self.lacks_grid:
            found.append(lacks_grid_warning())
        if self.campaign.synthetic:
            found.append(gettext("These data are synthetic. They describe no real place."))
        return found

    def set_status(self, status: Status) -> None:
        self.status = status
        self.save(update_fields=["status", "updated_at"])


class DatasetFile(models.Model):
    """A source file of a dataset, as it was handed in."""

    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="files")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    name = models.CharField(_("name"))

    class Meta:
        ordering = ["id"]
        verbose_name = _("source file")
        verbose_name_plural = _("source files")

    def __str__(self) -> str:
        return self.name


class RecordFile(models.Model):
    """A file that belongs to one record: its data, a scan, a report."""

    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="+", db_index=False)
    record_id = models.PositiveBigIntegerField()
    role = models.CharField()
    name = models.CharField()  # as delivered, folders included
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["dataset", "record_id"])]

    def __str__(self) -> str:
        return self.name


class Georeference(models.Model):
    """A source CRS and the operation that took some of a dataset's records from it to WGS 84."""

    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="georeferences")
    crs = models.TextField(_("source CRS"))  # "EPSG:n", or WKT where there is no code
    operation = models.CharField(_("operation"))
    accuracy_m = models.FloatField(_("accuracy (m)"), null=True)

    class Meta:
        ordering = ["id"]
        verbose_name = _("coordinate operation")
        verbose_name_plural = _("coordinate operations")

    def __str__(self) -> str:
        return self.operation
