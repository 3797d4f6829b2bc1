"""A national archive: many small campaigns of the demo's kinds, spread evenly from the centre.

An archive of fewer campaigns is the middle of a larger one, so one place has the same data in both.
"""

import cmath
import math
import tempfile
from itertools import cycle
from pathlib import Path

from sigeof.demo.campaign import Site

CENTRE_M = (470_000, 4_440_000)
SPACING_M = 17_000
GOLDEN_ANGLE_RAD = math.pi * (3 - math.sqrt(5))
# Of every twenty campaigns: their theme, how many they are, and the records of each.
MIX = (
    ("flight-points", 6, 4000),
    ("gravity", 8, 500),
    ("ves", 4, 50),
    ("mt", 1, 20),
    ("well-logs", 1, 20),
)


def load(count: int) -> None:
    """Into the archive of this process."""
    kinds = cycle([(slug, records) for slug, share, records in MIX for _ in range(share)])
    for number, (slug, records) in zip(range(1, count + 1), kinds, strict=False):
        _ingest(number, slug, records, publish=True)


def add_and_delete_draft() -> None:
    from ingest.publishing.service import delete_draft
    from themes.history import Actor
    from themes.models import Campaign, Dataset

    slug, _share, records = MIX[0]
    draft = _ingest(Campaign.objects.count() + 1, slug, records, publish=False)
    delete_draft(Dataset.objects.get(pk=draft), Actor.command())


def radius_m(count: int) -> float:
    """Of the circle that so many campaigns fill."""
    return SPACING_M * math.sqrt(count / math.pi)


def site_of(number: int, records: int) -> Site:
    """The campaigns lie on a sunflower's spiral."""
    place = complex(*CENTRE_M) + cmath.rect(radius_m(number), number * GOLDEN_ANGLE_RAD)
    return Site(round(place.real), round(place.imag), records)


def _ingest(number: int, slug: str, records: int, *, publish: bool) -> int:
    from ingest.options import IngestOptions
    from ingest.service import ingest
    from sigeof.demo.loading import all_campaigns
    from themes.registry import all_themes

    site = site_of(number, records)
    options = IngestOptions(
        campaign=number,
        name=f"Campaña {number}",
        year=1970 + number % 50,
        epsg=site.epsg,
        publish=publish,
    )
    with tempfile.TemporaryDirectory() as folder:
        next(each for each in all_campaigns() if each.theme == slug).write(Path(folder), site)
        dataset = ingest(all_themes()[slug], [Path(folder)], options).dataset
    assert dataset
    return dataset
