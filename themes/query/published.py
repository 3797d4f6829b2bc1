"""What is public at this instant. Each process keeps it, and one cheap query tells if it holds."""

from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Any, TypeVar

from django.utils import timezone

from themes.history import number_as_then
from themes.models import Campaign, Dataset, Status
from themes.models.dataset import release_due
from themes.query.selection import REFERENCE_SQL, Selection, fetch
from themes.theme import Theme

# Any write gives a row a new place and transaction, so no writer has to announce a change.
# Withdrawn datasets count too: without them, withdrawing a version would restore the sum before it.
ROW_VERSIONS = "SELECT sum(hashtidextended(ctid, xmin::text::int8)) FROM"

T = TypeVar("T")


class Published:
    """It is shared between requests, so nothing that it gives may be changed."""

    def __init__(self, reference: str) -> None:
        self._reference = reference
        self._kept: dict[Hashable, Any] = {}

    @staticmethod
    def now() -> "Published":
        release_due()
        ((*versions, reference),) = fetch(
            f"SELECT ({ROW_VERSIONS} {Dataset._meta.db_table} WHERE status <> '{Status.DRAFT}'),"
            f" ({ROW_VERSIONS} {Campaign._meta.db_table}), {REFERENCE_SQL}"
        )
        return _edition(timezone.localdate(), *versions, reference=reference)

    def selection(self, theme: Theme, *, any_version: bool = False) -> Selection:
        """The current datasets of a theme, or all its public ones."""

        def load() -> Selection:
            of_theme = Dataset.objects.filter(theme_slug=theme.slug).lean()
            datasets = of_theme.public().once_public() if any_version else of_theme.current()
            found = tuple(datasets)
            if any_version:
                number_as_then(found)
            return Selection(theme, found, reference=self._reference)

        return self.kept((theme.slug, any_version), load)

    def kept(self, key: Hashable, make: Callable[[], T]) -> T:
        """What follows from the public datasets and campaigns alone is made once."""
        if key not in self._kept:
            self._kept[key] = make()
        found: T = self._kept[key]
        return found


@lru_cache(maxsize=1)
def _edition(*_state: Any, reference: str) -> Published:
    return Published(reference)
