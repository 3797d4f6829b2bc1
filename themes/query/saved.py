"""Filters too long for an address, such as a licence's outline, kept under a key for good."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta

from django.db.models import Sum
from django.utils import timezone

from themes.models import SavedFilter
from themes.query.selection import digest

SAVED = "saved"
DAILY_BYTES = 20_000_000  # anyone can have a filter kept, so the table's growth is bounded


def save(pairs: Sequence[tuple[str, str]]) -> str | None:
    """Its key, unless there is no room left today."""
    key, size_bytes = digest(*pairs), sum(len(text.encode()) for _name, text in pairs)
    if not SavedFilter.objects.filter(key=key).exists():
        recent = SavedFilter.objects.filter(created_at__gt=timezone.now() - timedelta(days=1))
        if recent.aggregate(total=Sum("size_bytes", default=0))["total"] + size_bytes > DAILY_BYTES:
            return None
        new = SavedFilter(key=key, pairs=pairs, size_bytes=size_bytes)
        SavedFilter.objects.bulk_create([new], ignore_conflicts=True)
    return key


def written_out(given: Iterable[tuple[str, str]]) -> Iterator[tuple[str, str]]:
    """A saved filter is replaced by its parameters. An unknown key stays, as does a second."""
    is_first = True
    for name, text in given:
        is_key = name == SAVED and is_first and re.fullmatch("[0-9a-f]{32}", text)
        is_first &= name != SAVED
        found = SavedFilter.objects.filter(key=text).first() if is_key else None
        yield from map(tuple, found.pairs) if found else [(name, text)]
