"""The standard users. A visitor is the plain `client`."""

from django.contrib.auth.models import User
from django.test import Client

from ingest.roles import make_curator, make_depositor
from ingest.tokens import make_token
from themes.history import Actor


def curator(name="curator"):
    user = User.objects.create(username=name)
    make_curator(user)
    return user


def depositor(name="depositor", **fields):
    user = User.objects.create(username=name, **fields)
    make_depositor(user)
    return user


def administrator():
    return User.objects.create(username="admin", is_staff=True, is_superuser=True)


def signed_in(user):
    client = Client()
    client.force_login(user)
    return client


def with_token(user):
    return Client(headers={"Authorization": f"Bearer {make_token(user, Actor.command())}"})
