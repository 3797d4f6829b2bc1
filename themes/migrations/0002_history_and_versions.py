import django.core.serializers.json
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

# A restore drops the tables and migrates again, so the function may be there already.
APPEND_ONLY = """
CREATE OR REPLACE FUNCTION themes_refuse_change() RETURNS trigger LANGUAGE plpgsql AS
    $$ BEGIN RAISE EXCEPTION 'The history can only be added to.'; END $$;
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE ON themes_event
    FOR EACH ROW EXECUTE FUNCTION themes_refuse_change();
"""


class Migration(migrations.Migration):
    dependencies = [
        ("themes", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Descent",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("first_id", models.PositiveBigIntegerField()),
                ("first_origin", models.PositiveBigIntegerField()),
                ("count", models.PositiveBigIntegerField()),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Event",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField()),
                ("actor", models.CharField(blank=True)),
                (
                    "via",
                    models.CharField(
                        choices=[
                            ("desk", "on the desk"),
                            ("api", "through the API"),
                            ("token", "with a token"),
                            ("command", "by command"),
                            ("calendar", "by the calendar"),
                        ]
                    ),
                ),
                ("action", models.CharField()),
                ("campaign_id", models.PositiveIntegerField(db_index=True, null=True)),
                ("dataset_id", models.PositiveBigIntegerField(db_index=True, null=True)),
                (
                    "details",
                    models.JSONField(
                        default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Term",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("since", models.DateTimeField()),
                ("until", models.DateTimeField(null=True)),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.AddField(
            model_name="dataset",
            name="campaign_defaults",
            field=models.JSONField(db_default={}, default=dict),
        ),
        migrations.AddField(
            model_name="dataset",
            name="campaign_fields",
            field=models.JSONField(
                db_default={}, default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder
            ),
        ),
        migrations.AddField(
            model_name="dataset",
            name="differences",
            field=models.JSONField(db_default={}, default=dict),
        ),
        migrations.AddField(
            model_name="dataset",
            name="is_released",
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.AddField(
            model_name="dataset",
            name="note",
            field=models.TextField(blank=True, db_default="", verbose_name="note"),
        ),
        migrations.AddField(
            model_name="dataset",
            name="withdrawal",
            field=models.JSONField(db_default={}, default=dict),
        ),
        migrations.AddIndex(
            model_name="dataset",
            index=models.Index(
                condition=models.Q(("is_released", False), ("status", "published")),
                fields=["release_date"],
                name="dataset_scheduled",
            ),
        ),
        migrations.AddField(
            model_name="descent",
            name="dataset",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="themes.dataset",
            ),
        ),
        migrations.AddField(
            model_name="term",
            name="dataset",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="terms",
                to="themes.dataset",
            ),
        ),
        migrations.AddIndex(
            model_name="descent",
            index=models.Index(
                fields=["dataset", "first_id"], name="themes_desc_dataset_f23200_idx"
            ),
        ),
        migrations.AddIndex(
            model_name="descent",
            index=models.Index(
                fields=["dataset", "first_origin"], name="themes_desc_dataset_dcb08b_idx"
            ),
        ),
        migrations.RunSQL(APPEND_ONLY, migrations.RunSQL.noop),
    ]
