"""Models of the ground, and the versions of a record on which each is shown."""

from typing import Any

import numpy as np
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from formats.measurements import Measurements
from themes.interpretation import Earth
from themes.models.dataset import Dataset, Status
from themes.records.messages import shown


class ModelKind(models.TextChoices):
    DELIVERED = "delivered", _("delivered")
    COMPUTED = "computed", _("computed")


class EarthModel(models.Model):
    """An `Earth` in the archive. Only its state and its preference ever change."""

    theme_slug = models.CharField()
    origin = models.PositiveBigIntegerField()  # its record's first id
    kind = models.CharField(choices=ModelKind)
    is_in_files = models.BooleanField()  # it came with a dataset, and is published with it
    label = models.CharField(blank=True)
    created_at = models.DateTimeField()

    status = models.CharField(choices=Status)
    toggled_at = ArrayField(models.DateTimeField(), default=list)  # shown and hidden, in turn
    chosen_at = ArrayField(models.DateTimeField(), default=list)  # as the preferred one

    tool = models.CharField(blank=True)
    software = models.CharField(blank=True)
    parameters = models.JSONField(default=dict)
    run_by = models.CharField(blank=True)  # a name, so that it outlives the account
    is_fitted = models.BooleanField()
    readings = models.CharField()  # the checksum of those that it was judged against
    predates_readings = models.BooleanField(default=False)  # it came again with corrected ones

    quantity = models.CharField()
    unit = models.CharField(blank=True)
    values = ArrayField(models.FloatField())
    depth_m = ArrayField(models.FloatField())
    base_m = models.FloatField(null=True)
    distance_m = ArrayField(models.FloatField(), null=True)
    elevation_m = ArrayField(models.FloatField(), null=True)
    is_resolved = ArrayField(models.BooleanField(), null=True)
    checksum = models.CharField()  # `Earth.checksum`

    misfit_percent = models.FloatField(null=True)
    misfit_errors = models.FloatField(null=True)
    is_poor = models.BooleanField()
    doi_m = models.FloatField(null=True)
    warnings = models.JSONField(default=list)  # see `themes.records.messages`
    details = models.TextField()  # JSON, as a record's measurements are

    class Meta:
        default_permissions = ()
        indexes = [models.Index(fields=["origin", "theme_slug"])]

    def __str__(self) -> str:
        return f"{self.kind_label} {self.pk}"

    @property
    def is_automatic(self) -> bool:
        return self.counts_as_automatic(self.kind, self.is_fitted)

    @staticmethod
    def counts_as_automatic(kind: str, is_fitted: bool) -> bool:
        return kind == ModelKind.COMPUTED and is_fitted

    @property
    def kind_label(self) -> str:
        if self.kind == ModelKind.DELIVERED:
            return gettext("Delivered model")
        return gettext("Automatic model") if self.is_fitted else gettext("Curator's model")

    @property
    def earth(self) -> Earth:
        """Without its details where the query deferred them."""
        names = ("values", "depth_m", "distance_m", "elevation_m", "is_resolved")
        arrays: dict[str, Any] = {
            name: np.array(each) for name in names if (each := getattr(self, name)) is not None
        }
        has_details = "details" not in self.get_deferred_fields()
        return Earth(
            **arrays,
            base_m=self.base_m,
            quantity=self.quantity,
            unit=self.unit,
            misfit_percent=self.misfit_percent,
            misfit_errors=self.misfit_errors,
            is_poor=self.is_poor,
            doi_m=self.doi_m,
            is_fitted=self.is_fitted,
            details=Measurements.from_json(self.details) if has_details else Measurements(),
            warnings=[*map(shown, self.warnings)],
            label=self.label,
        )


class RecordModel(models.Model):
    """A model on one version of its record."""

    model = models.ForeignKey(EarthModel, models.CASCADE, related_name="links", db_index=False)
    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="+", db_index=False)
    record_id = models.PositiveBigIntegerField()
    # Its files hold the model or, if that came in none, the readings to which it was fitted.
    is_own = models.BooleanField()
    is_stale = models.BooleanField()

    class Meta:
        default_permissions = ()
        indexes = [models.Index(fields=["dataset", "record_id"])]
        constraints = [
            models.UniqueConstraint(fields=["model", "dataset"], name="model_once_in_dataset")
        ]

    def __str__(self) -> str:
        return f"{self.model_id} on {self.record_id}"
