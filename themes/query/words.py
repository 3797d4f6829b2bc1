"""PostgreSQL's full-text search, without accents. It needs no extension."""

import re
from typing import Any

from django.contrib.postgres.search import SearchQuery, SearchVectorField
from django.db.models import Func

from themes.query.text import plain

# Each word as it stands, for prefixes, and its stem in the site's two languages.
STEMMERS = ("spanish", "english")
LONGEST_WORD = 60

# In SQL what `words_of` does. Indexes hold this expression, so a change needs a migration.
_FOLDED = (
    "regexp_replace(translate(regexp_replace(normalize(lower(left(%(expressions)s, 200000)), NFD),"
    r" '[\u0300-\u036f]', '', 'g'), 'øłđħı', 'oldhi'), '[^[:alnum:]]+', ' ', 'g')"
)


class Words(Func):
    """The searchable words of some texts, none of which may be null."""

    arg_joiner = " || ' ' || "
    template = "({})".format(
        " || ".join(f"to_tsvector('{each}', {_FOLDED})" for each in ("simple", *STEMMERS))
    )
    output_field = SearchVectorField()

    def as_sql(self, compiler: Any, connection: Any, *more: Any, **named: Any) -> Any:
        sql, parameters = super().as_sql(compiler, connection, *more, **named)
        return sql, [*parameters] * (1 + len(STEMMERS))


class JsonTexts(Func):
    """The texts in a JSON value, without its keys."""

    template = (
        "jsonb_path_query_array(%(expressions)s, 'strict $.** ? (@.type() == \"string\")')::text"
    )


def words_of(text: str) -> list[str]:
    """Each once."""
    found = re.findall(r"[^\W_]+", plain(text))
    return [each for each in dict.fromkeys(found) if len(each) <= LONGEST_WORD]


def query_for(word: str) -> SearchQuery:
    """For one of `words_of`: what starts with it, or has its stem."""
    query = SearchQuery(f"{word}:*", config="simple", search_type="raw")
    for each in STEMMERS:
        query |= SearchQuery(word, config=each)
    return query
