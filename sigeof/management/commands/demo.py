from typing import Any

from django.core.management import CommandError

from geodesy.territory import territory
from sigeof.demo.loading import load, missing_campaigns
from sigeof.management.base import SigeofCommand


class Command(SigeofCommand):
    help = "Add the synthetic campaigns that the archive does not have yet."

    def handle(self, *_args: Any, **_given: Any) -> None:
        if not territory().is_spain:
            raise CommandError("The demo lies in Spain. Use another home, without SIGEOF_SITE.")
        for demo in missing_campaigns():
            report = load(demo)
            self.stdout.write(f"Demo: {demo.name} ({demo.theme}, {report.count} records)")
