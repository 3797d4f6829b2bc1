"""Tokens are stored as digests, and those of release 0.1.0 still open the API."""

import hashlib
import io
import json
import zipfile

import pytest
from django.contrib.admin.models import LogEntry
from django.contrib.auth.models import User
from django.contrib.contenttypes.models import ContentType
from django.core.management import call_command
from django.test import Client
from rest_framework.authtoken.models import Token

from ingest.tokens import digest_of
from tests.people import administrator, curator, signed_in
from tests.sigeof.stored_archive import FOLDER
from themes.history import sentence
from themes.models import Campaign, Event

pytestmark = pytest.mark.django_db

OLD_KEY = "0123456789abcdef0123456789abcdef01234567"
WHEN = "2026-01-02 03:04:05+00"


def opens(key, scheme="Bearer"):
    """An empty request is a 400 for a curator."""
    client = Client(headers={"Authorization": f"{scheme} {key}"})
    return {400: True, 401: False}[client.post("/api/v1/ingests/").status_code]


def test_what_is_stored_is_no_key():
    key = signed_in(curator()).post("/admin/token/", {"create": ""}).context["key"]
    stored = Token.objects.get().key
    assert (opens(key), opens(key, "Token"), opens(stored)) == (True, True, False)
    assert key[:12] not in stored


def test_a_key_that_a_script_stored_is_hashed_when_it_is_first_used():
    Token.objects.create(user=curator(), key=OLD_KEY)
    assert (opens(OLD_KEY), opens(OLD_KEY)) == (True, True)
    assert Token.objects.get().key != OLD_KEY


def test_an_administrator_makes_and_revokes_one_and_sees_it_once():
    holder, desk = curator(), signed_in(administrator())
    pages = "/admin/authtoken/tokenproxy/"
    key, again = (desk.post(f"{pages}add/", {"user": holder.pk}).context["key"] for _ in "12")
    assert (opens(key), again) == (True, None)
    stored = Token.objects.get().key
    for page in ("", f"{holder.pk}/change/", f"{holder.pk}/delete/"):
        text = desk.get(pages + page).text
        assert ("curator" in text, key in text, stored in text) == (True, False, False)
    desk.post(f"{pages}{holder.pk}/delete/", {"post": "yes"})
    assert (opens(key), LogEntry.objects.get().object_repr) == (False, "curator")
    assert [(each.actor, sentence(each)) for each in Event.objects.all()] == [
        ("admin", "Made a token for curator."),
        ("admin", "Revoked the token of curator."),
    ]


def test_the_command_replaces_a_token_only_when_told_to():
    def made(*options):
        call_command("drf_create_token", "curator", *options, stdout=(said := io.StringIO()))
        return said.getvalue().split()[2]

    curator()
    first, second = made(), made()
    assert (opens(first), opens(second), opens(digest_of(second))) == (True, True, False)
    assert (opens(made("-r")), opens(first), opens(second)) == (True, False, False)


def with_rows(target, rows):
    """The backup of 0.1.0, with some tables changed. `rows` is given all of them by name."""
    with zipfile.ZipFile(FOLDER / "0.1.0.zip") as whole:
        members = {name: whole.read(name) for name in whole.namelist()}
    manifest = json.loads(members["manifest.json"])

    def read(table):
        lines = members[f"tables/{table['name']}.tsv"].decode().split("\n")[:-1]
        return [dict(zip(table["columns"], each.split("\t"), strict=True)) for each in lines]

    changed = rows({each["name"]: read(each) for each in manifest["tables"]})
    for table in manifest["tables"]:
        if new := changed.get(table["name"]):
            text = "".join("\t".join(str(r[c]) for c in table["columns"]) + "\n" for r in new)
            members[f"tables/{table['name']}.tsv"] = text.encode()
            table |= {"rows": len(new), "sha256": hashlib.sha256(text.encode()).hexdigest()}
    with zipfile.ZipFile(target, "w") as copy:
        for name, content in (members | {"manifest.json": json.dumps(manifest)}).items():
            copy.writestr(name, content)
    return target


def test_the_tokens_and_dois_of_a_restored_first_release_are_migrated(tmp_path, request):
    def rows(old):
        kind = next(each for each in old["django_content_type"] if each["model"] == "tokenproxy")
        user = dict.fromkeys(("password", "first_name", "last_name", "email"), "")
        user |= dict.fromkeys(("is_superuser", "is_staff", "is_active"), "t")
        logged = {"id": 1, "action_time": WHEN, "object_id": 1, "object_repr": OLD_KEY}
        logged |= {"action_flag": 1, "change_message": "", "content_type_id": kind["id"]}
        pasted = {"doi": "http://dx.doi.org/10.5281/zenodo.1"}
        return {
            "auth_user": [
                user | {"id": 1, "username": "a", "last_login": WHEN, "date_joined": WHEN}
            ],
            "authtoken_token": [{"key": OLD_KEY, "created": WHEN, "user_id": 1}],
            "django_admin_log": [logged | {"user_id": 1}],
            "themes_campaign": [each | pasted for each in old["themes_campaign"]],
        }

    request.addfinalizer(ContentType.objects.clear_cache)
    call_command("restore", str(with_rows(tmp_path / "old.zip", rows)), stdout=io.StringIO())
    token = User.objects.get().auth_token
    assert (token.key != OLD_KEY, token.created.isoformat()) == (True, "2026-01-02T03:04:05+00:00")
    assert OLD_KEY not in LogEntry.objects.get().object_repr
    assert opens(OLD_KEY)
    assert set(Campaign.objects.values_list("doi", flat=True)) == {"10.5281/zenodo.1"}
