from typing import Self

from django.db import models
from django.db.models import QuerySet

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


class Raster(models.Model):
    """An installed GeoTIFF. Its extent is in degrees."""

    name = models.CharField()
    file = models.OneToOneField(StoredFile, models.PROTECT, related_name="+")
    crs = models.CharField()
    west = models.FloatField()
    south = models.FloatField()
    east = models.FloatField()
    north = models.FloatField()

    class Meta:
        abstract = True
        default_permissions = ()

    def __str__(self) -> str:
        return self.name

    @classmethod
    def reaching(cls, west: float, south: float, east: float, north: float) -> QuerySet[Self]:
        found = cls._default_manager.select_related("file")
        return found.filter(west__lte=east, east__gte=west, south__lte=north, north__gte=south)


class ElevationModel(Raster):
    """An installed DEM."""

    cell_m = models.FloatField()


class Backdrop(Raster):
    """A picture under visitors' sheet maps, such as the geology."""

    credit = models.CharField(blank=True)
    layout = models.JSONField()  # the fields of `formats.grids.layout.Layout`
