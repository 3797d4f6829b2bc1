import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("authtoken", "0004_alter_tokenproxy_options"),
        ("ingest", "0003_depositors"),
    ]

    operations = [
        migrations.CreateModel(
            name="FurtherKey",
            fields=[
                ("digest", models.CharField(primary_key=True, serialize=False)),
                (
                    "token",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="authtoken.token",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
    ]
