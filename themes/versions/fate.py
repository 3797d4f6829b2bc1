"""What has become of a record, or a campaign, that was once public."""

from dataclasses import dataclass
from typing import Any

from django.db.models import F
from django.utils.translation import gettext as _

from themes.models import Dataset, Status
from themes.query.filters import MAX_INTEGER
from themes.theme import Theme
from themes.versions.lineage import current_id


@dataclass(frozen=True)
class Fate:
    is_current: bool
    successor: int | None = None  # its id in the current version
    notice: str = ""


def fate_of(dataset: Dataset, record_id: int) -> Fate:
    """Of a record of a public dataset."""
    if (found := current_id(dataset, record_id)) == record_id:
        return Fate(True)
    if found:
        return Fate(False, found, _("A newer version has replaced the dataset of this record."))
    if dataset.versions().current().exists():
        return Fate(False, None, _("This record is no longer in the dataset's current version."))
    notice = _("This is an earlier version, and no later one is public now.")
    if reason := getattr(last_withdrawn(dataset.versions()), "withdrawal", {}).get("reason"):
        notice += " " + _("Reason: {text}").format(text=reason)
    return Fate(False, None, notice)


def last_withdrawn(datasets: Any) -> Dataset | None:
    """Of those that left a trace."""
    traced = datasets.filter(status=Status.WITHDRAWN).exclude(withdrawal={})
    found: Dataset | None = traced.order_by("withdrawal__date", "id").defer("report").last()
    return found


def withdrawn_with(theme: Theme, record_id: int) -> Dataset | None:
    """The dataset of a record that was withdrawn, unless it left no trace."""
    if record_id > MAX_INTEGER:
        return None
    holding = Dataset.objects.filter(
        theme_slug=theme.slug, first_id__lte=record_id, first_id__gt=record_id - F("row_count")
    )
    return last_withdrawn(holding)
