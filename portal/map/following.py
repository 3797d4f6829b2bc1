"""Where ticked and open records are in the versions that the map shows."""

from typing import Any

from django.utils.translation import gettext as _

from themes.common_fields import SOURCE_ID
from themes.models import Dataset
from themes.query.filters import FilterError, integers, select
from themes.query.selection import Selection
from themes.theme import Theme
from themes.versions.lineage import successors

MOST_IDS = 10_000


def follow(theme: Theme, given: dict[str, str]) -> list[dict[str, Any]]:
    """`given` is the map's filter, and `ids`. An id that leads nowhere is left out."""
    try:
        asked = integers(given.get("ids", ""))
        if len(asked) > MOST_IDS:
            raise ValueError(_("Give at most {count} IDs.").format(count=MOST_IDS))
    except ValueError as error:
        raise FilterError({"ids": str(error)}) from None
    selection = select(theme, [pair for pair in given.items() if pair[0] != "ids"])
    shown = Selection(theme, _shown_versions(theme, given))
    ids = {old: max(new) for old, new in successors(theme, asked, shown.datasets).items()}
    inside = set(selection.with_ids(set(ids.values())).rows().values_list("id", flat=True))
    name = theme.native.name if theme.native else theme.fields.get(SOURCE_ID.name)
    rows = shown.with_ids(set(ids.values())).rows()
    described = {
        pk: {"id": pk, "dataset": dataset, "name": label, "isSelected": pk in inside}
        for pk, dataset, label in rows.values_list(
            "id", "dataset_id", name.value() if name else "id"
        )
    }
    return [{"asked": old, **described[new]} for old, new in ids.items() if new in described]


def _shown_versions(theme: Theme, given: dict[str, str]) -> tuple[Dataset, ...]:
    """`dataset` pins the versions that it names. Of other datasets the current ones count."""
    moment = [("as_of", given["as_of"])] if "as_of" in given else []
    current = select(theme, moment).datasets
    if "dataset" not in given:
        return current
    pinned = select(theme, [*moment, ("dataset", given["dataset"])]).datasets
    series = {each.series for each in pinned}
    return (*pinned, *(each for each in current if each.series not in series))
