"""A private link shows one unpublished dataset to a partner who has no account.

Its key follows a `#`, which browsers send to no server, so it reaches no log and no referrer. The
page posts it once, and from then on it travels in a cookie.
"""

import secrets
import uuid
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.utils import timezone
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from ingest.models import PrivateLink
from ingest.tokens import digest_of
from themes import locks
from themes.history import Actor, record
from themes.models import Dataset, Event, Status
from themes.query.selection import Selection

KEY_BYTES = 32
USUAL_DAYS, MOST_DAYS = 30, 365
COOKIE = "sigeof_link"
NOTED_EVERY = timedelta(hours=1)  # so that a partner cannot fill the history


@transaction.atomic
def make_link(dataset: Dataset, actor: Actor, *, partner: str, days: int = USUAL_DAYS) -> str:
    """The key, which cannot be had again."""
    if not may_be_shared(dataset):
        raise FormatError(Problem(_("A private link is for a draft or an embargoed dataset.")))
    key, end = secrets.token_urlsafe(KEY_BYTES), timezone.now() + timedelta(days=days)
    link = PrivateLink.objects.create(
        dataset=dataset, digest=digest_of(key), partner=partner, expires_at=end
    )
    _record(link, actor, "link", date=end.date())
    return key


def may_be_shared(dataset: Dataset) -> bool:
    return dataset.status != Status.WITHDRAWN and not dataset.is_released


@transaction.atomic
def revoke_link(link: PrivateLink, actor: Actor) -> None:
    if PrivateLink.objects.filter(pk=link.pk, revoked_at=None).update(revoked_at=timezone.now()):
        _record(link, actor, "link-revoked")


def link_with(key: str) -> PrivateLink | None:
    live = PrivateLink.objects.live().select_related("dataset__campaign")
    return live.filter(digest=digest_of(key)).first()


def link_or_404(request: HttpRequest, link_id: uuid.UUID) -> PrivateLink:
    """Its dataset's campaign has the fields that the release will give it."""
    link = link_with(request.COOKIES.get(COOKIE, ""))
    if link is None or link.pk != link_id:
        raise Http404(dead_link_message())
    link.dataset.campaign.show_as(link.dataset.waiting_fields())
    return link


def dead_link_message() -> str:
    return _("This link is incomplete, has expired or was revoked. Ask its sender for another.")


@transaction.atomic
def note_use(link: PrivateLink, suffix: str = "") -> None:
    """`suffix` is the format of a download."""
    locks.hold(f"link {link.pk}")
    now = timezone.now()
    PrivateLink.objects.filter(pk=link.pk).update(used_at=now)
    action = "link-download" if suffix else "link-opened"
    recent = Event.objects.filter(
        dataset_id=link.dataset_id, action=action, at__gt=now - NOTED_EVERY
    )
    if not recent.filter(details__link=str(link.pk), details__format=suffix).exists():
        _record(link, Actor(link.partner, via=""), action, format=suffix)


def parts_of(dataset: Dataset) -> list[Selection]:
    """All its records, in as many downloads as the theme's limit asks for."""
    whole, limit = Selection(dataset.theme, (dataset,)), dataset.theme.limit
    if limit is None or dataset.row_count <= limit:
        return [whole]
    starts = range(dataset.first_id, dataset.first_id + dataset.row_count, limit)
    return [whole.where(Q(id__range=(each, each + limit - 1))) for each in starts]


def keep_private(response: HttpResponseBase) -> None:
    response["Cache-Control"] = "private, no-store"
    response["X-Robots-Tag"] = "noindex, nofollow, noarchive"


def _record(link: PrivateLink, actor: Actor, action: str, **details: Any) -> None:
    named = {"link": str(link.pk), "partner": link.partner, **details}
    record(actor, action, dataset=link.dataset, **named)
