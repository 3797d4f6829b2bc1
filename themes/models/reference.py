from django.db import models

from themes.models.files import StoredFile


class ShiftGrid(models.Model):
    """An installed ED50 to ETRS89 grid."""

    name = models.CharField(primary_key=True)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return self.name


class Sheet(models.Model):
    """The name of a 1:50,000 sheet, from an installed index."""

    label = models.CharField(primary_key=True)
    name = models.CharField()

    def __str__(self) -> str:
        return f"{self.label} {self.name}"


class ElevationModel(models.Model):
    """An installed DEM. Its extent is in degrees."""

    name = models.CharField()
    file = models.OneToOneField(StoredFile, models.PROTECT, related_name="+")
    crs = models.CharField()
    cell_m = models.FloatField()
    west = models.FloatField()
    south = models.FloatField()
    east = models.FloatField()
    north = models.FloatField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name
