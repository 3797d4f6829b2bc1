"""The public catalogue. A campaign that has no current dataset does not exist here."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Prefetch, QuerySet

from formats.text.headings import heading_key
from themes.models import Campaign, Dataset

SEARCHED = ("idtr", "name", "title", "year", "client", "contractor")


def public_campaigns(**of_datasets: Any) -> QuerySet[Campaign]:
    """Each comes with its public datasets, as `shown`."""
    shown = Dataset.objects.public().defer("report", "options", "lattices", "differences")
    current = Dataset.objects.current().filter(**of_datasets)
    campaigns = Campaign.objects.filter(pk__in=current.values("campaign_id"))
    return campaigns.prefetch_related(Prefetch("datasets", shown, to_attr="shown"))


def current_ids() -> set[int]:
    return set(Dataset.objects.current().values_list("pk", flat=True))


def matching(campaigns: QuerySet[Campaign], search: str) -> list[int]:
    """The IDTRs of those that hold every word, whatever its case and accents."""
    words = [heading_key(word) for word in search.split()]
    return [
        row[0]
        for row in campaigns.prefetch_related(None).values_list(*SEARCHED)
        if all(any(word in heading_key(str(text)) for text in row if text) for word in words)
    ]


def counts_by_theme(datasets: Sequence[Dataset]) -> dict[str, int]:
    counts: dict[str, int] = {}
    for each in sorted(datasets, key=lambda each: each.theme.rank):
        counts[each.theme_slug] = counts.get(each.theme_slug, 0) + each.row_count
    return counts


def extent_of(datasets: Sequence[Dataset]) -> list[float]:
    west, south, east, north = zip(*(each.bounds for each in datasets), strict=True)
    return [min(west), min(south), max(east), max(north)]
