import django.contrib.postgres.fields
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("themes", "0004_zone_maps"),
    ]

    operations = [
        migrations.CreateModel(
            name="EarthModel",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("theme_slug", models.CharField()),
                ("origin", models.PositiveBigIntegerField()),
                (
                    "kind",
                    models.CharField(
                        choices=[("delivered", "delivered"), ("computed", "computed")]
                    ),
                ),
                ("is_in_files", models.BooleanField()),
                ("label", models.CharField(blank=True)),
                ("created_at", models.DateTimeField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "draft"),
                            ("published", "published"),
                            ("withdrawn", "withdrawn"),
                        ]
                    ),
                ),
                (
                    "toggled_at",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.DateTimeField(), default=list, size=None
                    ),
                ),
                (
                    "chosen_at",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.DateTimeField(), default=list, size=None
                    ),
                ),
                ("tool", models.CharField(blank=True)),
                ("software", models.CharField(blank=True)),
                ("parameters", models.JSONField(default=dict)),
                ("run_by", models.CharField(blank=True)),
                ("is_fitted", models.BooleanField()),
                ("readings", models.CharField()),
                ("predates_readings", models.BooleanField(default=False)),
                ("quantity", models.CharField()),
                ("unit", models.CharField(blank=True)),
                (
                    "values",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.FloatField(), size=None
                    ),
                ),
                (
                    "depth_m",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.FloatField(), size=None
                    ),
                ),
                ("base_m", models.FloatField(null=True)),
                (
                    "distance_m",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.FloatField(), null=True, size=None
                    ),
                ),
                (
                    "elevation_m",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.FloatField(), null=True, size=None
                    ),
                ),
                (
                    "is_resolved",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.BooleanField(), null=True, size=None
                    ),
                ),
                ("checksum", models.CharField()),
                ("misfit_percent", models.FloatField(null=True)),
                ("misfit_errors", models.FloatField(null=True)),
                ("is_poor", models.BooleanField()),
                ("doi_m", models.FloatField(null=True)),
                ("warnings", models.JSONField(default=list)),
                ("details", models.TextField()),
            ],
            options={
                "default_permissions": (),
                "indexes": [
                    models.Index(
                        fields=["origin", "theme_slug"], name="themes_eart_origin_08e699_idx"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="RecordModel",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("record_id", models.PositiveBigIntegerField()),
                ("is_own", models.BooleanField()),
                ("is_stale", models.BooleanField()),
                (
                    "dataset",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="themes.dataset",
                    ),
                ),
                (
                    "model",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="links",
                        to="themes.earthmodel",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
                "indexes": [
                    models.Index(
                        fields=["dataset", "record_id"], name="themes_reco_dataset_5829b3_idx"
                    )
                ],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("model", "dataset"), name="model_once_in_dataset"
                    )
                ],
            },
        ),
    ]
