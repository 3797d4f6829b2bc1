from typing import Any

from django.core.management.base import CommandError, CommandParser

from geodesy import GRID_URL
from ingest import reference
from sigeof.management.base import SigeofCommand
from themes.models import Backdrop, ElevationModel, Sheet, ShiftGrid

RASTERS: dict[str, type[ElevationModel | Backdrop]] = {"DEM": ElevationModel, "Backdrop": Backdrop}


class Command(SigeofCommand):
    help = "Install IGN's ED50 grid or index of sheets, DEMs or backdrops. Alone, it lists them."

    def add_arguments(self, parser: CommandParser) -> None:
        actions = parser.add_subparsers(dest="action")
        add = actions.add_parser("add", help="install from files")
        add.add_argument("paths", nargs="+", metavar="PATH")
        add.add_argument("--epsg", type=int, help="of DEMs and backdrops that declare no CRS")
        add.add_argument("--credit", default="", help="a backdrop's source, printed on sheet maps")
        add.add_argument("--backdrop", action="store_true", help="greys are a picture, not heights")
        remove = actions.add_parser("remove", help="stop using a DEM or a backdrop")
        remove.add_argument("name", metavar="NAME")
        fetch = actions.add_parser("fetch", help="download the grid, and verify its checksum")
        fetch.add_argument("--url", default=GRID_URL, help="a mirror of %(default)s")

    def handle(self, *_args: Any, **given: Any) -> None:
        if not given["action"]:
            grids = ", ".join(ShiftGrid.objects.values_list("name", flat=True))
            self.stdout.write(f"ED50 grid: {grids or 'none'}\nSheet names: {Sheet.objects.count()}")
            for kind, model in RASTERS.items():
                names = ", ".join(model.objects.order_by("name").values_list("name", flat=True))
                self.stdout.write(f"{kind}: {names or 'none'}")
            return
        if given["action"] == "remove":
            name = given["name"]
            if ElevationModel.objects.filter(name=name).delete()[0]:
                self.stdout.write(f"Removed the DEM {name}.")
            elif Backdrop.objects.filter(name=name).delete()[0]:
                self.stdout.write(f"Removed the backdrop {name}.")
            else:
                raise CommandError(
                    "No DEM or backdrop has this name. `sigeof reference` lists them."
                )
            return
        adding = given["action"] == "add"
        lines = (
            reference.add(given["paths"], given["epsg"], given["credit"], given["backdrop"])
            if adding
            else reference.fetch(given["url"])
        )
        for line in lines:
            self.stdout.write(line)
