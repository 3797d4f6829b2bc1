from typing import Any

from django.core.management.commands import makemessages

IGNORED = ["build", "node_modules", "static/dist", "tests", "benchmarks"]


class Command(makemessages.Command):
    help = "Bring the Spanish catalogues in locale/ in line with the source."
    # The numerical code cannot translate, so its messages are taken from the error itself.
    xgettext_options = [*makemessages.Command.xgettext_options, "--keyword=GeophysicsError"]

    def handle(self, *args: Any, **options: Any) -> None:
        options |= {"locale": ["es"], "no_location": True, "no_obsolete": True, "no_wrap": True}
        options["ignore_patterns"] = IGNORED
        for domain in ("django", "djangojs"):
            super().handle(*args, **options | {"domain": domain})
