# ruff: noqa: N999 - a command is named by its module
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from formats.containers.unpacking import gather
from formats.source import Source
from ingest.importing.account import read_plan
from ingest.importing.option_text import add_import_arguments, options_of
from ingest.importing.service import Order, run_import
from sigeof.management.base import SigeofCommand
from sigeof.management.progress import shown_progress, without_job_log


class Command(SigeofCommand):
    help = "Load a whole archive: any themes, any campaigns."

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("folder", type=Path, metavar="FOLDER", help="or a ZIP")
        add("--campaigns", metavar="TABLE", help="with IDTR, FOLDER, NAME and so on")
        add("--plan", metavar="TABLE", help="that of a dry run, as you have edited it")
        add("-o", "--output", type=Path, metavar="FILE", help="write the plan or account as CSV")
        add("--dry-run", action="store_true", help="print the plan, and change nothing")
        add("--publish", action="store_true", help="otherwise the datasets are drafts")
        add("--json", action="store_true", help="print the account as JSON")
        add_import_arguments(parser)

    def handle(self, *_args: Any, **given: Any) -> None:
        output = given["output"]
        if output and (output.is_dir() or not output.parent.is_dir()):
            raise CommandError(f"{output}: give the name of a file in a folder that exists.")
        order = Order(
            options=replace(options_of(given), dry_run=given["dry_run"], publish=given["publish"]),
            campaigns=_table(given["campaigns"]) if given["campaigns"] else None,
            plan=read_plan(_table(given["plan"])) if given["plan"] else None,
        )
        with shown_progress() as progress, without_job_log():
            account = run_import(given["folder"], order, progress)
        if output:
            output.write_text(account.table(), encoding="utf-8")
        if given["json"]:
            self.stdout.write(json.dumps(account.to_json(), indent=2, ensure_ascii=False))
        elif account.dry_run and not output:
            self.stdout.write(account.table())
            self.stderr.write("\n".join(account.summary()), str)
        else:
            self.stdout.write("\n".join([*account.lines(), *account.summary()]))
        if account.counts["refused"] or account.is_empty:
            raise SystemExit(1)


def _table(path: str) -> Source:
    if Path(path).is_dir():
        raise CommandError(f"{path}: give a table, not a folder.")
    return gather([path])[0]
