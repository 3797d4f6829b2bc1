"""The two accounts of a new portal."""

import secrets

from django.contrib.auth.models import User
from django.db import transaction

from ingest.roles import make_curator
from sigeof.home import Home

CURATOR = "curator"
ADMIN = "admin"
_ALPHABET = "abcdefghjkmnpqrstuvwxyz23456789"  # nothing that reads two ways


def ensure(home: Home, username: str) -> str | None:
    """Create the account if it is missing. Return its password, or None if that was changed."""
    password = home.secret(f"{username}-password", _new_password)
    with transaction.atomic():
        user, created = User.objects.get_or_create(username=username)
        if created:
            user.set_password(password)
            user.is_staff = True
            user.is_superuser = username == ADMIN
            user.save()
        if username == CURATOR and user.is_staff:
            make_curator(user)  # on every start, for the permissions that an upgrade brings
    return password if created or user.check_password(password) else None


def describe(home: Home) -> list[str]:
    """A line for each account, which is created if it is missing."""
    lines = []
    for name in (CURATOR, ADMIN):
        changed = f"is as last set (`sigeof changepassword {name}` sets another)"
        lines.append(f"  user {name:<8} password {ensure(home, name) or changed}")
    return lines


def _new_password() -> str:
    return "-".join("".join(secrets.choice(_ALPHABET) for _ in range(5)) for _ in range(4))
