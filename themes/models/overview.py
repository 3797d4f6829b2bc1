from django.db import models

from themes.models.dataset import Dataset


class Overview(models.Model):
    """What draws a dataset of points from afar. See `themes.query.summaries.overview`."""

    dataset = models.OneToOneField(
        Dataset, models.CASCADE, primary_key=True, related_name="overview"
    )
    finest_level = models.PositiveSmallIntegerField()
    spacing = models.FloatField()  # the usual gap between points or lines, in widths of the world
    record_zoom = models.PositiveSmallIntegerField()  # from here on, tiles hold the records
    quantiles = models.JSONField()  # evenly spaced, for each field that has values

    def __str__(self) -> str:
        return str(self.pk)


class OverviewBlock(models.Model):
    """The occupied cells of one square of 64 by 64, for one field at one level."""

    overview = models.ForeignKey(Overview, models.CASCADE, related_name="+", db_index=False)
    field = models.CharField()
    level = models.PositiveSmallIntegerField()
    x = models.PositiveIntegerField()
    y = models.PositiveIntegerField()
    cells = models.BinaryField()  # an array of `themes.query.summaries.overview.STORED_CELL`

    class Meta:
        indexes = [models.Index(fields=["overview", "field", "level", "x", "y"])]

    def __str__(self) -> str:
        return f"{self.field} {self.level}/{self.x}/{self.y}"


class ZoneMap(models.Model):
    """The range of one column in each zone of a dataset. See `themes.query.summaries.zones`."""

    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="+", db_index=False)
    column = models.CharField()
    zone_ids = models.PositiveIntegerField()  # how many records make a zone
    ranges = models.BinaryField()  # doubles: every zone's least value, then their greatest

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(fields=["dataset", "column"], name="zone_map_unique")
        ]

    def __str__(self) -> str:
        return f"{self.dataset_id} {self.column}"
