from typing import Any

from django.core.management.base import CommandParser

from geodesy import GRID_URL
from ingest import reference
from sigeof.management.base import SigeofCommand
from themes.models import Sheet, ShiftGrid


class Command(SigeofCommand):
    help = "Install IGN's ED50 grid or its index of map sheets. Alone, it says what is installed."

    def add_arguments(self, parser: CommandParser) -> None:
        actions = parser.add_subparsers(dest="action")
        add = actions.add_parser("add", help="install from files")
        add.add_argument("paths", nargs="+", metavar="PATH")
        fetch = actions.add_parser("fetch", help="download the grid, and verify its checksum")
        fetch.add_argument("--url", default=GRID_URL, help="a mirror of %(default)s")

    def handle(self, *_args: Any, **given: Any) -> None:
        if not given["action"]:
            grids = ", ".join(ShiftGrid.objects.values_list("name", flat=True))
            self.stdout.write(f"ED50 grid: {grids or 'none'}\nSheet names: {Sheet.objects.count()}")
            return
        adding = given["action"] == "add"
        for line in reference.add(given["paths"]) if adding else reference.fetch(given["url"]):
            self.stdout.write(line)
