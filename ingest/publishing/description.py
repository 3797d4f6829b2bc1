"""Changing what a campaign says of itself, apart from any dataset."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from ingest.publishing.effect import CAUTIONS
from ingest.publishing.service import change_campaign, take_turn
from themes.campaigns.description import read_fields, require_order
from themes.history import Actor, campaign_change_lines, last_event_id, refuse_if_stale
from themes.models import Campaign


@transaction.atomic
def describe(
    campaign: Campaign,
    given: Mapping[str, Any],
    actor: Actor,
    *,
    publish: bool = False,
    dry_run: bool = False,
    seen: int | None = None,
) -> dict[str, Any]:
    """The effect. A campaign that visitors see, or will see on a set day, changes only with
    `publish`. Raises FormatError and StaleError."""
    values = read_fields(given)
    take_turn()
    refuse_if_stale(seen, campaign.pk)
    campaign.refresh_from_db()
    if values.keys() & {"start_date", "end_date"}:
        require_order(*(values.get(n, getattr(campaign, n)) for n in ("start_date", "end_date")))
    changes = campaign.changes_by(values)
    is_public = campaign.datasets.public().exists() or campaign.datasets.scheduled().exists()
    needs_publishing = bool(changes and is_public)
    is_done = not dry_run and (publish or not needs_publishing)
    if is_done:
        change_campaign(campaign, values, actor)
    caution = _(CAUTIONS["changes-campaign"]).format(campaign=campaign.pk)
    return {
        "campaign": campaign.pk,
        "is_done": is_done,
        "needs_publishing": needs_publishing,
        "campaign_changes": changes,
        "text": campaign_change_lines(changes) or [_("Nothing changes for visitors.")],
        "warnings": [caution] if needs_publishing else [],
        "seen": last_event_id(),
    }
