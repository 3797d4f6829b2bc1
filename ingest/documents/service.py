"""Adding, publishing and withdrawing documents. The desk, the API and the commands come here."""

import re
from collections.abc import Iterable
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.source import Source
from ingest.documents.text import read_document
from ingest.publishing.service import take_turn
from themes.campaigns import values
from themes.history import Actor, record
from themes.models import Campaign, Dataset, DatasetFile, Document, DocumentStatus, Status
from themes.models.document import TextState
from themes.models.files import StoredFile

ACTS = ("publish", "withdraw", "delete")


class Attached(NamedTuple):
    document: Document
    is_new: bool


def attach(
    idtr: int,
    source: Source,
    actor: Actor,
    publish: bool = False,
    *,
    dataset: Dataset | None = None,
    title: str = "",
) -> Attached:
    """Keep a file as a document, and read its text. The same bytes again add nothing.

    With a `dataset`, it follows that dataset's embargo. Raises FormatError.
    """
    campaign = campaign_or_refusal(idtr)
    file = StoredFile.keep(source.path)
    attached = add(campaign, file, source.name, actor, publish, dataset=dataset, title=title)
    read_document(attached.document, source.path)
    return attached


def campaign_or_refusal(idtr: int) -> Campaign:
    if campaign := Campaign.objects.filter(pk=idtr).first():
        return campaign
    raise FormatError(Problem(_("There is no such campaign."), value=str(idtr)))


@transaction.atomic
def add(
    campaign: Campaign,
    file: StoredFile,
    name: str,
    actor: Actor,
    publish: bool = False,
    *,
    dataset: Dataset | None = None,
    title: str = "",
    is_source: bool = False,
) -> Attached:
    """For bytes that are already kept. Their text is left to be read."""
    name = re.sub("[\0-\x1f\ud800-\udfff]", "_", PurePosixPath(name).name) or "document"
    if not file.size_bytes:
        raise FormatError(Problem(_("The file is empty."), file=name))
    try:
        title = values.line(title)
    except ValueError as error:
        raise FormatError(Problem(str(error), field="title")) from None
    take_turn()
    alike = campaign.documents.filter(file=file.pk, is_source=is_source)
    known = (alike.filter(dataset=dataset) if is_source else alike).first()
    document = known or Document(
        campaign=campaign, dataset=dataset, file=file, name=name, title=title, is_source=is_source
    )
    if not known:
        document.text_state = TextState.NONE if is_source else TextState.PENDING
        datasets = Dataset.objects.filter(pk=dataset.pk) if dataset else campaign.datasets
        # Publishing the data is still to come, and its effect will name this.
        if not datasets.exclude(status=Status.DRAFT).exists():
            document.status = DocumentStatus.WAITING
        document.save()
        _record(actor, "add", document)
    if publish and document.status == DocumentStatus.DRAFT:
        _publish(document, actor)
    return Attached(document, not known)


def add_sources(dataset: Dataset, actor: Actor, publish: bool = False) -> list[Attached]:
    """The files that a dataset was made from, whole, as documents."""
    reports = dataset.campaign.documents.filter(is_source=False).values("file")
    files = list(dataset.files.exclude(file__in=reports).select_related("file"))
    elsewhere = DatasetFile.objects.filter(file__in=[each.file_id for each in files])
    if shared := elsewhere.exclude(dataset__campaign=dataset.campaign_id).first():
        message = _("This file is a source of another campaign too, which may not be public.")
        name = next(each.name for each in files if each.file_id == shared.file_id)
        raise FormatError(Problem(message, file=name))
    with transaction.atomic():
        return [
            add(dataset.campaign, e.file, e.name, actor, publish, dataset=dataset, is_source=True)
            for e in files
            if e.file.size_bytes
        ]


@transaction.atomic
def act(
    action: str, document: Document, actor: Actor, *, dry_run: bool = False, was: str = ""
) -> dict[str, Any]:
    """One of ACTS, and its effect. It is refused unless the status is still what it `was`."""
    take_turn()
    fresh = Document.objects.filter(pk=document.pk).first()
    if fresh is None or was not in ("", fresh.status):
        message = _("Nothing was done, because someone has changed this document meanwhile.")
        raise FormatError(Problem(message, file=document.name))
    itself = Document.objects.filter(pk=fresh.pk)
    before, was_public = fresh.status, itself.shown().exists()
    {"publish": _publish, "withdraw": _withdraw, "delete": _delete}[action](fresh, actor)
    is_public = itself.shown().exists()
    if is_public != was_public:
        text = _("{name} becomes visible.") if is_public else _("{name} is hidden.")
    elif action == "publish" and not is_public:
        text = _("{name} will be visible when its data are.")
    else:
        text = _("Nothing changes for visitors.")
    transaction.set_rollback(dry_run)
    return {
        "action": action,
        "document": document.pk,
        "was": before,
        "status": "deleted" if action == "delete" else fresh.status,
        "is_public": is_public,
        "is_done": not dry_run,
        "text": text.format(name=fresh.name),
    }


def summaries(documents: Iterable[Document]) -> list[dict[str, Any]]:
    """For curators: whatever their status."""
    listed = list(documents)
    ids = [each.pk for each in listed]
    public = set(Document.objects.filter(pk__in=ids).public().values_list("pk", flat=True))
    names = ("id", "name", "title", "status", "is_source", "text_state")
    return [
        {name: getattr(each, name) for name in names}
        | {"dataset": each.dataset_id, "is_public": each.pk in public}
        for each in listed
    ]


def _publish(document: Document, actor: Actor) -> None:
    if document.status == DocumentStatus.PUBLISHED:
        return
    datasets = Dataset.objects.filter(campaign=document.campaign_id)
    current = datasets.current()
    if not (document.dataset_id or document.published_at):  # it may tell of what is embargoed
        document.dataset = datasets.scheduled().exclude(series__in=current.values("series")).last()
    own = datasets.public().filter(pk=document.dataset_id) if document.dataset_id else current
    if document.published_at or own.exists():
        document.status = DocumentStatus.PUBLISHED
        document.published_at = document.published_at or timezone.now()
        _record(actor, "publish", document)
    elif document.status != DocumentStatus.WAITING:
        document.status = DocumentStatus.WAITING
        _record(actor, "schedule", document)
    document.save(update_fields=["status", "published_at", "dataset"])


def _withdraw(document: Document, actor: Actor) -> None:
    hidden = DocumentStatus.WITHDRAWN
    if document.status not in (hidden, DocumentStatus.DRAFT):
        document.status = hidden
        document.save(update_fields=["status"])
        _record(actor, "withdraw", document)


def _delete(document: Document, actor: Actor) -> None:
    if document.published_at:
        message = _("It has been public, and may be cited.")
        raise FormatError(Problem(message, _("Withdraw it instead."), document.name))
    _record(actor, "delete", document)
    Document.objects.filter(pk=document.pk).delete()


def _record(actor: Actor, action: str, document: Document) -> None:
    about: Any = {"campaign": document.campaign_id, "dataset": document.dataset_id}
    record(actor, f"{action}-document", **about, document=document.pk, name=document.name)
