from typing import Any

from django.core.management.base import CommandError, CommandParser

from geodesy import GRID_URL
from ingest import reference
from sigeof.management.base import SigeofCommand
from themes.models import ElevationModel, Sheet, ShiftGrid


class Command(SigeofCommand):
    help = "Install IGN's ED50 grid, its index of map sheets, or DEMs. Alone, it lists them."

    def add_arguments(self, parser: CommandParser) -> None:
        actions = parser.add_subparsers(dest="action")
        add = actions.add_parser("add", help="install from files")
        add.add_argument("paths", nargs="+", metavar="PATH")
        add.add_argument("--epsg", type=int, help="of DEMs that declare no CRS")
        remove = actions.add_parser("remove", help="stop using a DEM")
        remove.add_argument("name", metavar="NAME")
        fetch = actions.add_parser("fetch", help="download the grid, and verify its checksum")
        fetch.add_argument("--url", default=GRID_URL, help="a mirror of %(default)s")

    def handle(self, *_args: Any, **given: Any) -> None:
        if not given["action"]:
            grids = ", ".join(ShiftGrid.objects.values_list("name", flat=True))
            self.stdout.write(f"ED50 grid: {grids or 'none'}\nSheet names: {Sheet.objects.count()}")
            dems = ", ".join(ElevationModel.objects.order_by("name").values_list("name", flat=True))
            self.stdout.write(f"DEM: {dems or 'none'}")
            return
        if given["action"] == "remove":
            if not ElevationModel.objects.filter(name=given["name"]).delete()[0]:
                raise CommandError("No DEM has this name. `sigeof reference` lists them.")
            self.stdout.write(f"Removed the DEM {given['name']}.")
            return
        adding = given["action"] == "add"
        lines = (
            reference.add(given["paths"], given["epsg"])
            if adding
            else reference.fetch(given["url"])
        )
        for line in lines:
            self.stdout.write(line)
