"""A curator's token for the API. Only its digest is stored, so the key is seen once."""

import base64
import hashlib

from django.contrib.auth.models import User
from django.db import transaction
from rest_framework.authtoken.models import Token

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
    return digest_of(key)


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
def revoke_token(user: User, actor: Actor) -> None:
    if Token.objects.filter(user=user).delete()[0]:
        record(actor, "revoke-token", holder=user.username)
