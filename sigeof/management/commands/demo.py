from typing import Any

from sigeof.demo.loading import load, missing_campaigns
from sigeof.management.base import SigeofCommand


class Command(SigeofCommand):
    help = "Add the synthetic campaigns that the archive does not have yet."

    def handle(self, *_args: Any, **_given: Any) -> None:
        for demo in missing_campaigns():
            report = load(demo)
            self.stdout.write(f"Demo: {demo.name} ({demo.theme}, {report.count} records)")
