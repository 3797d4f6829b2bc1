import uuid

import django.contrib.gis.db.models.fields
import django.contrib.postgres.fields
import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

from themes.partitions import PartitionById


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Campaign",
            fields=[
                (
                    "idtr",
                    models.PositiveIntegerField(
                        primary_key=True, serialize=False, verbose_name="IDTR"
                    ),
                ),
                ("name", models.CharField(verbose_name="name")),
                ("title", models.CharField(blank=True, null=True, verbose_name="report title")),
                (
                    "year",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1800),
                            django.core.validators.MaxValueValidator(2200),
                        ],
                        verbose_name="year",
                    ),
                ),
                ("client", models.CharField(blank=True, verbose_name="client")),
                ("contractor", models.CharField(blank=True, verbose_name="contractor")),
                ("licence", models.CharField(blank=True, verbose_name="licence")),
                ("contact", models.CharField(blank=True, verbose_name="contact")),
                ("doi", models.CharField(blank=True, verbose_name="DOI")),
                ("synthetic", models.BooleanField(default=False, verbose_name="synthetic data")),
                (
                    "region",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("iberia", "iberia"),
                            ("galicia", "galicia"),
                            ("canarias", "canarias"),
                            ("world", "world"),
                        ],
                        verbose_name="region",
                    ),
                ),
                (
                    "utm_epsg",
                    models.PositiveIntegerField(
                        null=True, verbose_name="UTM zone of the centre (EPSG)"
                    ),
                ),
            ],
            options={
                "verbose_name": "campaign",
                "verbose_name_plural": "campaigns",
                "ordering": ["idtr"],
            },
        ),
        migrations.CreateModel(
            name="Dataset",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("theme_slug", models.CharField(verbose_name="theme")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "draft"),
                            ("published", "published"),
                            ("withdrawn", "withdrawn"),
                        ],
                        default="draft",
                        verbose_name="status",
                    ),
                ),
                (
                    "release_date",
                    models.DateField(
                        blank=True,
                        help_text="A published dataset stays hidden until this day.",
                        null=True,
                        verbose_name="release date",
                    ),
                ),
                ("series", models.UUIDField(default=uuid.uuid4)),
                ("version", models.PositiveIntegerField(default=1, verbose_name="version")),
                ("fingerprint", models.CharField(db_index=True, max_length=64)),
                ("options", models.JSONField(default=dict)),
                ("report", models.JSONField(default=dict)),
                ("first_id", models.PositiveBigIntegerField()),
                ("row_count", models.PositiveBigIntegerField(verbose_name="records")),
                (
                    "extent",
                    django.contrib.gis.db.models.fields.PolygonField(
                        spatial_index=False, srid=4326
                    ),
                ),
                ("epsg", models.PositiveIntegerField(verbose_name="EPSG of the table coordinates")),
                (
                    "lacks_grid",
                    models.BooleanField(default=False, verbose_name="placed without the ED50 grid"),
                ),
                ("lattices", models.JSONField(default=dict)),
                ("created_at", models.DateTimeField(auto_now_add=True, verbose_name="uploaded")),
                ("updated_at", models.DateTimeField(auto_now=True)),
                (
                    "campaign",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="datasets",
                        to="themes.campaign",
                        verbose_name="campaign",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="uploaded by",
                    ),
                ),
                (
                    "replaces",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="themes.dataset",
                        verbose_name="replaces",
                    ),
                ),
            ],
            options={
                "verbose_name": "dataset",
                "verbose_name_plural": "datasets",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Sheet",
            fields=[
                ("label", models.CharField(primary_key=True, serialize=False)),
                ("name", models.CharField()),
            ],
        ),
        migrations.CreateModel(
            name="StoredFile",
            fields=[
                ("sha256", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("size_bytes", models.PositiveBigIntegerField()),
                ("stored_at", models.DateTimeField(auto_now_add=True)),
            ],
        ),
        migrations.CreateModel(
            name="Overview",
            fields=[
                (
                    "dataset",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="themes.dataset",
                    ),
                ),
                ("finest_level", models.PositiveSmallIntegerField()),
                ("spacing", models.FloatField()),
                ("record_zoom", models.PositiveSmallIntegerField()),
                ("quantiles", models.JSONField()),
            ],
        ),
        migrations.CreateModel(
            name="Georeference",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("crs", models.TextField(verbose_name="source CRS")),
                ("operation", models.CharField(verbose_name="operation")),
                ("accuracy_m", models.FloatField(null=True, verbose_name="accuracy (m)")),
                (
                    "dataset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="georeferences",
                        to="themes.dataset",
                    ),
                ),
            ],
            options={
                "verbose_name": "coordinate operation",
                "verbose_name_plural": "coordinate operations",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="SeismicSection",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("nh50k_given", models.BooleanField()),
                ("nh200k_given", models.BooleanField()),
                ("geom", django.contrib.gis.db.models.fields.LineStringField(srid=4326)),
                (
                    "source_x",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.FloatField(), size=None
                    ),
                ),
                (
                    "source_y",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.FloatField(), size=None
                    ),
                ),
                (
                    "x",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.FloatField(), size=None
                    ),
                ),
                (
                    "y",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.FloatField(), size=None
                    ),
                ),
                ("x_min", models.FloatField()),
                ("y_min", models.FloatField()),
                ("x_max", models.FloatField()),
                ("y_max", models.FloatField()),
                ("measurements", models.TextField()),
                ("cod_zona", models.TextField(blank=True, null=True)),
                ("cod_linea", models.BigIntegerField(blank=True, null=True)),
                ("linea", models.TextField(blank=True, null=True)),
                ("campana", models.TextField(blank=True, null=True)),
                ("ano_seg_y", models.BigIntegerField(blank=True, null=True)),
                ("pdf3d", models.TextField(blank=True, null=True)),
                ("nh50k", models.BigIntegerField(blank=True, null=True)),
                ("nh200k", models.BigIntegerField(blank=True, null=True)),
                ("source_id", models.TextField(blank=True, null=True)),
                (
                    "dataset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.dataset",
                    ),
                ),
                (
                    "georeference",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.georeference",
                    ),
                ),
                (
                    "sheet",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.sheet",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="SeismicLine",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("nh50k_given", models.BooleanField()),
                ("nh200k_given", models.BooleanField()),
                ("geom", django.contrib.gis.db.models.fields.LineStringField(srid=4326)),
                (
                    "source_x",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.FloatField(), size=None
                    ),
                ),
                (
                    "source_y",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.FloatField(), size=None
                    ),
                ),
                (
                    "x",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.FloatField(), size=None
                    ),
                ),
                (
                    "y",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.FloatField(), size=None
                    ),
                ),
                ("x_min", models.FloatField()),
                ("y_min", models.FloatField()),
                ("x_max", models.FloatField()),
                ("y_max", models.FloatField()),
                ("measurements", models.TextField()),
                ("cod_linea", models.BigIntegerField(blank=True, null=True)),
                ("linea", models.TextField(blank=True, null=True)),
                ("code_equi", models.BigIntegerField(blank=True, null=True)),
                ("code_frec", models.BigIntegerField(blank=True, null=True)),
                ("code_chan", models.BigIntegerField(blank=True, null=True)),
                ("proc_type", models.TextField(blank=True, null=True)),
                ("campana", models.TextField(blank=True, null=True)),
                ("year_line", models.TextField(blank=True, null=True)),
                ("poin_type", models.TextField(blank=True, null=True)),
                ("valu_situ", models.TextField(blank=True, null=True)),
                ("valu_obse", models.TextField(blank=True, null=True)),
                ("code_pp", models.TextField(blank=True, null=True)),
                ("code_zd", models.TextField(blank=True, null=True)),
                ("seccion", models.TextField(blank=True, null=True)),
                ("ad_proc", models.TextField(blank=True, null=True)),
                ("nh50k", models.BigIntegerField(blank=True, null=True)),
                ("nh200k", models.BigIntegerField(blank=True, null=True)),
                ("source_id", models.TextField(blank=True, null=True)),
                (
                    "dataset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.dataset",
                    ),
                ),
                (
                    "georeference",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.georeference",
                    ),
                ),
                (
                    "sheet",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.sheet",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="RockSample",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("nh50k_given", models.BooleanField()),
                ("nh200k_given", models.BooleanField()),
                ("geom", django.contrib.gis.db.models.fields.PointField(srid=4326)),
                ("source_x", models.FloatField()),
                ("source_y", models.FloatField()),
                ("x", models.FloatField()),
                ("y", models.FloatField()),
                ("m", models.BigIntegerField(blank=True, null=True)),
                ("dr", models.FloatField(blank=True, null=True)),
                ("da", models.FloatField(blank=True, null=True)),
                ("ab", models.FloatField(blank=True, null=True)),
                ("po", models.FloatField(blank=True, null=True)),
                ("drh", models.FloatField(blank=True, null=True)),
                ("v", models.FloatField(blank=True, null=True)),
                ("k", models.FloatField(blank=True, null=True)),
                ("ll1", models.TextField(blank=True, null=True)),
                ("ll2", models.TextField(blank=True, null=True)),
                ("fecha", models.TextField(blank=True, null=True)),
                ("nh50k", models.BigIntegerField(blank=True, null=True)),
                ("nombre_h50k", models.TextField(blank=True, null=True)),
                ("nh200k", models.BigIntegerField(blank=True, null=True)),
                ("titulo", models.TextField(blank=True, null=True)),
                ("trabajo", models.TextField(blank=True, null=True)),
                ("source_id", models.TextField(blank=True, null=True)),
                (
                    "dataset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.dataset",
                    ),
                ),
                (
                    "georeference",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.georeference",
                    ),
                ),
                (
                    "sheet",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.sheet",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="MtSounding",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("nh50k_given", models.BooleanField()),
                ("nh200k_given", models.BooleanField()),
                ("geom", django.contrib.gis.db.models.fields.PointField(srid=4326)),
                ("source_x", models.FloatField()),
                ("source_y", models.FloatField()),
                ("x", models.FloatField()),
                ("y", models.FloatField()),
                ("measurements", models.TextField()),
                ("trabajo", models.TextField(blank=True, null=True)),
                ("nombre", models.TextField(blank=True, null=True)),
                ("nh50k", models.BigIntegerField(blank=True, null=True)),
                ("coorz", models.FloatField(blank=True, null=True)),
                ("fecha", models.TextField(blank=True, null=True)),
                ("n_frec", models.BigIntegerField(blank=True, null=True)),
                ("frec_min", models.FloatField(blank=True, null=True)),
                ("frec_max", models.FloatField(blank=True, null=True)),
                ("datos", models.TextField(blank=True, null=True)),
                ("tipper", models.BigIntegerField(blank=True, null=True)),
                ("operador", models.TextField(blank=True, null=True)),
                ("nfichero", models.TextField(blank=True, null=True)),
                ("nh200k", models.BigIntegerField(blank=True, null=True)),
                ("source_id", models.TextField(blank=True, null=True)),
                (
                    "dataset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.dataset",
                    ),
                ),
                (
                    "georeference",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.georeference",
                    ),
                ),
                (
                    "sheet",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.sheet",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="MrsSounding",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("nh50k_given", models.BooleanField()),
                ("nh200k_given", models.BooleanField()),
                ("geom", django.contrib.gis.db.models.fields.PointField(srid=4326)),
                ("source_x", models.FloatField()),
                ("source_y", models.FloatField()),
                ("x", models.FloatField()),
                ("y", models.FloatField()),
                ("measurements", models.TextField()),
                ("trabajo", models.TextField(blank=True, null=True)),
                ("nombre", models.TextField(blank=True, null=True)),
                ("nh50k", models.BigIntegerField(blank=True, null=True)),
                ("coorz", models.FloatField(blank=True, null=True)),
                ("fecha", models.TextField(blank=True, null=True)),
                ("n_momentos", models.BigIntegerField(blank=True, null=True)),
                ("q_max", models.FloatField(blank=True, null=True)),
                ("e_max", models.FloatField(blank=True, null=True)),
                ("frecuencia", models.FloatField(blank=True, null=True)),
                ("antena", models.FloatField(blank=True, null=True)),
                ("n_capas", models.BigIntegerField(blank=True, null=True)),
                ("nfichero", models.TextField(blank=True, null=True)),
                ("nh200k", models.BigIntegerField(blank=True, null=True)),
                ("source_id", models.TextField(blank=True, null=True)),
                (
                    "dataset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.dataset",
                    ),
                ),
                (
                    "georeference",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.georeference",
                    ),
                ),
                (
                    "sheet",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.sheet",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="HydrocarbonWell",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("nh50k_given", models.BooleanField()),
                ("nh200k_given", models.BooleanField()),
                ("geom", django.contrib.gis.db.models.fields.PointField(srid=4326)),
                ("source_x", models.FloatField()),
                ("source_y", models.FloatField()),
                ("x", models.FloatField()),
                ("y", models.FloatField()),
                ("measurements", models.TextField()),
                ("trabajo", models.TextField(blank=True, null=True)),
                ("nombre", models.TextField(blank=True, null=True)),
                ("nh50k", models.BigIntegerField(blank=True, null=True)),
                ("numero", models.TextField(blank=True, null=True)),
                ("operador", models.TextField(blank=True, null=True)),
                ("licencia", models.TextField(blank=True, null=True)),
                ("compania", models.TextField(blank=True, null=True)),
                ("documentos", models.BigIntegerField(blank=True, null=True)),
                ("categorias", models.TextField(blank=True, null=True)),
                ("prof_ini", models.FloatField(blank=True, null=True)),
                ("prof_fin", models.FloatField(blank=True, null=True)),
                ("curvas", models.TextField(blank=True, null=True)),
                ("nh200k", models.BigIntegerField(blank=True, null=True)),
                ("source_id", models.TextField(blank=True, null=True)),
                (
                    "dataset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.dataset",
                    ),
                ),
                (
                    "georeference",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.georeference",
                    ),
                ),
                (
                    "sheet",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.sheet",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="GridNode",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("nh50k_given", models.BooleanField()),
                ("nh200k_given", models.BooleanField()),
                ("geom", django.contrib.gis.db.models.fields.PointField(srid=4326)),
                ("source_x", models.FloatField()),
                ("source_y", models.FloatField()),
                ("x", models.FloatField()),
                ("y", models.FloatField()),
                ("malla", models.TextField(blank=True, null=True)),
                ("mag", models.FloatField(blank=True, null=True)),
                ("sus", models.FloatField(blank=True, null=True)),
                ("gra", models.FloatField(blank=True, null=True)),
                ("pol", models.FloatField(blank=True, null=True)),
                ("pot", models.FloatField(blank=True, null=True)),
                ("tho", models.FloatField(blank=True, null=True)),
                ("ura", models.FloatField(blank=True, null=True)),
                ("tot", models.FloatField(blank=True, null=True)),
                ("nh50k", models.BigIntegerField(blank=True, null=True)),
                ("nh200k", models.BigIntegerField(blank=True, null=True)),
                ("source_id", models.TextField(blank=True, null=True)),
                (
                    "dataset",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.dataset",
                    ),
                ),
                (
                    "georeference",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.georeference",
                    ),
                ),
                (
                    "sheet",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.sheet",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="GravityStation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("nh50k_given", models.BooleanField()),
                ("nh200k_given", models.BooleanField()),
                ("geom", django.contrib.gis.db.models.fields.PointField(srid=4326)),
                ("source_x", models.FloatField()),
                ("source_y", models.FloatField()),
                ("x", models.FloatField()),
                ("y", models.FloatField()),
                ("nh50k", models.BigIntegerField(blank=True, null=True)),
                ("coorz", models.FloatField(blank=True, null=True)),
                ("grabs", models.FloatField(blank=True, null=True)),
                ("cortp20", models.FloatField(blank=True, null=True)),
                ("cortt20", models.FloatField(blank=True, null=True)),
                ("cortp267", models.FloatField(blank=True, null=True)),
                ("cortt267", models.FloatField(blank=True, null=True)),
                ("a1", models.FloatField(blank=True, null=True)),
                ("ie", models.BigIntegerField(blank=True, null=True)),
                ("trabajo", models.TextField(blank=True, null=True)),
                ("titulo", models.TextField(blank=True, null=True)),
                ("cp", models.TextField(blank=True, null=True)),
                ("nh200k", models.BigIntegerField(blank=True, null=True)),
                ("source_id", models.TextField(blank=True, null=True)),
                (
                    "dataset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.dataset",
                    ),
                ),
                (
                    "georeference",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.georeference",
                    ),
                ),
                (
                    "sheet",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.sheet",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="FlightPoint",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("nh50k_given", models.BooleanField()),
                ("nh200k_given", models.BooleanField()),
                ("geom", django.contrib.gis.db.models.fields.PointField(srid=4326)),
                ("source_x", models.FloatField()),
                ("source_y", models.FloatField()),
                ("x", models.FloatField()),
                ("y", models.FloatField()),
                ("vuelo", models.TextField(blank=True, null=True)),
                ("linea", models.TextField(blank=True, null=True)),
                ("mag", models.FloatField(blank=True, null=True)),
                ("pot", models.FloatField(blank=True, null=True)),
                ("tho", models.FloatField(blank=True, null=True)),
                ("ura", models.FloatField(blank=True, null=True)),
                ("tot", models.FloatField(blank=True, null=True)),
                ("rad", models.FloatField(blank=True, null=True)),
                ("bar", models.FloatField(blank=True, null=True)),
                ("gps", models.FloatField(blank=True, null=True)),
                ("fecha", models.TextField(blank=True, null=True)),
                ("nh50k", models.BigIntegerField(blank=True, null=True)),
                ("nombre_h50k", models.TextField(blank=True, null=True)),
                ("nh200k", models.BigIntegerField(blank=True, null=True)),
                ("source_id", models.TextField(blank=True, null=True)),
                (
                    "dataset",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.dataset",
                    ),
                ),
                (
                    "georeference",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.georeference",
                    ),
                ),
                (
                    "sheet",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.sheet",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="ErtProfile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("nh50k_given", models.BooleanField()),
                ("nh200k_given", models.BooleanField()),
                ("geom", django.contrib.gis.db.models.fields.LineStringField(srid=4326)),
                (
                    "source_x",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.FloatField(), size=None
                    ),
                ),
                (
                    "source_y",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.FloatField(), size=None
                    ),
                ),
                (
                    "x",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.FloatField(), size=None
                    ),
                ),
                (
                    "y",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.FloatField(), size=None
                    ),
                ),
                ("x_min", models.FloatField()),
                ("y_min", models.FloatField()),
                ("x_max", models.FloatField()),
                ("y_max", models.FloatField()),
                ("measurements", models.TextField()),
                ("trabajo", models.TextField(blank=True, null=True)),
                ("nombre", models.TextField(blank=True, null=True)),
                ("nh50k", models.BigIntegerField(blank=True, null=True)),
                ("fecha", models.TextField(blank=True, null=True)),
                ("disposit", models.TextField(blank=True, null=True)),
                ("espaciado", models.FloatField(blank=True, null=True)),
                ("tendido", models.FloatField(blank=True, null=True)),
                ("n_puntos", models.BigIntegerField(blank=True, null=True)),
                ("rho_min", models.FloatField(blank=True, null=True)),
                ("rho_max", models.FloatField(blank=True, null=True)),
                ("tipo_pi", models.TextField(blank=True, null=True)),
                ("topografia", models.BigIntegerField(blank=True, null=True)),
                ("modelos", models.TextField(blank=True, null=True)),
                ("nfichero", models.TextField(blank=True, null=True)),
                ("nh200k", models.BigIntegerField(blank=True, null=True)),
                ("source_id", models.TextField(blank=True, null=True)),
                (
                    "dataset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.dataset",
                    ),
                ),
                (
                    "georeference",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.georeference",
                    ),
                ),
                (
                    "sheet",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.sheet",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="ShiftGrid",
            fields=[
                ("name", models.CharField(primary_key=True, serialize=False)),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="themes.storedfile",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="RecordFile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("record_id", models.PositiveBigIntegerField()),
                ("role", models.CharField()),
                ("name", models.CharField()),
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
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="themes.storedfile",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="DatasetFile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(verbose_name="name")),
                (
                    "dataset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="files",
                        to="themes.dataset",
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="themes.storedfile",
                    ),
                ),
            ],
            options={
                "verbose_name": "source file",
                "verbose_name_plural": "source files",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="TemSounding",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("nh50k_given", models.BooleanField()),
                ("nh200k_given", models.BooleanField()),
                ("geom", django.contrib.gis.db.models.fields.PointField(srid=4326)),
                ("source_x", models.FloatField()),
                ("source_y", models.FloatField()),
                ("x", models.FloatField()),
                ("y", models.FloatField()),
                ("measurements", models.TextField()),
                ("trabajo", models.TextField(blank=True, null=True)),
                ("nombre", models.TextField(blank=True, null=True)),
                ("nh50k", models.BigIntegerField(blank=True, null=True)),
                ("coorz", models.FloatField(blank=True, null=True)),
                ("fecha", models.TextField(blank=True, null=True)),
                ("disposit", models.TextField(blank=True, null=True)),
                ("bucle_x", models.FloatField(blank=True, null=True)),
                ("bucle_y", models.FloatField(blank=True, null=True)),
                ("n_barridos", models.BigIntegerField(blank=True, null=True)),
                ("n_puntos", models.BigIntegerField(blank=True, null=True)),
                ("equipo", models.TextField(blank=True, null=True)),
                ("cliente", models.TextField(blank=True, null=True)),
                ("localidad", models.TextField(blank=True, null=True)),
                ("provincia", models.TextField(blank=True, null=True)),
                ("nfichero", models.TextField(blank=True, null=True)),
                ("nh200k", models.BigIntegerField(blank=True, null=True)),
                ("source_id", models.TextField(blank=True, null=True)),
                (
                    "dataset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.dataset",
                    ),
                ),
                (
                    "georeference",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.georeference",
                    ),
                ),
                (
                    "sheet",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.sheet",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="VesSounding",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("nh50k_given", models.BooleanField()),
                ("nh200k_given", models.BooleanField()),
                ("geom", django.contrib.gis.db.models.fields.PointField(srid=4326)),
                ("source_x", models.FloatField()),
                ("source_y", models.FloatField()),
                ("x", models.FloatField()),
                ("y", models.FloatField()),
                ("measurements", models.TextField()),
                ("trabajo", models.TextField(blank=True, null=True)),
                ("nombre", models.TextField(blank=True, null=True)),
                ("nh50k", models.BigIntegerField(blank=True, null=True)),
                ("coorz", models.FloatField(blank=True, null=True)),
                ("fecha", models.TextField(blank=True, null=True)),
                ("disposit", models.TextField(blank=True, null=True)),
                ("azimut", models.FloatField(blank=True, null=True)),
                ("equipo", models.TextField(blank=True, null=True)),
                ("n_puntos", models.BigIntegerField(blank=True, null=True)),
                ("ab2_max", models.FloatField(blank=True, null=True)),
                ("n_capas", models.BigIntegerField(blank=True, null=True)),
                ("nfichero", models.TextField(blank=True, null=True)),
                ("nh200k", models.BigIntegerField(blank=True, null=True)),
                ("source_id", models.TextField(blank=True, null=True)),
                (
                    "dataset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.dataset",
                    ),
                ),
                (
                    "georeference",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.georeference",
                    ),
                ),
                (
                    "sheet",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.sheet",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="WellLog",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("nh50k_given", models.BooleanField()),
                ("nh200k_given", models.BooleanField()),
                ("geom", django.contrib.gis.db.models.fields.PointField(srid=4326)),
                ("source_x", models.FloatField()),
                ("source_y", models.FloatField()),
                ("x", models.FloatField()),
                ("y", models.FloatField()),
                ("measurements", models.TextField()),
                ("trabajo", models.TextField(blank=True, null=True)),
                ("nombre", models.TextField(blank=True, null=True)),
                ("nh50k", models.BigIntegerField(blank=True, null=True)),
                ("cod_sondeo", models.BigIntegerField(blank=True, null=True)),
                ("run", models.BigIntegerField(blank=True, null=True)),
                ("coorz", models.FloatField(blank=True, null=True)),
                ("fecha", models.TextField(blank=True, null=True)),
                ("prof_ini", models.FloatField(blank=True, null=True)),
                ("prof_fin", models.FloatField(blank=True, null=True)),
                ("paso", models.FloatField(blank=True, null=True)),
                ("curvas", models.TextField(blank=True, null=True)),
                ("escaneos", models.BigIntegerField(blank=True, null=True)),
                ("fld", models.TextField(blank=True, null=True)),
                ("loc", models.TextField(blank=True, null=True)),
                ("prov", models.TextField(blank=True, null=True)),
                ("comp", models.TextField(blank=True, null=True)),
                ("customer", models.TextField(blank=True, null=True)),
                ("origin", models.TextField(blank=True, null=True)),
                ("nh200k", models.BigIntegerField(blank=True, null=True)),
                ("source_id", models.TextField(blank=True, null=True)),
                (
                    "dataset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.dataset",
                    ),
                ),
                (
                    "georeference",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.georeference",
                    ),
                ),
                (
                    "sheet",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="themes.sheet",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="OverviewBlock",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("field", models.CharField()),
                ("level", models.PositiveSmallIntegerField()),
                ("x", models.PositiveIntegerField()),
                ("y", models.PositiveIntegerField()),
                ("cells", models.BinaryField()),
                (
                    "overview",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="themes.overview",
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="dataset",
            constraint=models.UniqueConstraint(
                fields=("series", "version"), name="dataset_version_unique"
            ),
        ),
        migrations.AddConstraint(
            model_name="dataset",
            constraint=models.CheckConstraint(
                condition=models.Q(("status__in", ["draft", "published", "withdrawn"])),
                name="dataset_status_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="seismicsection",
            constraint=models.CheckConstraint(
                condition=models.Q(("cod_linea__range", (1, 99999))),
                name="seismicsection_cod_linea_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="seismicsection",
            constraint=models.CheckConstraint(
                condition=models.Q(("ano_seg_y__range", (1950, 2200))),
                name="seismicsection_ano_seg_y_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="seismicsection",
            constraint=models.CheckConstraint(
                condition=models.Q(("nh50k__range", (1, 1111))), name="seismicsection_nh50k_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="seismicsection",
            constraint=models.CheckConstraint(
                condition=models.Q(("nh200k__range", (1, 200))), name="seismicsection_nh200k_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="seismicline",
            constraint=models.CheckConstraint(
                condition=models.Q(("cod_linea__range", (1, 99999))),
                name="seismicline_cod_linea_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="seismicline",
            constraint=models.CheckConstraint(
                condition=models.Q(("code_equi__range", (1, 14))),
                name="seismicline_code_equi_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="seismicline",
            constraint=models.CheckConstraint(
                condition=models.Q(("code_frec__range", (1, 5))), name="seismicline_code_frec_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="seismicline",
            constraint=models.CheckConstraint(
                condition=models.Q(("code_chan__range", (1, 3))), name="seismicline_code_chan_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="seismicline",
            constraint=models.CheckConstraint(
                condition=models.Q(("nh50k__range", (1, 1111))), name="seismicline_nh50k_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="seismicline",
            constraint=models.CheckConstraint(
                condition=models.Q(("nh200k__range", (1, 200))), name="seismicline_nh200k_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="rocksample",
            constraint=models.CheckConstraint(
                condition=models.Q(("dr__range", (0.1, 25))), name="rocksample_dr_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="rocksample",
            constraint=models.CheckConstraint(
                condition=models.Q(("da__range", (0.1, 25))), name="rocksample_da_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="rocksample",
            constraint=models.CheckConstraint(
                condition=models.Q(("ab__range", (0, 1000))), name="rocksample_ab_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="rocksample",
            constraint=models.CheckConstraint(
                condition=models.Q(("po__range", (0, 100))), name="rocksample_po_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="rocksample",
            constraint=models.CheckConstraint(
                condition=models.Q(("drh__range", (0.1, 25))), name="rocksample_drh_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="rocksample",
            constraint=models.CheckConstraint(
                condition=models.Q(("v__range", (50, 20000))), name="rocksample_v_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="rocksample",
            constraint=models.CheckConstraint(
                condition=models.Q(("k__range", (-10000, 10000000))), name="rocksample_k_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="rocksample",
            constraint=models.CheckConstraint(
                condition=models.Q(("fecha__regex", "^\\d{4}(-\\d\\d){0,2}$")),
                name="rocksample_fecha_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="rocksample",
            constraint=models.CheckConstraint(
                condition=models.Q(("nh50k__range", (1, 1111))), name="rocksample_nh50k_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="rocksample",
            constraint=models.CheckConstraint(
                condition=models.Q(("nh200k__range", (1, 200))), name="rocksample_nh200k_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="mtsounding",
            constraint=models.CheckConstraint(
                condition=models.Q(("nh50k__range", (1, 1111))), name="mtsounding_nh50k_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="mtsounding",
            constraint=models.CheckConstraint(
                condition=models.Q(("coorz__range", (-11000, 9000))), name="mtsounding_coorz_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="mtsounding",
            constraint=models.CheckConstraint(
                condition=models.Q(("fecha__regex", "^\\d{4}(-\\d\\d){0,2}$")),
                name="mtsounding_fecha_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="mtsounding",
            constraint=models.CheckConstraint(
                condition=models.Q(("frec_min__range", (1e-09, 1000000000.0))),
                name="mtsounding_frec_min_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="mtsounding",
            constraint=models.CheckConstraint(
                condition=models.Q(("frec_max__range", (1e-09, 1000000000.0))),
                name="mtsounding_frec_max_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="mtsounding",
            constraint=models.CheckConstraint(
                condition=models.Q(("tipper__range", (0, 1))), name="mtsounding_tipper_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="mtsounding",
            constraint=models.CheckConstraint(
                condition=models.Q(("nh200k__range", (1, 200))), name="mtsounding_nh200k_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="mrssounding",
            constraint=models.CheckConstraint(
                condition=models.Q(("nh50k__range", (1, 1111))), name="mrssounding_nh50k_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="mrssounding",
            constraint=models.CheckConstraint(
                condition=models.Q(("coorz__range", (-11000, 9000))), name="mrssounding_coorz_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="mrssounding",
            constraint=models.CheckConstraint(
                condition=models.Q(("fecha__regex", "^\\d{4}(-\\d\\d){0,2}$")),
                name="mrssounding_fecha_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="mrssounding",
            constraint=models.CheckConstraint(
                condition=models.Q(("nh200k__range", (1, 200))), name="mrssounding_nh200k_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="hydrocarbonwell",
            constraint=models.CheckConstraint(
                condition=models.Q(("nh50k__range", (1, 1111))), name="hydrocarbonwell_nh50k_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="hydrocarbonwell",
            constraint=models.CheckConstraint(
                condition=models.Q(("prof_ini__range", (-15000, 15000))),
                name="hydrocarbonwell_prof_ini_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="hydrocarbonwell",
            constraint=models.CheckConstraint(
                condition=models.Q(("prof_fin__range", (-15000, 15000))),
                name="hydrocarbonwell_prof_fin_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="hydrocarbonwell",
            constraint=models.CheckConstraint(
                condition=models.Q(("nh200k__range", (1, 200))), name="hydrocarbonwell_nh200k_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="gridnode",
            constraint=models.CheckConstraint(
                condition=models.Q(("mag__range", (-100000, 250000))), name="gridnode_mag_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="gridnode",
            constraint=models.CheckConstraint(
                condition=models.Q(("sus__range", (-10000000, 10000000))), name="gridnode_sus_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="gridnode",
            constraint=models.CheckConstraint(
                condition=models.Q(("gra__range", (-100000, 100000))), name="gridnode_gra_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="gridnode",
            constraint=models.CheckConstraint(
                condition=models.Q(("pol__range", (-100000, 250000))), name="gridnode_pol_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="gridnode",
            constraint=models.CheckConstraint(
                condition=models.Q(("pot__range", (-10, 100))), name="gridnode_pot_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="gridnode",
            constraint=models.CheckConstraint(
                condition=models.Q(("tho__range", (-1000, 10000000))), name="gridnode_tho_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="gridnode",
            constraint=models.CheckConstraint(
                condition=models.Q(("ura__range", (-100, 1000000))), name="gridnode_ura_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="gridnode",
            constraint=models.CheckConstraint(
                condition=models.Q(("tot__range", (-10000, 100000000))), name="gridnode_tot_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="gridnode",
            constraint=models.CheckConstraint(
                condition=models.Q(("nh50k__range", (1, 1111))), name="gridnode_nh50k_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="gridnode",
            constraint=models.CheckConstraint(
                condition=models.Q(("nh200k__range", (1, 200))), name="gridnode_nh200k_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="gravitystation",
            constraint=models.CheckConstraint(
                condition=models.Q(("nh50k__range", (1, 1111))), name="gravitystation_nh50k_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="gravitystation",
            constraint=models.CheckConstraint(
                condition=models.Q(("coorz__range", (-11000, 9000))),
                name="gravitystation_coorz_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="gravitystation",
            constraint=models.CheckConstraint(
                condition=models.Q(("grabs__range", (-10000, 10000))),
                name="gravitystation_grabs_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="gravitystation",
            constraint=models.CheckConstraint(
                condition=models.Q(("cortp20__range", (-100, 500))),
                name="gravitystation_cortp20_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="gravitystation",
            constraint=models.CheckConstraint(
                condition=models.Q(("cortt20__range", (-100, 500))),
                name="gravitystation_cortt20_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="gravitystation",
            constraint=models.CheckConstraint(
                condition=models.Q(("cortp267__range", (-100, 500))),
                name="gravitystation_cortp267_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="gravitystation",
            constraint=models.CheckConstraint(
                condition=models.Q(("cortt267__range", (-100, 500))),
                name="gravitystation_cortt267_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="gravitystation",
            constraint=models.CheckConstraint(
                condition=models.Q(("a1__range", (-1000, 1000))), name="gravitystation_a1_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="gravitystation",
            constraint=models.CheckConstraint(
                condition=models.Q(("ie__range", (1, 4))), name="gravitystation_ie_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="gravitystation",
            constraint=models.CheckConstraint(
                condition=models.Q(("cp__regex", "^[1-4](; [1-4])*$")),
                name="gravitystation_cp_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="gravitystation",
            constraint=models.CheckConstraint(
                condition=models.Q(("nh200k__range", (1, 200))), name="gravitystation_nh200k_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="flightpoint",
            constraint=models.CheckConstraint(
                condition=models.Q(("mag__range", (-100000, 250000))), name="flightpoint_mag_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="flightpoint",
            constraint=models.CheckConstraint(
                condition=models.Q(("pot__range", (-10, 100))), name="flightpoint_pot_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="flightpoint",
            constraint=models.CheckConstraint(
                condition=models.Q(("tho__range", (-1000, 10000000))), name="flightpoint_tho_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="flightpoint",
            constraint=models.CheckConstraint(
                condition=models.Q(("ura__range", (-100, 1000000))), name="flightpoint_ura_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="flightpoint",
            constraint=models.CheckConstraint(
                condition=models.Q(("tot__range", (-10000, 100000000))),
                name="flightpoint_tot_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="flightpoint",
            constraint=models.CheckConstraint(
                condition=models.Q(("rad__range", (-1000, 30000))), name="flightpoint_rad_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="flightpoint",
            constraint=models.CheckConstraint(
                condition=models.Q(("bar__range", (-1000, 30000))), name="flightpoint_bar_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="flightpoint",
            constraint=models.CheckConstraint(
                condition=models.Q(("gps__range", (-1000, 30000))), name="flightpoint_gps_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="flightpoint",
            constraint=models.CheckConstraint(
                condition=models.Q(("fecha__regex", "^\\d{4}(-\\d\\d){0,2}$")),
                name="flightpoint_fecha_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="flightpoint",
            constraint=models.CheckConstraint(
                condition=models.Q(("nh50k__range", (1, 1111))), name="flightpoint_nh50k_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="flightpoint",
            constraint=models.CheckConstraint(
                condition=models.Q(("nh200k__range", (1, 200))), name="flightpoint_nh200k_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="ertprofile",
            constraint=models.CheckConstraint(
                condition=models.Q(("nh50k__range", (1, 1111))), name="ertprofile_nh50k_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="ertprofile",
            constraint=models.CheckConstraint(
                condition=models.Q(("fecha__regex", "^\\d{4}(-\\d\\d){0,2}$")),
                name="ertprofile_fecha_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="ertprofile",
            constraint=models.CheckConstraint(
                condition=models.Q(("espaciado__range", (0.0001, 100000))),
                name="ertprofile_espaciado_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="ertprofile",
            constraint=models.CheckConstraint(
                condition=models.Q(("topografia__range", (0, 1))),
                name="ertprofile_topografia_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="ertprofile",
            constraint=models.CheckConstraint(
                condition=models.Q(("nh200k__range", (1, 200))), name="ertprofile_nh200k_valid"
            ),
        ),
        migrations.AddIndex(
            model_name="recordfile",
            index=models.Index(
                fields=["dataset", "record_id"], name="themes_reco_dataset_80a851_idx"
            ),
        ),
        migrations.AddConstraint(
            model_name="temsounding",
            constraint=models.CheckConstraint(
                condition=models.Q(("nh50k__range", (1, 1111))), name="temsounding_nh50k_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="temsounding",
            constraint=models.CheckConstraint(
                condition=models.Q(("coorz__range", (-11000, 9000))), name="temsounding_coorz_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="temsounding",
            constraint=models.CheckConstraint(
                condition=models.Q(("fecha__regex", "^\\d{4}(-\\d\\d){0,2}$")),
                name="temsounding_fecha_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="temsounding",
            constraint=models.CheckConstraint(
                condition=models.Q(("bucle_x__range", (0.01, 100000))),
                name="temsounding_bucle_x_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="temsounding",
            constraint=models.CheckConstraint(
                condition=models.Q(("bucle_y__range", (0.01, 100000))),
                name="temsounding_bucle_y_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="temsounding",
            constraint=models.CheckConstraint(
                condition=models.Q(("nh200k__range", (1, 200))), name="temsounding_nh200k_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="vessounding",
            constraint=models.CheckConstraint(
                condition=models.Q(("nh50k__range", (1, 1111))), name="vessounding_nh50k_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="vessounding",
            constraint=models.CheckConstraint(
                condition=models.Q(("coorz__range", (-11000, 9000))), name="vessounding_coorz_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="vessounding",
            constraint=models.CheckConstraint(
                condition=models.Q(("fecha__regex", "^\\d{4}(-\\d\\d){0,2}$")),
                name="vessounding_fecha_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="vessounding",
            constraint=models.CheckConstraint(
                condition=models.Q(("azimut__range", (0, 360))), name="vessounding_azimut_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="vessounding",
            constraint=models.CheckConstraint(
                condition=models.Q(("nh200k__range", (1, 200))), name="vessounding_nh200k_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="welllog",
            constraint=models.CheckConstraint(
                condition=models.Q(("nh50k__range", (1, 1111))), name="welllog_nh50k_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="welllog",
            constraint=models.CheckConstraint(
                condition=models.Q(("cod_sondeo__range", (1, 99999999))),
                name="welllog_cod_sondeo_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="welllog",
            constraint=models.CheckConstraint(
                condition=models.Q(("run__range", (0, 99999999))), name="welllog_run_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="welllog",
            constraint=models.CheckConstraint(
                condition=models.Q(("coorz__range", (-11000, 9000))), name="welllog_coorz_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="welllog",
            constraint=models.CheckConstraint(
                condition=models.Q(("fecha__regex", "^\\d{4}(-\\d\\d){0,2}$")),
                name="welllog_fecha_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="welllog",
            constraint=models.CheckConstraint(
                condition=models.Q(("prof_ini__range", (-15000, 15000))),
                name="welllog_prof_ini_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="welllog",
            constraint=models.CheckConstraint(
                condition=models.Q(("prof_fin__range", (-15000, 15000))),
                name="welllog_prof_fin_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="welllog",
            constraint=models.CheckConstraint(
                condition=models.Q(("nh200k__range", (1, 200))), name="welllog_nh200k_valid"
            ),
        ),
        migrations.AddIndex(
            model_name="overviewblock",
            index=models.Index(
                fields=["overview", "field", "level", "x", "y"],
                name="themes_over_overvie_c339fe_idx",
            ),
        ),
        PartitionById("FlightPoint"),
        PartitionById("GridNode"),
    ]
