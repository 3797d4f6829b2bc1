"""What a curator does with a DOI. None of it contacts DataCite."""

import hashlib
from itertools import count

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from catalogue.dois.datacite import Repository, repository
from catalogue.metadata.addresses import Addresses
from catalogue.models import Doi
from formats.errors import FormatError, Problem
from themes import locks
from themes.history import Actor, record
from themes.models import Campaign

LETTERS = "0123456789abcdefghjkmnpqrstvwxyz"  # Crockford's, which cannot be mistaken for each other


@transaction.atomic
def reserve(campaign: Campaign, actor: Actor) -> Doi:
    """The name is stored before DataCite hears of it. A second call gives the same DOI."""
    if not (account := repository()):
        raise FormatError(Problem(_("DOIs are off on this portal.")))
    locks.hold(f"campaign {campaign.pk}")
    campaign.refresh_from_db()
    if known := Doi.objects.filter(campaign=campaign).first():
        return known
    if typed := typed_doi(campaign):
        message = _("The campaign already has the DOI {doi}, which the portal leaves alone.")
        raise FormatError(Problem(message.format(doi=typed)))
    name = free_name(account, campaign.pk)
    record(actor, "doi-reserve", campaign=campaign, doi=name)
    return Doi.objects.create(name=name, campaign=campaign, idtr=campaign.pk, service=account.url)


@transaction.atomic
def give_up(doi: Doi, actor: Actor) -> None:
    """The row stays, so that no other data ever get a name that someone may have quoted."""
    rows = Doi.objects.filter(pk=doi.pk).exclude(campaign=None)
    if not (held := rows.select_for_update().first()):
        return
    if not held.can_be_given_up:
        raise FormatError(Problem(_("A DOI that may have been public cannot be given up.")))
    rows.update(campaign=None)
    record(actor, "doi-give-up", campaign=doi.idtr, doi=doi.name)


def send_again(doi: Doi | None = None) -> None:
    """At the next round, one or all are compared with what DataCite holds."""
    rows = Doi.objects.filter(pk=doi.pk) if doi else Doi.objects.all()
    rows.update(due_at=timezone.now())


def typed_doi(campaign: Campaign) -> str:
    """In its description, or waiting with one of its drafts."""
    waiting = campaign.datasets.values_list("campaign_fields", flat=True)
    return campaign.doi or next(filter(None, (each.get("doi") for each in waiting)), "")


def page_of(idtr: int) -> str:
    return Addresses.at().route("campaign", idtr)


def free_name(account: Repository, idtr: int) -> str:
    """It follows from the page's address. So after the restore of a backup that is older than the
    reservation, reserving again finds the same DOI instead of minting another."""
    digests = (hashlib.sha256(f"{page_of(idtr)} {n}".encode()).digest() for n in count())
    suffixes = ("".join(LETTERS[byte % len(LETTERS)] for byte in each[:10]) for each in digests)
    names = (f"{account.prefix}/{each[:5]}-{each[5:]}" for each in suffixes)
    return next(each for each in names if not Doi.objects.filter(name=each).exists())
