"""The history in the reader's language, and what has happened since a form was opened."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from functools import cache
from typing import Any

from django.core.exceptions import FieldDoesNotExist
from django.db.models import Max, Q
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from themes.campaigns.values import as_text
from themes.campaigns.versions import Span, campaign_version
from themes.models import Campaign, Dataset, Event, Term
from themes.models.event import LINK_ACTIONS, Actor, record
from themes.records.messages import shown

__all__ = [
    "ACTIONS",
    "Actor",
    "StaleError",
    "campaign_change_lines",
    "event_json",
    "event_line",
    "last_event_id",
    "number_as_then",
    "record",
    "refuse_if_stale",
    "sentence",
    "turn_back",
]

# Filled in with `dataset`, `campaign` and the event's details.
ACTIONS = {
    "ingest": gettext_noop("Added dataset {dataset}, version {version}. Records: {count}."),
    "publish": gettext_noop("Published dataset {dataset}."),
    "schedule": gettext_noop("Published dataset {dataset}, to be seen from {date}."),
    "release": gettext_noop("Dataset {dataset} reached its release date."),
    "withdraw": gettext_noop("Withdrew dataset {dataset}."),
    "date": gettext_noop("Set the release date of dataset {dataset} to {date}."),
    "no-date": gettext_noop("Removed the release date of dataset {dataset}."),
    "delete": gettext_noop("Deleted the draft {dataset}. Records: {count}."),
    "recompute": gettext_noop("Placed dataset {dataset} again, with the ED50 grid."),
    "campaign": gettext_noop("Changed campaign {campaign}."),
    "new-campaign": gettext_noop("Added campaign {campaign}."),
    "delete-campaign": gettext_noop("Deleted campaign {campaign}."),
    "add-document": gettext_noop("Added the document {name}."),
    "publish-document": gettext_noop("Published the document {name}."),
    "schedule-document": gettext_noop("Published the document {name}, to be seen with its data."),
    "withdraw-document": gettext_noop("Withdrew the document {name}."),
    "delete-document": gettext_noop("Deleted the document {name}."),
    "token": gettext_noop("Made a token for {holder}."),
    "revoke-token": gettext_noop("Revoked the token of {holder}."),
    "depositor": gettext_noop("Made the depositor {holder}."),
    "assign": gettext_noop("Assigned campaign {campaign} to {holder}."),
    "unassign": gettext_noop("Campaign {campaign} is no longer assigned to {holder}."),
    "submit": gettext_noop("Submitted dataset {dataset}."),
    "recall": gettext_noop("Took dataset {dataset} back."),
    "return": gettext_noop("Returned dataset {dataset} to its depositor."),
    "accept": gettext_noop("Accepted dataset {dataset}."),
    "link": gettext_noop("Made a private link to dataset {dataset} for {partner}, until {date}."),
    "link-revoked": gettext_noop("Revoked the private link to dataset {dataset} for {partner}."),
    "link-opened": gettext_noop("Opened dataset {dataset} through a private link."),
    "link-download": gettext_noop(
        "Downloaded dataset {dataset} as {format} through a private link."
    ),
    "doi-reserve": gettext_noop("Asked for the DOI {doi}."),
    "doi-rename": gettext_noop("The DOI {taken} was taken, so {doi} replaces it."),
    "doi-draft": gettext_noop("The DOI {doi} is reserved."),
    "doi-findable": gettext_noop("The DOI {doi} is findable."),
    "doi-update": gettext_noop("The DOI {doi} has the new description of version {version}."),
    "doi-registered": gettext_noop("The DOI {doi} still resolves, but is hidden from search."),
    "doi-give-up": gettext_noop("Gave up the DOI {doi}."),
    "doi-fail": gettext_noop("The DOI {doi} could not be brought up to date."),
    "add-models": gettext_noop("Computed models for dataset {dataset} with {tool}: {count}."),
    "publish-models": gettext_noop("Published models of dataset {dataset}: {count}."),
    "withdraw-models": gettext_noop("Withdrew models of dataset {dataset}: {count}."),
    "prefer-models": gettext_noop("Chose preferred models in dataset {dataset}: {count}."),
    "delete-models": gettext_noop("Deleted draft models of dataset {dataset}: {count}."),
}


class StaleError(Exception):
    """Others have acted since the form was opened."""

    def __init__(self, events: Sequence[Event]) -> None:
        self.lines = [*map(event_line, events)]
        message = _("Nothing was done, because this has happened since the page was opened:")
        super().__init__(" ".join([message, *self.lines]))
        self.message, self.events = message, events


def sentence(event: Event) -> str:
    details = event.details
    if "text" in details:  # the first release kept sentences
        return shown(details["text"])
    values = details | {"dataset": event.dataset_id, "campaign": event.campaign_id}
    parts = [_(ACTIONS[event.action]).format(**values)]
    parts += campaign_change_lines(details.get("changes", {}))
    for name, wording in (("reason", _("Reason: {text}")), ("note", _("Note: {text}"))):
        if details.get(name):
            parts.append(wording.format(text=details[name]))
    return " ".join(parts)


def event_line(event: Event) -> str:
    who = " ".join(filter(None, [event.actor, event.get_via_display()]))
    return f"{event.at:%Y-%m-%d %H:%M} UTC, {who}: {sentence(event)}"


def event_json(event: Event) -> dict[str, Any]:
    return {
        "id": event.pk,
        "at": event.at.isoformat(),
        "actor": event.actor,
        "via": event.via,
        "action": event.action,
        "campaign": event.campaign_id,
        "dataset": event.dataset_id,
        "details": event.details,
        "text": sentence(event),
    }


def campaign_change_lines(changes: Mapping[str, Sequence[Any]]) -> list[str]:
    return [
        _("{field}: {old} becomes {new}.").format(
            field=_label(name), old=_quoted(old), new=_quoted(new)
        )
        for name, (old, new) in changes.items()
    ]


def _label(attribute: str) -> str:
    try:
        field: Any = Campaign._meta.get_field(attribute)
    except FieldDoesNotExist:
        return attribute
    return str(capfirst(field.verbose_name))


def _quoted(value: Any) -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    return (
        _("(empty)") if value in (None, "", [], {}) else _("“{value}”").format(value=as_text(value))
    )


def last_event_id() -> int:
    """What a form notes as `seen`."""
    return int(Event.objects.aggregate(last=Max("id", default=0))["last"])


def refuse_if_stale(seen: int | None, idtr: int, dataset_ids: Iterable[int] = ()) -> None:
    """Raises StaleError where the campaign's fields or these datasets have changed since."""
    if seen is None:
        return
    about = Q(action="campaign")
    if ids := list(dataset_ids):  # a new document may be waiting for any of them
        about |= Q(dataset_id__in=ids) | Q(action="add-document", dataset_id=None)
    since = Event.objects.filter(about, campaign_id=idtr, id__gt=seen)
    if events := list(since.exclude(action__in=LINK_ACTIONS)):
        raise StaleError(events)


