from pathlib import Path
from typing import Any

import polib
from django.core.management.commands import makemessages

IGNORED = ["build", "node_modules", "static/dist", "tests", "benchmarks"]


class Command(makemessages.Command):
    help = "Bring the Spanish catalogues in locale/ in line with the source."
    # The numerical code cannot translate, so its messages are taken from the error itself.
    xgettext_options = [*makemessages.Command.xgettext_options, "--keyword=GeophysicsError"]
    msgmerge_options = [*makemessages.Command.msgmerge_options, "--no-fuzzy-matching"]

    def handle(self, *args: Any, **options: Any) -> None:
        options |= {"locale": ["es"], "no_location": True, "no_obsolete": True, "no_wrap": True}
        options["ignore_patterns"] = IGNORED
        for domain in ("django", "djangojs"):
            super().handle(*args, **options | {"domain": domain})
            _drop_creation_date(Path(f"locale/es/LC_MESSAGES/{domain}.po"))


def _drop_creation_date(path: Path) -> None:
    """Keep the catalogue unchanged while its messages are."""
    catalogue = polib.pofile(str(path), wrapwidth=0)
    catalogue.metadata.pop("POT-Creation-Date", None)
    catalogue.save()
