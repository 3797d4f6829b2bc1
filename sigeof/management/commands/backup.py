from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from sigeof.management.base import SigeofCommand
from sigeof.management.progress import shown_progress
from sigeof.preservation.backup import back_up


class Command(SigeofCommand):
    help = "Write the whole archive to one file. The portal may be running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", help="it is a ZIP, whatever its name")

    def handle(self, *_args: Any, **given: Any) -> None:
        target = Path(given["file"]).resolve()
        if not target.parent.is_dir() or (target.exists() and not target.is_file()):
            raise CommandError(f"{given['file']}: give the name of a file in a folder that exists.")
        with shown_progress() as progress:
            manifest = back_up(target, progress)
        self.stdout.write(
            f"Wrote {given['file']} ({target.stat().st_size / 1e6:,.1f} MB): {manifest.summary()}."
        )
        if manifest.left_out:
            heading = "These files are missing or damaged in the archive, so the backup lacks them:"
            raise CommandError("\n".join([heading, *manifest.left_out]))
