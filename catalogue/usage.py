"""Counting views and downloads, with nothing about who asked.

A request only adds to a tally in Redis. A chore moves the tallies into the database.
"""

import logging
import re
from collections.abc import Iterable, Iterator
from typing import Any

from django.db import connection, transaction
from django.utils import timezone

from catalogue.models import WHOLE_PORTAL, Kind, Usage
from jobs.counters import counters
from themes.query.selection import Selection

logger = logging.getLogger(__name__)

TALLIES = "usage"
# Crawlers, link previews and monitors. Scripts and GIS programs are users. Cubot makes phones.
ROBOT = re.compile(
    r"(?<!cu)bot\b|bot[/_-]|crawl|spider|slurp|scrapy|archiver|preview|externalhit|whatsapp"
    r"|monitor|uptime|pingdom|lighthouse|googleother|\+https?://",
    re.IGNORECASE,
)
ADD_SQL = f"""INSERT INTO {Usage._meta.db_table} AS kept
    (month, kind, idtr, theme_slug, format, count) VALUES (%s, %s, %s, %s, %s, %s)
    ON CONFLICT (idtr, month, kind, theme_slug, format)
    DO UPDATE SET count = kept.count + excluded.count"""


def count_view(request: Any, idtr: int, theme_slug: str = "") -> None:
    _count(request, _names(Kind.VIEW, [idtr], theme_slug, ""))


def count_download(request: Any, selections: Iterable[Selection], suffix: str) -> None:
    def names() -> Iterator[str]:
        for each in selections:
            campaigns = [dataset.campaign_id for dataset in each.counts]
            yield from _names(Kind.DOWNLOAD, campaigns, each.theme.slug, suffix)

    _count(request, names())


def store_tallies() -> None:
    taken = counters().take_tallies(TALLIES)
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            rows: list[Any] = [(*name.split("|"), count) for name, count in sorted(taken.items())]
            cursor.executemany(ADD_SQL, rows)
    except Exception:
        counters().add_to_tallies(TALLIES, taken)  # for the next time
        raise


def _names(kind: Kind, campaigns: list[int], theme_slug: str, suffix: str) -> Iterator[str]:
    month = timezone.localdate().replace(day=1)
    for idtr in [*campaigns, WHOLE_PORTAL] if campaigns else ():
        yield f"{month}|{kind.value}|{idtr}|{theme_slug}|{suffix}"


def _count(request: Any, names: Iterable[str]) -> None:
    headers = request.headers
    is_robot = ROBOT.search(headers.get("User-Agent", ""))
    if request.method == "HEAD" or is_robot or "prefetch" in headers.get("Sec-Purpose", ""):
        return
    try:
        counters().add_to_tallies(TALLIES, dict.fromkeys(names, 1))
    except Exception:  # the visitor's answer matters more
        logger.exception("A request could not be counted.")
