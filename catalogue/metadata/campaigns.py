"""Describing campaigns. The number of queries does not depend on how many there are."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from copy import copy
from datetime import datetime
from typing import NamedTuple

from django.db.models import Max, Min
from django.utils import timezone
from django.utils.encoding import iri_to_uri

from catalogue.metadata.addresses import Addresses
from catalogue.metadata.description import Box, Creator, Description, Link, warnings_of
from catalogue.metadata.parties import parties
from geodesy import Region
from geodesy.territory import territory
from themes.campaigns.values import CONFORMANT
from themes.doi import normalise_doi
from themes.models import Campaign, Dataset, Document, Status, Term
from themes.query.catalogue import Entry, documents_of, entries
from themes.query.published import Published
from themes.registry import all_themes
from themes.site import current_site

_CONTROLS = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_COMPANY = re.compile(r"(?i),\s*(s\.? ?[al]\.?( ?u\.?)?|(ltd|inc|llc|gmbh|lda|plc)\.?)$")


class Dates(NamedTuple):
    issued: datetime
    revised: datetime
    modified: datetime


def public_description(idtr: int, root: str = "") -> Description | None:
    return next(iter(public_descriptions([idtr], Addresses.at(root))), None)


def public_descriptions(
    idtrs: Iterable[int], addresses: Addresses, published: Published | None = None
) -> list[Description]:
    """Of those that have current public data, in the order given."""
    published = published or Published.now()
    listed, dates = entries(published), public_dates(published)
    chosen = [idtr for idtr in idtrs if idtr in listed]
    documents = documents_of(chosen)
    return [_described(listed[idtr], dates[idtr], documents[idtr], addresses) for idtr in chosen]


def expected_description(campaign: Campaign, root: str = "") -> Description | None:
    return expected_descriptions([campaign], Addresses.at(root)).get(campaign.pk)


def expected_descriptions(
    campaigns: Sequence[Campaign], addresses: Addresses
) -> dict[int, Description]:
    """For curators only. One that is not public is described as if its drafts were released."""
    by_idtr = {each.pk: each for each in campaigns}
    found = {d.idtr: d for d in public_descriptions(by_idtr, addresses) if d.idtr is not None}
    waiting = Dataset.objects.filter(campaign__in=by_idtr.keys() - found.keys(), is_released=False)
    drafts = defaultdict(list)
    for each in waiting.exclude(status=Status.WITHDRAWN).lean():
        drafts[each.campaign_id].append(each)
    now = timezone.now()
    for idtr, datasets in drafts.items():
        campaign = copy(by_idtr[idtr])
        for each in datasets:
            defaults = {} if campaign.version else each.campaign_defaults
            defaults = {name: value for name, value in defaults.items() if campaign.lacks(name)}
            campaign.show_as(defaults | each.campaign_fields)
        campaign.version += 1
        latest = list({each.series: each for each in datasets}.values())
        found[idtr] = _described(Entry(campaign, latest), Dates(now, now, now), (), addresses)
    return found


def public_dates(published: Published) -> dict[int, Dates]:
    def gather() -> dict[int, Dates]:
        listed, found = entries(published), {}
        terms = Term.objects.values_list("dataset__campaign")
        for idtr, first, *last in terms.annotate(Min("since"), Max("since"), Max("until")):
            if idtr in listed:
                revised = max(filter(None, last))
                updated = (each.updated_at for each in listed[idtr].datasets)
                found[idtr] = Dates(first, revised, max(revised, *updated))
        return found

    return published.kept("dates", gather)


def prose(text: str | None) -> str:
    return _CONTROLS.sub(" ", (text or "").replace("\r\n", "\n")).strip()


def line(text: str | None) -> str:
    return " ".join(prose(text).split())


def _described(
    entry: Entry, dates: Dates, documents: Sequence[Document], addresses: Addresses
) -> Description:
    campaign, year = entry.campaign, str(entry.campaign.year or "")
    name = "" if campaign.lacks("name") else line(campaign.name)
    has_dates = campaign.start_date or campaign.end_date
    return Description(
        addresses=addresses,
        idtr=campaign.pk,
        url=addresses.route("campaign", campaign.pk),
        title=name or line(campaign.title) or f"IDTR {campaign.pk}",
        language=campaign.language or current_site().language,
        parties=parties(is_synthetic=campaign.synthetic),
        counts={all_themes()[slug]: count for slug, count in entry.counts.items()},
        box=Box.around(entry.extent),
        epsgs=sorted({each.epsg for each in entry.datasets}),
        issued=dates.issued,
        revised=dates.revised,
        modified=max([dates.modified, *filter(None, (each.published_at for each in documents))]),
        warnings=warnings_of(entry.datasets),
        is_synthetic=campaign.synthetic,
        is_in_spain=territory().is_spain and campaign.region != Region.WORLD,
        version=campaign.version,
        report_title=line(campaign.title) if name else "",
        abstract=prose(campaign.abstract),
        lineage=prose(campaign.lineage),
        keywords=list(filter(None, map(line, campaign.keywords))),
        creators=_creators(campaign),
        client=line(campaign.client),
        contractor=line(campaign.contractor),
        contact=line(campaign.contact),
        year=campaign.year,
        start=campaign.start_date if has_dates else year,
        end=campaign.end_date if has_dates else year,
        line_spacing_m=campaign.line_spacing_m,
        licence_text=line(campaign.licence),
        licence=campaign.listed_licence,
        doi=line(normalise_doi(campaign.doi)) if campaign.doi_url else "",
        is_conformant=campaign.conformity == CONFORMANT if campaign.conformity else None,
        links=[Link(iri_to_uri(each["url"]), line(each["title"])) for each in campaign.links],
        documents=[
            Link(
                addresses.route("api:document", campaign.pk, each.pk), line(each.title or each.name)
            )
            for each in documents
            if not each.is_source
        ],
    )


def _creators(campaign: Campaign) -> list[Creator]:
    """As in its citation: the creators, or else the client or the contractor."""
    found = []
    for each in campaign.creators:
        name, affiliation = line(each["name"]), line(each["affiliation"])
        is_inverted = "," in name and not _COMPANY.search(name)
        is_person = bool(each["orcid"] or affiliation or is_inverted)
        found.append(Creator(name, affiliation, each["orcid"], is_person))
    found = found or [Creator(line(campaign.client or campaign.contractor))]
    return [each for each in found if each.name]
