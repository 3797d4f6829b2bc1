from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from catalogue.dois.reserving import send_again
from sigeof.management.base import SigeofCommand
from sigeof.management.progress import shown_progress
from sigeof.preservation.manifest import BackupError
from sigeof.preservation.restore import restore
from themes.models import ShiftGrid


class Command(SigeofCommand):
    help = "Load a backup into an empty archive."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path, help="made by `sigeof backup`")

    def handle(self, *_args: Any, **given: Any) -> None:
        try:
            with shown_progress() as progress:
                manifest = restore(given["file"], progress)
        except BackupError as error:
            raise CommandError(error) from error
        send_again()  # DataCite may be ahead of the backup
        self.stdout.write(
            f"Restored the backup of {manifest.created_at[:10]}: {manifest.summary()}.\n"
            "Accounts keep the passwords that they had."
        )
        if manifest.left_out:
            heading = "These files were missing or damaged when the backup was made:"
            raise CommandError("\n".join([heading, *manifest.left_out]))
        for grid in ShiftGrid.objects.all():
            grid.file.cached(grid.name)  # for `inspect` and `process`, which have no database
