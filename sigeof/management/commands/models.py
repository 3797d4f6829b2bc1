import json
from typing import Any

from django.core.management.base import CommandError, CommandParser

from sigeof.management.base import SigeofCommand
from sigeof.management.input_arguments import add_filter_argument, filter_pairs
from themes.history import Actor
from themes.interpretation import presenting, publishing
from themes.interpretation.query import links_of, models_of
from themes.query.filters import FilterError, select
from themes.registry import all_themes

SUMMARIES = {
    "publish": "Show models to visitors. A poor fit is published only on its own.",
    "withdraw": "Hide published models.",
    "prefer": "Make each of these its record's preferred model.",
    "delete": "Delete models that are drafts.",
}


class Command(SigeofCommand):
    help = "List, publish, withdraw or prefer the models of published records."

    def add_arguments(self, parser: CommandParser) -> None:
        actions = parser.add_subparsers(dest="action", metavar="ACTION", required=True)
        listing = actions.add_parser("list", help="Every model, drafts included.")
        slugs = [slug for slug, each in all_themes().items() if each.interpretation]
        listing.add_argument("theme", choices=slugs, metavar="THEME", help=", ".join(slugs))
        listing.add_argument("--json", action="store_true", help="print a line of JSON for each")
        add_filter_argument(listing)
        for name, summary in SUMMARIES.items():
            add = actions.add_parser(name, help=summary, description=summary).add_argument
            add("ids", nargs="+", type=int, metavar="MODEL", help="its number")
            add("--reason", default="", metavar="TEXT", help="for the history")
            add("--dry-run", action="store_true", help="give the effect, and no more")
            add("--json", action="store_true", help="print the effect as JSON")

    def handle(self, *_args: Any, **given: Any) -> None:
        try:
            (self._list if given["action"] == "list" else self._act)(given)
        except (FilterError, publishing.ActError) as error:
            raise CommandError(str(error)) from None

    def _list(self, given: dict[str, Any]) -> None:
        selection = select(all_themes()[given["theme"]], filter_pairs(given))
        preferred = set(models_of(selection).distinct("record_id").values_list("pk", flat=True))
        links = links_of(selection).select_related("model").defer("model__details")
        for link in links.order_by("record_id", "model_id").iterator(200):
            model, is_preferred = link.model, link.pk in preferred
            if given["json"]:
                own = {"record": link.record_id, "status": model.status, "run_by": model.run_by}
                content = presenting.model_json(link, is_preferred=is_preferred) | own
                self.stdout.write(json.dumps(content, ensure_ascii=False))
                continue
            flags = {"preferred": is_preferred, "stale": link.is_stale, "poor fit": model.is_poor}
            state = ", ".join([model.status, *(word for word, is_so in flags.items() if is_so)])
            figures = " ".join(presenting.figures_of(model))
            self.stdout.write(f"{model} of record {link.record_id}: {state}. {figures}".strip())

    def _act(self, given: dict[str, Any]) -> None:
        how = {name: given[name] for name in ("dry_run", "reason")}
        effect = publishing.ACTS[given["action"]](given["ids"], Actor.command(), **how)
        if given["json"]:
            self.stdout.write(json.dumps(effect.to_json(), indent=2, ensure_ascii=False))
            return
        lines = [*effect.lines(), *(f"Warning: {each}" for each in effect.cautions)]
        self.stdout.write(
            "\n".join(lines + ["Checked only. Nothing was changed."] * how["dry_run"])
        )
