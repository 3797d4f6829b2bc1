from typing import Any

from django.core.management.base import CommandParser

from ingest.publishing.effect import Effect
from ingest.publishing.service import withdraw
from sigeof.management.publishing import PublishingCommand
from themes.history import Actor
from themes.models import Dataset


class Command(PublishingCommand):
    help = "Hide a published dataset from visitors."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        add = parser.add_argument
        add("--reason", default="", help="shown on its pages")
        add("--no-trace", action="store_true", help="its pages answer as if it had never been")
        add("--all-versions", action="store_true", help="also its other published versions")

    def act(self, dataset: Dataset, given: dict[str, Any]) -> Effect:
        return withdraw(
            dataset,
            Actor.command(),
            reason=given["reason"],
            leaves_trace=not given["no_trace"],
            all_versions=given["all_versions"],
            dry_run=given["dry_run"],
        )
