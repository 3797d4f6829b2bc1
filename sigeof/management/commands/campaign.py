import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.db import transaction

from ingest.arguments import assignment
from ingest.documents import service
from ingest.documents.text import read_stored
from ingest.publishing.description import describe
from sigeof.management.base import SigeofCommand
from themes.campaigns.description import FIELDS
from themes.campaigns.values import as_text
from themes.history import Actor
from themes.models import Campaign, StoredFile
from themes.models.document import TextState


class Command(SigeofCommand):
    help = "Show or change a campaign's description and documents."

    def add_arguments(self, parser: CommandParser) -> None:
        def add_many(option: str, kind: Any, metavar: str, text: str) -> None:
            add(option, type=kind, action="append", default=[], metavar=metavar, help=text)

        add = parser.add_argument
        add("idtr", type=int, metavar="IDTR")
        add_many("--set", assignment, "FIELD=VALUE", ", ".join(FIELDS))
        add_many("--attach", Path, "FILE", "a report, a map or any other file")
        add("--document-title", default="", metavar="TEXT", help="of the one attached file")
        add_many("--sources-of", int, "DATASET", "attach the files that it was made from")
        for action in service.ACTS:
            add_many(f"--{action}-document", int, "ID", f"{action} it")
        add("--publish", action="store_true", help="let visitors see what is set and attached")
        add("--dry-run", action="store_true", help="give the effect, and no more")
        add("--json", action="store_true", help="print JSON")

    def handle(self, *_args: Any, **given: Any) -> None:
        campaign = service.campaign_or_refusal(given["idtr"])
        if given["document_title"] and len(given["attach"]) != 1:
            raise CommandError("--document-title goes with one --attach.")
        files = [
            (StoredFile.keep(each, dry_run=given["dry_run"]), each.name) for each in given["attach"]
        ]
        with transaction.atomic():
            effect = [*_describe(campaign, given), *_change_documents(campaign, files, given)]
            fields = {name: getattr(campaign, name) for name in FIELDS}
            documents = service.summaries(campaign.documents.all())
            transaction.set_rollback(given["dry_run"])
        if not given["dry_run"]:
            read_stored(campaign.documents.all())
            documents = service.summaries(campaign.documents.all())
        if given["json"]:
            content = {"idtr": campaign.pk, **fields, "documents": documents, "effect": effect}
            content["is_done"] = not given["dry_run"]
            self.stdout.write(json.dumps(content, indent=2, ensure_ascii=False))
            return
        lines = effect or [f"{name}: {as_text(value)}" for name, value in fields.items() if value]
        lines += map(_document_line, documents)
        last = ["Checked only. Nothing was changed."] if given["dry_run"] else []
        self.stdout.write("\n".join([*lines, *last]))


def _describe(campaign: Campaign, given: dict[str, Any]) -> list[str]:
    if not given["set"]:
        return []
    publish = given["publish"] or given["dry_run"]
    effect = describe(campaign, dict(given["set"]), Actor.command(), publish=publish)
    lines = [*effect["text"], *(f"Warning: {each}" for each in effect["warnings"])]
    if not effect["is_done"]:
        raise CommandError("\n".join([*lines, "Nothing was changed. --publish changes it."]))
    return lines


def _change_documents(
    campaign: Campaign, files: list[tuple[StoredFile, str]], given: dict[str, Any]
) -> Iterator[str]:
    actor, publish = Actor.command(), given["publish"]
    added = [
        service.add(campaign, file, name, actor, publish, title=given["document_title"])
        for file, name in files
    ]
    for pk in given["sources_of"]:
        if not (dataset := campaign.datasets.filter(pk=pk).first()):
            raise CommandError(f"Campaign {campaign.pk} has no dataset {pk}.")
        added += service.add_sources(dataset, actor, publish)
    for document, is_new in added:
        yield f"Added {document.name}." if is_new else f"{document.name} was already there."
    for action in service.ACTS:
        for pk in given[f"{action}_document"]:
            if not (found := campaign.documents.filter(pk=pk).first()):
                raise CommandError(f"Campaign {campaign.pk} has no document {pk}.")
            yield service.act(action, found, actor)["text"]


def _document_line(document: dict[str, Any]) -> str:
    seen = "visitors see it" if document["is_public"] else "visitors do not see it"
    text = TextState(document["text_state"]).label
    return f"Document {document['id']}: {document['name']} ({document['status']}; {seen}; {text})"
