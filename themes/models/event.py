import getpass
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Any, Self

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

# They change no dataset, and name partners.
LINK_ACTIONS = ("link", "link-revoked", "link-opened", "link-download")


class Via(models.TextChoices):
    DESK = "desk", _("on the desk")
    API = "api", _("through the API")
    TOKEN = "token", _("with a token")
    COMMAND = "command", _("by command")
    CALENDAR = "calendar", _("by the calendar")


@dataclass(frozen=True)
class Actor:
    """Who acts, by name, so that the history outlives the account."""

    name: str
    via: str

    @classmethod
    def of(cls, request: Any) -> Self:
        """From a request of the desk or of the API."""
        is_desk = isinstance(request, HttpRequest)
        via = Via.DESK if is_desk else Via.TOKEN if request.auth else Via.API
        return cls(request.user.get_username(), via.value)

    @classmethod
    def command(cls) -> Self:
        try:
            return cls(getpass.getuser(), Via.COMMAND.value)
        except (KeyError, OSError):  # a container's user may have no name
            return cls("", Via.COMMAND.value)

    def to_json(self) -> dict[str, str]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, str]) -> Self:
        return cls(**stored)


CALENDAR = Actor("", Via.CALENDAR.value)


class Event(models.Model):
    """One line of the history. A trigger refuses to change or delete it, and no key ties it to
    what it speaks of. `themes.history` puts it into words."""

    at = models.DateTimeField()
    actor = models.CharField(blank=True)
    via = models.CharField(choices=Via)
    action = models.CharField()
    campaign_id = models.PositiveIntegerField(null=True, db_index=True)
    dataset_id = models.PositiveBigIntegerField(null=True, db_index=True)
    details = models.JSONField(default=dict, encoder=DjangoJSONEncoder)

    class Meta:
        ordering = ["id"]
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.at:%Y-%m-%d %H:%M} {self.action}"


def record(
    actor: Actor,
    action: str,
    *,
    campaign: Any = None,
    dataset: Any = None,
    at: datetime | None = None,
    **details: Any,
) -> Event:
    """`campaign` and `dataset` are instances or ids."""
    if campaign is None:
        campaign = getattr(dataset, "campaign_id", None)
    return Event.objects.create(
        at=at or timezone.now(),
        actor=actor.name,
        via=actor.via,
        action=action,
        campaign_id=getattr(campaign, "pk", campaign),
        dataset_id=getattr(dataset, "pk", dataset),
        details=details,
    )
