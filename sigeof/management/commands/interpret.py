import json
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from django.core.management.base import CommandError, CommandParser

from processing.interpreting import Summary, interpret, interpreted_themes
from sigeof.management.base import SigeofCommand
from sigeof.management.input_arguments import add_filter_argument, filter_pairs
from sigeof.management.progress import shown_progress, without_job_log
from themes.history import Actor
from themes.query.filters import FilterError


class Command(SigeofCommand):
    help = "Compute an automatic model for each published record that has none."

    def add_arguments(self, parser: CommandParser) -> None:
        add, slugs = parser.add_argument, list(interpreted_themes())
        add("theme", choices=slugs, metavar="THEME", help=", ".join(slugs))
        add_filter_argument(parser)
        add("--publish", action="store_true", help="publish the models, but for poor fits")
        add("--dry-run", action="store_true", help="only count the records")
        add("--json", action="store_true", help="print the summary as JSON")

    def handle(self, *_args: Any, **given: Any) -> None:
        asked = interpreted_themes()[given["theme"]], filter_pairs(given), Actor.command()
        try:
            with shown_progress() as progress, without_job_log():
                how = {name: given[name] for name in ("publish", "dry_run")}
                summary = interpret(*asked, **how, progress=progress)
        except FilterError as error:
            raise CommandError(str(error)) from None
        if given["json"]:
            self.stdout.write(json.dumps(asdict(summary), indent=2, ensure_ascii=False))
        elif summary.selected:
            self.stdout.write("\n".join(_lines(summary)))
        if not summary.selected:
            raise CommandError("The selection holds no published records.")
        if summary.failed == summary.selected:
            raise CommandError("No record could be given a model.")


def _lines(summary: Summary) -> Iterator[str]:
    yield from summary.lines()
    if summary.effect:
        yield from summary.effect["lines"]
    elif summary.models:
        yield "The models are drafts. The same command with --publish publishes them."
    if summary.worst:
        yield "The worst fits:"
    for each in summary.worst:
        misfit, poor = each["misfit_percent"] or 0, ", poor" * each["poor_fit"]
        yield f"  {each['name']} (ID {each['id']}, model {each['model']}): {misfit:.1f} %{poor}"
    if summary.failures:
        yield f"Left without a model ({len(summary.failures)} of {summary.failed}):"
    yield from (
        f"  {each['name']} (ID {each['id']}): {each['reason']}" for each in summary.failures
    )
