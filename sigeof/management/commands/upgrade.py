import os
from typing import Any

from django.core.management import CommandError

from sigeof.home import Home
from sigeof.management.base import SigeofCommand
from sigeof.stack.postgres import Postgres
from sigeof.stack.upgrade import upgrade


class Command(SigeofCommand):
    help = "Move the private database to the newest PostgreSQL that is installed."
    needs_database = False  # it starts the old one and the new one itself

    def handle(self, *_args: Any, **_given: Any) -> None:
        if os.environ.get("DATABASE_URL"):
            raise CommandError("DATABASE_URL is set, and only the private database is upgraded.")
        kept = upgrade(home := Home.from_environment())
        self.stdout.write(f"The database is on PostgreSQL {Postgres(home).version}, the newest.")
        if kept:
            self.stdout.write(f"The old one is in {kept}. Delete it once `sigeof verify` passes.")