def turn_back(campaigns: Iterable[Campaign], to: datetime) -> None:
    """Give these instances the fields that they had then. They must not be saved."""
    by_idtr: dict[int | None, list[Campaign]] = {}
    for each in campaigns:
        by_idtr.setdefault(each.pk, []).append(each)
    later = Event.objects.filter(action="campaign", at__gt=to, campaign_id__in=list(by_idtr))
    for event in later.order_by("-at", "-id"):
        for name, (old, _new) in event.details.get("changes", {}).items():
            for campaign in by_idtr[event.campaign_id]:
                campaign.show_as({name: old})


def number_as_then(datasets: Sequence[Dataset], at: datetime | None = None) -> None:
    """Give each one's campaign instance its version at that time, or when the dataset was last
    current, so that earlier data are not cited as the present ones."""
    if not (revised := [each for each in datasets if each.campaign.version > 1]):
        return
    terms = Term.objects.filter(dataset__campaign__in={each.campaign_id for each in revised})
    spans: dict[int, list[Span]] = {}
    ends = {}
    for idtr, dataset, since, until in terms.order_by("since").values_list(
        "dataset__campaign", "dataset", "since", "until"
    ):
        spans.setdefault(idtr, []).append((dataset, since, until))
        ends[dataset] = until and until - timedelta.resolution
    numbered = cache(lambda idtr, moment: campaign_version(spans.get(idtr, ()), moment))
    for each in revised:
        if moment := min(filter(None, (at, ends.get(each.pk))), default=None):
            each.campaign.version = numbered(each.campaign_id, moment)
