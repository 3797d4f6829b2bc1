import uuid

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("ingest", "0002_bare_dois"),
        ("themes", "0006_models_of_first_release"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="PrivateLink",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("digest", models.CharField(unique=True)),
                ("partner", models.CharField()),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("expires_at", models.DateTimeField()),
                ("revoked_at", models.DateTimeField(null=True)),
                ("used_at", models.DateTimeField(null=True)),
                (
                    "dataset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="private_links",
                        to="themes.dataset",
                    ),
                ),
            ],
            options={
                "ordering": ["created_at"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Assignment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("idtr", models.PositiveIntegerField()),
                (
                    "depositor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["idtr"],
                "default_permissions": (),
                "constraints": [
                    models.UniqueConstraint(fields=("depositor", "idtr"), name="assigned_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="Submission",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "stage",
                    models.CharField(
                        choices=[
                            ("submitted", "waiting for a curator"),
                            ("returned", "returned with a comment"),
                            ("recalled", "taken back"),
                            ("accepted", "accepted"),
                        ],
                        default="submitted",
                    ),
                ),
                ("message", models.TextField(blank=True)),
                ("comment", models.TextField(blank=True)),
                ("curator", models.CharField(blank=True)),
                ("submitted_at", models.DateTimeField(auto_now_add=True)),
                ("answered_at", models.DateTimeField(null=True)),
                ("language", models.CharField()),
                ("page_url", models.CharField(blank=True)),
                (
                    "dataset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="submissions",
                        to="themes.dataset",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "default_permissions": ("add",),
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("stage", "submitted")),
                        fields=("dataset",),
                        name="submitted_once",
                    )
                ],
            },
        ),
    ]
