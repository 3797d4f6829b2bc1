"""A curator's token for the API. Only its digest is stored, so the key is seen once."""

import base64
import hashlib

from django.contrib.auth.models import User
from django.db import transaction
from rest_framework.authtoken.models import Token

from ingest.models import FurtherKey
from themes import locks
from themes.history import Actor, record

HASHED = "#"  # no key starts with it, so a stored digest cannot be sent as a key
KEY_LENGTH = 40  # of the column


def digest_of(key: str) -> str:
    """A key is 160 random bits, so a slow hash would add nothing."""
    digest = base64.urlsafe_b64encode(hashlib.sha256(key.encode()).digest())
    return (HASHED + digest.decode())[:KEY_LENGTH]


def stored_form(key: str) -> str:
    """What to look up. A key that a script wrote straight into the table is hashed now."""
    if not key.startswith(HASHED):
        Token.objects.filter(key=key).update(key=digest_of(key))
    further = FurtherKey.objects.filter(pk=digest_of(key)).values_list("token_id", flat=True)
    return further.first() or digest_of(key)


def made_at(user: User) -> str:
    """Tells one token of a user's from the next. Empty if there is none."""
    token = Token.objects.filter(user=user).first()
    return token.created.isoformat() if token else ""


@transaction.atomic
def make_token(user: User, actor: Actor, *, seen: str | None = None) -> str | None:
    """The new key, or None if the user's token is no longer the one that was `seen`."""
    locks.hold(f"token {user.pk}")
    if seen not in (None, made_at(user)):
        return None
    revoke_token(user, actor)
    key = Token.generate_key()
    Token.objects.create(user=user, key=digest_of(key))
    record(actor, "token", holder=user.username)
    return key


@transaction.atomic
def add_key(user: User, actor: Actor) -> str:
    """A key to the user's token, whose other keys go on working."""
    if key := make_token(user, actor, seen=""):
        return key
    key, stored = Token.generate_key(), Token.objects.get(user=user).key
    token_id = stored if stored.startswith(HASHED) else stored_form(stored)
    FurtherKey.objects.create(digest=digest_of(key), token_id=token_id)
    record(actor, "token", holder=user.username)
    return key


@transaction.atomic
def revoke_token(user: User, actor: Actor) -> None:
    if Token.objects.filter(user=user).delete()[0]:
        record(actor, "revoke-token", holder=user.username)
