from typing import Any

from django.core.management.base import CommandParser

from ingest.depositing.accounts import save_depositor
from sigeof.management.base import SigeofCommand
from themes.history import Actor


class Command(SigeofCommand):
    help = "Make a depositor's account and print its password, or change one."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name", metavar="NAME", help="the user name")
        parser.add_argument("--email", help="where a curator's answers are sent")
        parser.add_argument(
            "--campaign",
            type=int,
            nargs="*",
            action="extend",
            metavar="IDTR",
            help="the campaigns assigned to it, in place of any earlier ones",
        )

    def handle(self, *_args: Any, **given: Any) -> None:
        name = given["name"]
        password = save_depositor(
            name, Actor.command(), email=given["email"], campaigns=given["campaign"]
        )
        self.stdout.write(f"user {name} password {password}" if password else f"Saved {name}.")
