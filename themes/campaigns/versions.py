"""The version of a campaign as a whole, which citations name. Each dataset also has its own."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime

Span = tuple[
    int, datetime, datetime | None
]  # a dataset's id, and from and until when it was current


def campaign_version(spans: Iterable[Span], at: datetime | None = None) -> int:
    """Each change of the current datasets makes one, but additions join that of the same day.

    It is 0 for a campaign that has never been public.
    """
    changes: dict[datetime, set[int]] = defaultdict(set)
    for dataset, since, until in spans:
        for moment in filter(None, (since, until)):
            changes[moment] ^= {dataset}
    version, day = 0, None
    current = numbered = frozenset[int]()
    for moment in sorted(each for each in changes if at is None or each <= at):
        current ^= changes[moment]
        if current and current != numbered:
            version += not (current > numbered and moment.date() == day)
            numbered, day = current, moment.date()
    return version
