"""The model of a theme's records, built from its fields."""

from collections.abc import Iterable
from typing import Any

from django.contrib.gis.db import models
from django.contrib.postgres.fields import ArrayField

from themes.common_fields import NH50K, NH200K, SOURCE_ID
from themes.fields import Field


class Record(models.Model):
    # Neither reference is enforced, so that a bulk load runs no trigger for each row.
    georeference = models.ForeignKey(
        "themes.Georeference",
        models.DO_NOTHING,
        db_constraint=False,
        db_index=False,
        related_name="+",
    )
    sheet = models.ForeignKey(
        "themes.Sheet",
        models.DO_NOTHING,
        null=True,
        db_constraint=False,
        db_index=False,
        related_name="+",
    )
    # A number from the source outlasts a recomputed position; a computed one does not.
    nh50k_given = models.BooleanField()
    nh200k_given = models.BooleanField()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return str(self.pk)


class PointRecord(Record):
    geom = models.PointField(srid=4326)
    source_x = models.FloatField()  # as read, in the georeference's CRS
    source_y = models.FloatField()
    x = models.FloatField()  # in the dataset's EPSG
    y = models.FloatField()

    class Meta:
        abstract = True


class SiteRecord(PointRecord):
    """A sounding or a well."""

    measurements = models.TextField()  # JSON; jsonb would reorder it

    class Meta:
        abstract = True


class LineRecord(Record):
    """A profile or a seismic line. The coordinates are those of its vertices."""

    geom = models.LineStringField(srid=4326)
    source_x = ArrayField(models.FloatField())
    source_y = ArrayField(models.FloatField())
    x = ArrayField(models.FloatField())
    y = ArrayField(models.FloatField())
    x_min = models.FloatField()
    y_min = models.FloatField()
    x_max = models.FloatField()
    y_max = models.FloatField()
    measurements = models.TextField()

    class Meta:
        abstract = True


def record_model(
    name: str,
    fields: Iterable[Field],
    base: Any = PointRecord,
    *,
    partitioned: bool = False,
) -> Any:
    """A model with a column and a range constraint for each stored field.

    A `partitioned` table holds each dataset in a partition of its own, which is loaded first and
    indexed afterwards. Its migration must end with `PartitionById`.
    """
    stored = {each.column: each for each in (*fields, NH50K, NH200K, SOURCE_ID) if not each.lookup}
    constraints = [
        models.CheckConstraint(condition=condition, name=f"{name.lower()}_{column}_valid")
        for column, each in stored.items()
        if (condition := each.constraint())
    ]
    options = {"app_label": "themes", "constraints": constraints, "default_permissions": ()}
    attributes = {
        "__module__": __name__,
        "Meta": type("Meta", (), options),
        "partitioned": partitioned,
        # A foreign key would make attaching a partition wait for every other ingest.
        "dataset": models.ForeignKey(
            "themes.Dataset",
            models.DO_NOTHING,
            db_constraint=not partitioned,
            db_index=not partitioned,
            related_name="+",
        ),
        **{column: each.model_field() for column, each in stored.items()},
    }
    return type(name, (base,), attributes)
