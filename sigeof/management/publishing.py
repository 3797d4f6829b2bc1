"""What the commands that publish and withdraw share."""

import argparse
import json
from datetime import date
from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.utils import timezone

from ingest.publishing.effect import Effect
from sigeof.management.base import SigeofCommand
from themes.models import Dataset


def release_day(text: str) -> str:
    if text in ("", "today"):
        return text and timezone.localdate().isoformat()
    try:
        return date.fromisoformat(text).isoformat()
    except ValueError:
        raise argparse.ArgumentTypeError("give a date as 2027-03-01, or today") from None


class PublishingCommand(SigeofCommand):
    """It warns, and does not ask: scripts run it."""

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("dataset", type=int, metavar="DATASET", help="its number")
        parser.add_argument("--dry-run", action="store_true", help="give the effect, and no more")
        parser.add_argument("--json", action="store_true", help="print the effect as JSON")

    def act(self, dataset: Dataset, given: dict[str, Any]) -> Effect:
        raise NotImplementedError

    def handle(self, *_args: Any, **given: Any) -> None:
        dataset = Dataset.objects.filter(pk=given["dataset"]).first()
        if dataset is None:
            raise CommandError(f"There is no dataset {given['dataset']}.")
        effect = self.act(dataset, given)
        if given["json"]:
            self.stdout.write(json.dumps(effect.to_json(), indent=2, ensure_ascii=False))
            return
        done = f"Dataset {dataset.pk} is {dataset.status}."
        last = done if effect.is_done else "Checked only. Nothing was changed."
        self.stdout.write("\n".join([*effect.lines(), *effect.warning_lines(), last]))
