from typing import Any

from django.contrib.auth.models import User
from django.core.management import CommandError
from django.core.management.base import CommandParser

from ingest.tokens import add_key, make_token
from sigeof.management.base import SigeofCommand
from themes.history import Actor


class Command(SigeofCommand):
    """In place of Django REST framework's, which would store the key itself."""

    help = "Print a new key to an account's token for the API."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")
        parser.add_argument("-r", "--reset", action="store_true", help="revoke its other keys")

    def handle(self, *_args: Any, **given: Any) -> None:
        name = given["username"]
        if not (user := User.objects.filter(username=name).first()):
            raise CommandError(f"There is no user {name}.")
        key = (make_token if given["reset"] else add_key)(user, Actor.command())
        self.stdout.write(f"Generated token {key} for user {name}")
