"""What a dataset has besides its records."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from themes.models.dataset import Dataset
from themes.models.files import StoredFile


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


class Descent(models.Model):
    """A run of records that are versions of earlier ones. See `themes.versions.lineage`."""

    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="+", db_index=False)
    first_id = models.PositiveBigIntegerField()
    first_origin = models.PositiveBigIntegerField()
    count = models.PositiveBigIntegerField()

    class Meta:
        default_permissions = ()
        indexes = [
            models.Index(fields=["dataset", "first_id"]),
            models.Index(fields=["dataset", "first_origin"]),
        ]

    def __str__(self) -> str:
        return f"{self.first_id} < {self.first_origin}"


class NamedLine(models.Model):
    """The points of a dataset that were taken along one line. The map's search finds these."""

    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="+")
    name = models.CharField()
    first_id = models.PositiveBigIntegerField()
    west = models.FloatField()
    south = models.FloatField()
    east = models.FloatField()
    north = models.FloatField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name
