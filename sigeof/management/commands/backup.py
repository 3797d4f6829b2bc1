from pathlib import Path
from typing import Any

from django.conf import settings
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
            manifest, written = back_up(target, progress)
        name = given["file"] if written == target else written
        size_mb = written.stat().st_size / 1e6
        self.stdout.write(f"Wrote {name} ({size_mb:,.1f} MB): {manifest.summary()}.")
        faults = []
        if manifest.left_out:
            heading = "These files are missing or damaged in the archive, so the backup lacks them:"
            faults = [heading, *manifest.left_out]
        if written != target:
            faults.append(
                f"{given['file']} was not replaced: it has files that the archive in "
                f"{settings.SIGEOF_HOME} lacks."
            )
        if faults:
            raise CommandError("\n".join(faults))
