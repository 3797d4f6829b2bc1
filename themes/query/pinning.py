"""Selections that can be cited: each with its filter, and a moment that gives its rows for good.

The moment is that of the last change to what is public, and never the present. Changes are timed
under the one lock of publishing, so one that is not yet committed will bear a later time.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import UTC, datetime

from themes.models import Dataset, Document, Event
from themes.models.dataset import Term, release_due
from themes.query.filters import parameters, select
from themes.query.saved import written_out
from themes.query.selection import Selection, fetch
from themes.theme import Theme

Given = Iterable[tuple[str, str]]

BEFORE_ANY_CHANGE = datetime(1970, 1, 1, tzinfo=UTC)
ACTIONS = "'campaign', 'publish-models', 'withdraw-models', 'prefer-models'"
TERMS = Term._meta.db_table
# A campaign that was never public must not show, even as a time.
LAST_CHANGE_SQL = f"""SELECT greatest(
    (SELECT max(greatest(since, until)) FROM {TERMS}),
    (SELECT max(published_at) FROM {Document._meta.db_table}),
    (SELECT at FROM {Event._meta.db_table} WHERE action IN ({ACTIONS}) AND campaign_id IN (
        SELECT campaign_id FROM {Dataset._meta.db_table} d JOIN {TERMS} t ON t.dataset_id = d.id
    ) ORDER BY id DESC LIMIT 1))"""


def last_change() -> datetime:
    moment: datetime | None = fetch(LAST_CHANGE_SQL)[0][0]
    return moment.astimezone(UTC) if moment else BEFORE_ANY_CHANGE


def pinned(filters: Sequence[tuple[Theme, Given]]) -> list[Selection]:
    """As `select` gives them, all at one moment. An `as_of` that is still to come is brought back
    to it, since more may yet be published before then."""
    asked = [(theme, list(written_out(given))) for theme, given in filters]
    release_due(always=True)  # a release is dated back to midnight
    moment = last_change()
    while True:
        found = [select(theme, given) for theme, given in asked]
        before, moment = moment, last_change()
        if moment == before:
            break
    return [
        replace(each, as_of=min(each.as_of or moment, moment), query=_query(theme, given))
        for each, (theme, given) in zip(found, asked, strict=True)
    ]


def pin(theme: Theme, given: Given = ()) -> Selection:
    return pinned([(theme, given)])[0]


def _query(theme: Theme, given: Given) -> tuple[tuple[str, str], ...]:
    """Each parameter once, in a fixed order. `select` has let only lists come twice."""
    texts: dict[str, list[str]] = {name: [] for name in parameters(theme)}
    for name, text in given:
        texts[name].append(text)
    del texts["as_of"]
    return tuple((name, ",".join(each)) for name, each in sorted(texts.items()) if each)
