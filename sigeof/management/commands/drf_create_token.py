from typing import Any

from django.contrib.auth.models import User
from django.core.management import CommandError
from django.core.management.base import CommandParser

from ingest.tokens import make_token
from sigeof.management.base import SigeofCommand
from themes.history import Actor


class Command(SigeofCommand):
    """In place of Django REST framework's, which would store the key itself."""

    help = "Make an account's token for the API, and print it once."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")
        parser.add_argument("-r", "--reset", action="store_true", help="replace the one it has")

    def handle(self, *_args: Any, **given: Any) -> None:
        name = given["username"]
        if not (user := User.objects.filter(username=name).first()):
            raise CommandError(f"There is no user {name}.")
        if not (key := make_token(user, Actor.command(), seen=None if given["reset"] else "")):
            raise CommandError(f"{name} has a token, which cannot be shown. --reset replaces it.")
        self.stdout.write(f"Generated token {key} for user {name}")
