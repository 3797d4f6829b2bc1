"""What DataCite should hold of each DOI. Only public descriptions are ever read here."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum
from functools import partial

from catalogue.encodings.datacite import datacite_xml
from catalogue.metadata.addresses import Addresses
from catalogue.metadata.campaigns import public_descriptions
from catalogue.metadata.description import Description
from catalogue.metadata.gaps import Standard, gaps
from catalogue.models import Doi
from themes.models import Term
from themes.query.published import Published
from themes.query.selection import digest


class Goal(Enum):
    RESERVED = "reserved"  # its data have never been public
    FINDABLE = "findable"
    HIDDEN = "hidden"  # they were withdrawn, and their page says what they were
    ERASED = "erased"  # they went without a trace, or back under embargo
    DELETED = "deleted"  # the reservation was given up


@dataclass(frozen=True)
class Aim:
    goal: Goal
    xml: str = ""  # in base64
    version: int = 0
    is_ready: bool = True  # otherwise a DOI that does not resolve yet stays a draft
    is_cited: bool = False

    @property
    def mark(self) -> str:
        return digest(self.goal.value, self.xml, self.is_ready, self.is_cited)

    @property
    def content_mark(self) -> str:
        return digest(self.xml)


def aims_of(dois: Sequence[Doi]) -> list[Aim]:
    published, idtrs = Published.now(), [each.idtr for each in dois]
    public = {each.idtr: each for each in public_descriptions(idtrs, Addresses.at(), published)}
    ended = Term.objects.filter(dataset__campaign__in=set(idtrs) - public.keys()).order_by("until")
    last_traces = dict(ended.values_list("dataset__campaign", "dataset__withdrawal"))

    def aim_of(doi: Doi) -> Aim:
        if doi.campaign_id is None:
            return Aim(Goal.DELETED)
        if described := public.get(doi.idtr):
            key = ("doi", doi.name, described.url, *described.documents)
            return published.kept(key, partial(_findable, doi.name, described))
        if doi.idtr not in last_traces:
            return Aim(Goal.RESERVED)
        return Aim(Goal.HIDDEN if last_traces[doi.idtr] else Goal.ERASED)

    return [*map(aim_of, dois)]


def _findable(name: str, described: Description) -> Aim:
    has_another = described.doi.lower() not in ("", name)
    return Aim(
        Goal.FINDABLE,
        base64.b64encode(datacite_xml(replace(described, doi=name)).encode()).decode(),
        described.version,
        is_ready=not (has_another or gaps(described, Standard.DATACITE)),
        is_cited=bool(described.doi),
    )
