import django.contrib.postgres.indexes
import django.contrib.postgres.search
import django.db.models.deletion
import django.db.models.functions.comparison
from django.db import migrations, models

import themes.query.words


class Migration(migrations.Migration):
    dependencies = [
        ("themes", "0007_elevation_models"),
    ]

    operations = [
        migrations.CreateModel(
            name="Document",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(verbose_name="name")),
                ("title", models.CharField(blank=True, verbose_name="title")),
                ("is_source", models.BooleanField(default=False)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "draft"),
                            ("waiting", "waiting for its data"),
                            ("published", "published"),
                            ("withdrawn", "withdrawn"),
                        ],
                        default="draft",
                        verbose_name="status",
                    ),
                ),
                (
                    "text_state",
                    models.CharField(
                        choices=[
                            ("pending", "not yet read"),
                            ("read", "searchable"),
                            ("partly", "searchable in part"),
                            ("none", "no text to search"),
                            ("failed", "its text could not be read"),
                        ],
                        default="pending",
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("published_at", models.DateTimeField(null=True)),
            ],
            options={
                "ordering": ["id"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="DocumentWords",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("vector", django.contrib.postgres.search.SearchVectorField()),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="NamedLine",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField()),
                ("first_id", models.PositiveBigIntegerField()),
                ("west", models.FloatField()),
                ("south", models.FloatField()),
                ("east", models.FloatField()),
                ("north", models.FloatField()),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.AddField(
            model_name="campaign",
            name="abstract",
            field=models.TextField(blank=True, db_default="", default="", verbose_name="abstract"),
        ),
        migrations.AddField(
            model_name="campaign",
            name="creators",
            field=models.JSONField(
                blank=True, db_default=[], default=list, verbose_name="creators"
            ),
        ),
        migrations.AddField(
            model_name="campaign",
            name="data_types",
            field=models.CharField(
                blank=True, db_default="", default="", verbose_name="data types"
            ),
        ),
        migrations.AddField(
            model_name="campaign",
            name="end_date",
            field=models.CharField(
                blank=True, db_default="", default="", verbose_name="end of the work"
            ),
        ),
        migrations.AddField(
            model_name="campaign",
            name="flight_height_m",
            field=models.FloatField(blank=True, null=True, verbose_name="flight height (m)"),
        ),
        migrations.AddField(
            model_name="campaign",
            name="igrf",
            field=models.CharField(
                blank=True, db_default="", default="", verbose_name="reference field (IGRF)"
            ),
        ),
        migrations.AddField(
            model_name="campaign",
            name="keywords",
            field=models.JSONField(
                blank=True, db_default=[], default=list, verbose_name="keywords"
            ),
        ),
        migrations.AddField(
            model_name="campaign",
            name="line_spacing_m",
            field=models.FloatField(blank=True, null=True, verbose_name="line spacing (m)"),
        ),
        migrations.AddField(
            model_name="campaign",
            name="lineage",
            field=models.TextField(blank=True, db_default="", default="", verbose_name="lineage"),
        ),
        migrations.AddField(
            model_name="campaign",
            name="links",
            field=models.JSONField(
                blank=True, db_default=[], default=list, verbose_name="related links"
            ),
        ),
        migrations.AddField(
            model_name="campaign",
            name="particularities",
            field=models.TextField(
                blank=True, db_default="", default="", verbose_name="particularities"
            ),
        ),
        migrations.AddField(
            model_name="campaign",
            name="positioning",
            field=models.CharField(
                blank=True, db_default="", default="", verbose_name="positioning method"
            ),
        ),
        migrations.AddField(
            model_name="campaign",
            name="project",
            field=models.CharField(blank=True, db_default="", default="", verbose_name="project"),
        ),
        migrations.AddField(
            model_name="campaign",
            name="provider",
            field=models.CharField(
                blank=True, db_default="", default="", verbose_name="metadata provider"
            ),
        ),
        migrations.AddField(
            model_name="campaign",
            name="provider_address",
            field=models.CharField(
                blank=True, db_default="", default="", verbose_name="provider's address"
            ),
        ),
        migrations.AddField(
            model_name="campaign",
            name="start_date",
            field=models.CharField(
                blank=True, db_default="", default="", verbose_name="start of the work"
            ),
        ),
        migrations.AddIndex(
            model_name="campaign",
            index=django.contrib.postgres.indexes.GinIndex(
                themes.query.words.Words(
                    "name",
                    django.db.models.functions.comparison.Coalesce("title", "name"),
                    "abstract",
                    "lineage",
                    "client",
                    "contractor",
                    "doi",
                    "igrf",
                    "particularities",
                    "project",
                    "positioning",
                    "data_types",
                    "provider",
                    themes.query.words.JsonTexts("creators"),
                    themes.query.words.JsonTexts("keywords"),
                ),
                name="campaign_words",
            ),
        ),
        migrations.AddField(
            model_name="document",
            name="campaign",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="documents",
                to="themes.campaign",
            ),
        ),
        migrations.AddField(
            model_name="document",
            name="dataset",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="documents",
                to="themes.dataset",
            ),
        ),
        migrations.AddField(
            model_name="document",
            name="file",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="themes.storedfile",
            ),
        ),
        migrations.AddField(
            model_name="documentwords",
            name="document",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="words",
                to="themes.document",
            ),
        ),
        migrations.AddField(
            model_name="namedline",
            name="dataset",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="themes.dataset"
            ),
        ),
        migrations.AddIndex(
            model_name="documentwords",
            index=django.contrib.postgres.indexes.GinIndex(
                fields=["vector"], name="document_words"
            ),
        ),
    ]
