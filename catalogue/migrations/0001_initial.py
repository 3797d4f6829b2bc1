from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    operations = [
        migrations.CreateModel(
            name="Usage",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("month", models.DateField()),
                ("kind", models.CharField(choices=[("view", "View"), ("download", "Download")])),
                ("idtr", models.IntegerField()),
                ("theme_slug", models.CharField(blank=True)),
                ("format", models.CharField(blank=True)),
                ("count", models.PositiveBigIntegerField()),
            ],
            options={
                "default_permissions": (),
                "constraints": [
                    models.UniqueConstraint(
                        fields=("idtr", "month", "kind", "theme_slug", "format"),
                        name="usage_unique",
                    )
                ],
            },
        ),
    ]
