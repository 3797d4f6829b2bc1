"""Making a depositor's account."""

import secrets
from collections.abc import Collection

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from ingest.models import Assignment
from ingest.roles import DEPOSITORS, make_depositor
from themes import locks
from themes.history import Actor, record
from themes.models.campaign import MAX_IDTR

PASSWORD_BYTES = 15


def depositors() -> QuerySet[User]:
    return User.objects.filter(groups__name=DEPOSITORS).order_by("username")


@transaction.atomic
def save_depositor(
    name: str, actor: Actor, *, email: str | None = None, campaigns: Collection[int] | None = None
) -> str | None:
    """The password, if the account is new. What is given as None stays as it is."""
    locks.hold(f"account {name}")
    user, password = depositors().filter(username=name).first(), None
    if user is None:
        if User.objects.filter(username__iexact=name).exists():
            message = _("The account {name} exists, and is not a depositor's.").format(name=name)
            raise FormatError(Problem(message, _("Choose another name.")))
        user, password = User(username=name), secrets.token_urlsafe(PASSWORD_BYTES)
        user.set_password(password)
    user.email = user.email if email is None else email
    try:
        user.clean_fields(exclude=["password"])
    except ValidationError as error:
        raise FormatError(*map(Problem, error.messages)) from None
    if not all(0 <= each <= MAX_IDTR for each in campaigns or ()):
        raise FormatError(Problem(_("IDTR must lie between 0 and {limit}.").format(limit=MAX_IDTR)))
    user.save()
    if password:
        make_depositor(user)
        record(actor, "depositor", holder=name)
    if campaigns is not None:
        _assign(user, set(campaigns), actor)
    return password


def _assign(user: User, campaigns: set[int], actor: Actor) -> None:
    held = Assignment.objects.filter(depositor=user)
    before = set(held.values_list("idtr", flat=True))
    held.exclude(idtr__in=campaigns).delete()
    for idtr in sorted(before - campaigns):
        record(actor, "unassign", campaign=idtr, holder=user.username)
    for idtr in sorted(campaigns - before):
        Assignment.objects.create(depositor=user, idtr=idtr)
        record(actor, "assign", campaign=idtr, holder=user.username)
