import json
from typing import Any

from django.core.management.base import CommandParser

from sigeof.management.base import SigeofCommand
from themes.history import event_json, event_line
from themes.models import Event
from themes.models.dataset import release_due


class Command(SigeofCommand):
    help = "List who changed what in the archive, oldest first."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--campaign", type=int, metavar="IDTR")
        parser.add_argument("--dataset", type=int)
        parser.add_argument("--json", action="store_true", help="print the events as JSON")

    def handle(self, *_args: Any, **given: Any) -> None:
        release_due()
        about = {f"{n}_id": given[n] for n in ("campaign", "dataset") if given[n] is not None}
        events = Event.objects.filter(**about)
        if given["json"]:
            self.stdout.write(json.dumps([*map(event_json, events)], indent=2, ensure_ascii=False))
            return
        for each in events.iterator():
            self.stdout.write(event_line(each))
