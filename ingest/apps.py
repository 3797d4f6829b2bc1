from django.apps import AppConfig
from django.db.models.signals import post_migrate


class IngestConfig(AppConfig):
    name = "ingest"

    def ready(self) -> None:
        from ingest.roles import refresh_groups

        post_migrate.connect(refresh_groups, sender=self)
