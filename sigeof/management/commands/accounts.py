from typing import Any

from sigeof import first_users
from sigeof.home import Home
from sigeof.management.base import SigeofCommand


class Command(SigeofCommand):
    help = "Create the users curator and admin, and show their generated passwords."

    def handle(self, *_args: Any, **_given: Any) -> None:
        self.stdout.write("\n".join(first_users.describe(Home.from_environment())))
