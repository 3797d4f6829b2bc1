from typing import Any

from django.conf import settings
from django.core.management import CommandError

from sigeof.management.base import SigeofCommand
from sigeof.management.progress import shown_progress
from sigeof.preservation.fixity import verify


class Command(SigeofCommand):
    help = "Check every stored file against its checksum, and every dataset's count of records."

    def handle(self, *_args: Any, **_given: Any) -> None:
        with shown_progress() as progress:
            found = verify(progress)
        self.stdout.write(
            f"Checked {found.files:,} files ({found.size_bytes / 1e6:,.1f} MB), and "
            f"{found.records:,} records in {found.datasets:,} datasets."
        )
        if found.faults:
            raise CommandError("\n".join(["The archive is damaged:", *found.faults]))
        empty = f"The archive in {settings.SIGEOF_HOME} is empty."
        self.stdout.write("All is intact." if found.files or found.datasets else empty)
