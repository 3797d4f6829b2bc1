"""The public catalogue. A campaign that has no current dataset does not exist here."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from django.db.models import Prefetch, QuerySet

from themes.models import Campaign, Dataset, Document
from themes.query.published import Published
from themes.registry import all_themes


@dataclass(frozen=True)
class Entry:
    """A campaign and its current datasets. It is shared between requests."""

    campaign: Campaign
    datasets: Sequence[Dataset]

    @cached_property
    def counts(self) -> dict[str, int]:
        return counts_by_theme(self.datasets)

    @cached_property
    def extent(self) -> list[float]:
        return extent_of(self.datasets)


def entries(published: Published | None = None) -> dict[int, Entry]:
    """By IDTR, in order."""
    edition = published or Published.now()

    def gather() -> dict[int, Entry]:
        found = defaultdict(list)
        for theme in all_themes().values():
            for each in edition.selection(theme).datasets:
                found[each.campaign_id].append(each)
        return {idtr: Entry(found[idtr][0].campaign, found[idtr]) for idtr in sorted(found)}

    return edition.kept("catalogue", gather)


def public_campaigns() -> QuerySet[Campaign]:
    """Each comes with its public datasets, earlier versions too, as `shown`."""
    shown = Dataset.objects.public().defer("report", "options", "lattices", "differences")
    campaigns = Campaign.objects.filter(pk__in=Dataset.objects.current().values("campaign_id"))
    return campaigns.prefetch_related(Prefetch("datasets", shown, to_attr="shown"))


def documents_of(idtrs: Iterable[int]) -> dict[int, list[Document]]:
    """The public ones. A campaign that has none gives an empty list."""
    found = defaultdict(list)
    public = Document.objects.filter(campaign__in=list(idtrs)).public().select_related("file")
    for each in public:
        found[each.campaign_id].append(each)
    return found


def counts_by_theme(datasets: Sequence[Dataset]) -> dict[str, int]:
    counts: dict[str, int] = {}
    for each in sorted(datasets, key=lambda each: each.theme.rank):
        counts[each.theme_slug] = counts.get(each.theme_slug, 0) + each.row_count
    return counts


def extent_of(datasets: Sequence[Dataset]) -> list[float]:
    west, south, east, north = zip(*(each.bounds for each in datasets), strict=True)
    return [min(west), min(south), max(east), max(north)]
