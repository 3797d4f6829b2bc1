from datetime import date
from typing import Any

from django.core.management.base import CommandParser

from ingest.publishing.effect import Effect
from ingest.publishing.service import Keep, publish
from sigeof.management.publishing import PublishingCommand, release_day
from themes.history import Actor
from themes.models import Dataset


class Command(PublishingCommand):
    help = "Show a dataset to visitors, now or from its release date."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--release-date",
            type=release_day,
            metavar="DATE",
            help="hidden until then; `today` lifts an embargo; by default, the date that it has",
        )

    def act(self, dataset: Dataset, given: dict[str, Any]) -> Effect:
        day = date.fromisoformat(given["release_date"]) if given["release_date"] else Keep.DATE
        return publish(dataset, Actor.command(), release_date=day, dry_run=given["dry_run"])
