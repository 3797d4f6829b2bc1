"""Bringing DataCite up to date. Each step first asks what it holds, so any may be repeated."""

import logging
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from catalogue.dois.aims import Aim, Goal, aims_of
from catalogue.dois.datacite import DataCiteError, Record, Repository
from catalogue.dois.reserving import free_name, page_of
from catalogue.models import Doi, DoiState
from ingest.publishing.service import change_campaign, take_turn
from jobs.progress import Progress
from themes import locks
from themes.history import Actor, record
from themes.models import Campaign
from themes.models.event import Via

logger = logging.getLogger(__name__)

DATACITE = Actor("DataCite", Via.API.value)
MOST_IN_A_ROUND = 150  # of three requests each, once a minute: under DataCite's 3,000 in five
FIRST_WAIT, LONGEST_WAIT = timedelta(minutes=1), timedelta(hours=1)
CHECKED_EVERY = timedelta(days=7)
# DataCite's code for a value that is not available, where the schema needs one.
ERASED: dict[str, Any] = {
    "titles": [{"title": "(:unav)"}],
    "creators": [{"name": "(:unav)"}],
    **{
        name: []
        for name in (
            *("contributors", "dates", "descriptions", "formats", "geoLocations"),
            *("relatedIdentifiers", "rightsList", "sizes", "subjects"),
        )
    },
}


def due(account: Repository) -> list[tuple[Doi, Aim]]:
    """Those whose aim has changed since the last try, and those whose time has come."""
    dois = list(_kept_at(account).order_by("due_at", "pk"))
    now = timezone.now()
    pairs = zip(dois, aims_of(dois) if dois else (), strict=True)
    found = [(doi, aim) for doi, aim in pairs if aim.mark != doi.tried or doi.due_at <= now]
    return sorted(found, key=lambda pair: pair[1].mark == pair[0].tried)


def send_due(account: Repository, progress: Progress) -> dict[str, int]:
    counts = {"sent": 0, "failed": 0}
    with locks.kept("dois"):
        waiting = due(account)
        for n, (doi, _earlier) in enumerate(waiting[:MOST_IN_A_ROUND]):
            progress(n / len(waiting))
            doi.refresh_from_db()
            (aim,) = aims_of([doi])  # its data may have been withdrawn during this round
            try:
                _Sending(account, doi, aim).send()
                counts["sent"] += 1
            except DataCiteError as error:
                logger.warning("The DOI %s is not up to date: %s", doi.name, error)
                for each, its_aim in [(doi, aim), *(waiting[n + 1 :] if error.stops_all else ())]:
                    _put_off(each, its_aim, error)
                    counts["failed"] += 1
                if error.stops_all:
                    break
    return counts


def _kept_at(account: Repository) -> QuerySet[Doi]:
    return Doi.objects.filter(service=account.url).exclude(state=DoiState.DELETED)


@transaction.atomic
def _put_off(doi: Doi, aim: Aim, error: DataCiteError) -> None:
    if error.code != doi.error_code:
        record(DATACITE, "doi-fail", campaign=doi.idtr, doi=doi.name, note=error.detail)
    wait = min(FIRST_WAIT * 2 ** min(doi.failures, 10), LONGEST_WAIT)
    doi.set(
        tried=aim.mark,
        due_at=timezone.now() + max(wait, timedelta(seconds=error.wait_s)),
        failures=doi.failures + 1,
        error_code=error.code,
        error_detail=error.detail,
    )


class _Sending:
    def __init__(self, account: Repository, doi: Doi, aim: Aim) -> None:
        self.account, self.doi, self.aim = account, doi, aim

    def send(self) -> None:
        if self.aim.goal is Goal.DELETED:
            self._delete()
        else:
            self._note(self._found_or_made())
            if self.aim.goal is not Goal.FINDABLE:
                self._hide()
            elif self.aim.is_ready or self.doi.state != DoiState.DRAFT:
                self._publish()
        now = timezone.now()
        done = {"tried": self.aim.mark, "checked_at": now, "due_at": now + CHECKED_EVERY}
        self.doi.set(**done, failures=0, error_code="", error_detail="")

    def _found_or_made(self) -> Record:
        doi = self.doi
        if (held := self.account.find(doi.name)) is None:
            try:
                held = self.account.create_draft(doi.name)
            except DataCiteError as error:
                if error.code != "taken":
                    raise
                held = self.account.find(doi.name)  # an earlier request may have arrived late
        if held and self._is_ours(held):
            return held
        if doi.state == DoiState.UNSENT:
            with transaction.atomic():
                taken = doi.name
                doi.set(name=free_name(self.account, doi.idtr))
                Doi.objects.create(name=taken, idtr=doi.idtr, state=DoiState.DELETED)
                record(DATACITE, "doi-rename", campaign=doi.idtr, doi=doi.name, taken=taken)
            raise DataCiteError("renamed", taken)
        raise DataCiteError("taken", held.url if held else "")

    def _is_ours(self, held: Record) -> bool:
        """The portal's own drafts are bare, and the others lead to the campaign's page."""
        if not held.url:
            return not held.has_titles
        return held.url in (page_of(self.doi.idtr), self.doi.url)

    def _publish(self) -> None:
        doi, aim = self.doi, self.aim
        # Noted first, since the request may succeed and its reply be lost.
        if not Doi.objects.filter(pk=doi.pk).exclude(campaign=None).update(may_be_public=True):
            return
        was_findable, url = doi.state == DoiState.FINDABLE, page_of(doi.idtr)
        self._update({"url": url, "xml": aim.xml}, DoiState.FINDABLE, "publish")
        if was_findable and doi.sent != aim.content_mark:
            record(DATACITE, "doi-update", campaign=doi.idtr, doi=doi.name, version=aim.version)
        doi.set(sent=aim.content_mark)

    def _hide(self) -> None:
        erased = ERASED if self.aim.goal is Goal.ERASED else {}
        if self.doi.state == DoiState.DRAFT:
            return
        self._update({"url": page_of(self.doi.idtr), **erased}, DoiState.REGISTERED, "hide")

    def _update(self, attributes: dict[str, Any], state: DoiState, event: str) -> None:
        transition = {} if self.doi.state == state else {"event": event}
        self._note(self.account.update(self.doi.name, attributes | transition))
        if self.doi.state != state:  # DataCite ignores a transition that it cannot make
            raise DataCiteError("ignored", f"{event}: {self.doi.state}")

    def _delete(self) -> None:
        held = self.account.find(self.doi.name)
        if held and self._is_ours(held):
            if held.state == DoiState.DRAFT:
                self.account.delete_draft(self.doi.name)
            else:  # only a restored backup, or DataCite's test system, comes to this
                self._note(held)
                self._hide()
                return
        self.doi.set(state=DoiState.DELETED)

    @transaction.atomic
    def _note(self, held: Record) -> None:
        """DataCite's word stands. Citations get the DOI once it resolves, unless they have one."""
        doi = self.doi
        take_turn()
        if held.state != doi.state:
            record(DATACITE, f"doi-{held.state}", campaign=doi.idtr, doi=doi.name)
        doi.set(state=held.state, url=held.url, may_be_public=held.state != DoiState.DRAFT)
        uncited = Campaign.objects.filter(pk=doi.idtr, doi="")
        if doi.resolves and doi.campaign_id is not None and (campaign := uncited.first()):
            change_campaign(campaign, {"doi": doi.name}, DATACITE)
