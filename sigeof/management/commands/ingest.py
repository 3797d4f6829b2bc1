import json
from typing import Any

from django.core.management.base import CommandParser

from geodesy.territory import territory
from ingest.arguments import add_input_arguments, assignment, file_epsg, input_options
from ingest.options import IngestOptions
from ingest.report import RefusedError
from ingest.report_text import report_text
from ingest.service import ingest
from sigeof.management.base import SigeofCommand
from sigeof.management.progress import shown_progress
from sigeof.management.publishing import release_day
from themes.registry import all_themes

OWN_OPTIONS = IngestOptions.__annotations__


def record_ids(text: str) -> list[int]:
    return [int(each) for each in text.split(",")]


class Command(SigeofCommand):
    help = "Check files and add them to a campaign, as one dataset."

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("theme", choices=list(all_themes()), metavar="THEME", help=", ".join(all_themes()))
        add("paths", nargs="*", metavar="PATH", help="files, folders or archives")
        add("--campaign", type=int, metavar="IDTR", help="by default, the one in the files")
        add("--name", default="", help="the campaign's name")
        add("--title", default="", help="the title of its report")
        add("--year", type=int, choices=range(1800, 2201), metavar="YEAR")
        add("--licence", default="")
        add(
            "--set",
            type=assignment,
            action="append",
            default=[],
            dest="campaign_fields",
            metavar="FIELD=VALUE",
            help="another field of the campaign, such as abstract, creators or keywords",
        )
        add("--documents", action="store_true", help="reports among the files go with the data")
        add("--public-sources", action="store_true", help="publish the files too, as they came")
        regions = territory().region_names
        add("--region", choices=regions, default="", help="by default, from the positions")
        add("--skip-bad-rows", action="store_true", help="load the rest, and list what was left")
        add("--replaces", type=int, metavar="DATASET", help="add a new version of this dataset")
        add("--amends", type=int, metavar="DATASET", help="the same, keeping its other records")
        add(
            "--remove",
            type=record_ids,
            action="extend",
            default=[],
            metavar="ID,...",
            help="with --amends: records to leave out",
        )
        add(
            "--ids",
            choices=["portal", "source"],
            default="",
            help="whose IDs a column headed ID holds; by default, detected",
        )
        add("--note", default="", help="why this version was made; shown with it")
        add(
            "--release-date", type=release_day, default="", metavar="DATE", help="hidden until then"
        )
        add("--dry-run", action="store_true", help="check, and change nothing")
        add("--publish", action="store_true", help="otherwise the dataset is a draft")
        add("--json", action="store_true", help="print the report as JSON")
        add(
            "--file-epsg",
            type=file_epsg,
            action="append",
            default=[],
            metavar="FILE=N",
            help="the CRS of one file; --map and --unit take FILE:FIELD in the same way",
        )
        add_input_arguments(parser)

    def handle(self, *_args: Any, **given: Any) -> None:
        given["remove"] = tuple(given["remove"])
        given["campaign_fields"] = dict(given["campaign_fields"])
        options = IngestOptions(**input_options(given), **{n: given[n] for n in OWN_OPTIONS})
        try:
            with shown_progress() as progress:
                theme = all_themes()[given["theme"]]
                report = ingest(theme, given["paths"], options, progress=progress)
        except RefusedError as refusal:
            report = refusal.report
        refused = report.outcome == "refused"
        if given["json"]:
            self.stdout.write(json.dumps(report.to_json(), indent=2, ensure_ascii=False))
        else:
            (self.stderr if refused else self.stdout).write(report_text(report), str)
        if refused:
            raise SystemExit(1)
