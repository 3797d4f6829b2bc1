"""The whole catalogue, a page at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from catalogue.metadata.addresses import Addresses
from catalogue.metadata.campaigns import public_dates, public_descriptions
from catalogue.metadata.description import Description, is_high_value
from catalogue.metadata.parties import Parties, of_portal
from themes.query.catalogue import entries
from themes.query.published import Published

DEFAULT_SIZE, LARGEST_SIZE = 50, 200


@dataclass(frozen=True)
class Page:
    """Some of the campaigns, and what is said of them all."""

    descriptions: Sequence[Description]
    addresses: Addresses
    parties: Parties
    issued: datetime | None
    modified: datetime | None
    total: int
    size: int
    url: str
    first_url: str
    next_url: str


def catalogue_page(
    addresses: Addresses, path: str, *, cursor: int, size: int, only_high_value: bool
) -> Page:
    """Pages go by IDTR. By position, a withdrawal during a harvest would hide another campaign,
    and the harvester would delete it."""
    published = Published.now()
    found = [
        idtr
        for idtr, entry in entries(published).items()
        if not only_high_value or is_high_value(entry.campaign.listed_licence)
    ]
    left, dates = [idtr for idtr in found if idtr >= cursor], public_dates(published).values()

    def url(first: int) -> str:
        query = f"cursor={first}&page_size={size}" + "&high_value=true" * only_high_value
        return f"{addresses.root}{path}?{query}"

    return Page(
        public_descriptions(left[:size], addresses, published),
        addresses,
        of_portal(published),
        issued=min((each.issued for each in dates), default=None),
        modified=max((each.modified for each in dates), default=None),
        total=len(found),
        size=size,
        url=url(cursor),
        first_url=url(0),
        next_url=url(left[size]) if left[size:] else "",
    )
