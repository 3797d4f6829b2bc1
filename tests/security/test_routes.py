"""Every route, as a visitor, a partner, a depositor, two curators and an administrator."""

import io
import re
import zipfile
from collections import defaultdict
from typing import NamedTuple

import pyarrow.parquet as pq
import pytest
from django.core.cache import cache
from django.db import transaction
from django.test import Client
from django.urls import Resolver404, resolve
from rest_framework.authtoken.models import Token

from ingest.depositing.private_links import COOKIE
from jobs.models import Job
from portal.tiles import views as tiles
from portal.wms import pictures
from tests.people import administrator, curator, depositor, signed_in
from tests.security import secrets as planted
from tests.security.routes import ACCESS, Access, configured_routes
from themes.models import StoredFile

ROLES = VISITOR, OWNER, OTHER, ADMIN = ("visitor", "owner", "other curator", "administrator")
DEPOSITOR, PARTNER = "depositor", "holder of a private link"
ADMITTED = {
    Access.UPLOADERS: {DEPOSITOR, OWNER, OTHER, ADMIN},
    Access.CURATORS: {OWNER, OTHER, ADMIN},
    Access.OWNER: {OWNER, ADMIN},
    Access.ADMINISTRATORS: {ADMIN},
    Access.NOBODY: set(),
}
# They lead nowhere for anyone, once past the sign-in.
DEAD_ENDS = ("admin/<url>", "admin/r/<content_type_id>/<object_id>/")
MARKS = re.compile("|".join([*planted.CAMPAIGNS, planted.JOB]).encode(), re.IGNORECASE)
CHANGEABLE = re.compile(rb"\d{4}-\d\d-\d\d[T ]\d\d:\d\d[:.\d]*|\b[A-Za-z0-9]{64}\b")  # time, CSRF


class Answer(NamedTuple):
    status: int
    content: bytes
    marks: frozenset
    is_refusal: bool
    may_be_kept: bool  # by a browser or a proxy, without asking again


def opened(content):
    """With whatever is compressed in it laid bare."""
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return b"".join(f"{n} ".encode() + opened(archive.read(n)) for n in archive.namelist())
    if content.startswith(b"PAR1"):
        return repr(pq.read_table(io.BytesIO(content)).to_pylist()).encode()
    return content


def ask(client, url, method="GET"):
    response = client.generic(method, url)
    if response.status_code == 302 and response.url == f"{url}change/":
        response = client.get(response.url)
    content = opened(response.getvalue())
    found = MARKS.findall(content + repr(response.headers).encode())
    turned_away = response.status_code == 302 and re.match(r"/admin/(login|$)", response.url)
    return Answer(
        response.status_code,
        CHANGEABLE.sub(b"", content),
        frozenset(each.decode().capitalize() for each in found),
        bool(turned_away) or response.status_code in (401, 403, 404),
        not re.search("no-cache|no-store", response.get("Cache-Control", "")),
    )


def routes_of(*kinds):
    return [route for route in configured_routes() if ACCESS[route] in kinds]


@pytest.fixture
def people(db):
    users = {OWNER: curator(), OTHER: curator("other"), ADMIN: administrator()}
    users[DEPOSITOR] = depositor()
    Token.objects.create(user=users[OWNER])
    planted.publish_open_data()
    return users


def client_of(role, people):
    return Client() if role == VISITOR else signed_in(people[role])


def holding(key):
    """It sends the key to every route, as no browser would."""
    client = Client()
    client.cookies[COOKIE] = key
    return client


def test_every_route_is_classified():
    assert set(configured_routes()) - set(ACCESS) == set(), (
        "Say in routes.py who may use the route."
    )


def test_the_public_routes_answer_as_if_unpublished_data_did_not_exist(people, tmp_path, client):
    def walk(client, *kinds, but="^$"):
        pairs = [(route, url) for route in routes_of(*kinds) for url in urls[route]]
        return {(r, url): ask(client, url) for r, url in pairs if not re.search(but, url)}

    kinds = (Access.OPEN, Access.PUBLISHED, Access.EXPORT)
    with transaction.atomic():
        secrets = planted.plant(tmp_path, people[OWNER])
        urls = {each: planted.addresses(each, secrets, people[OWNER]) for each in routes_of(*kinds)}
        before = walk(client, Access.PUBLISHED, Access.EXPORT)  # which fills the caches
        secrets.withdraw()
        after = {VISITOR: walk(client, *kinds)}
        for role in (OWNER, ADMIN):  # one format of download stands for all
            after[role] = walk(client_of(role, people), *kinds, but=r"download\.(?!csv)")
        outsider = client_of(DEPOSITOR, people)
        outsider.cookies[COOKIE] = secrets.keys[secrets.datasets[0]]
        after[DEPOSITOR, PARTNER] = walk(outsider, *kinds, but=r"download\.(?!csv)")
        transaction.set_rollback(True)
    cache.clear()
    tiles._cache.clear()
    pictures._cache.clear()
    without = walk(client, Access.PUBLISHED)

    assert set().union(*(each.marks for each in before.values())) == {planted.WITHDRAWN}
    assert [key for key, each in before.items() if each.may_be_kept] == []
    for role, answers in after.items():
        assert [(role, key) for key, each in answers.items() if each.marks] == []
        assert [(role, key) for key, each in answers.items() if each.status == 500] == []
        assert [key for key, e in answers.items() if e.status != without.get(key, e).status] == []
    assert [key for key in without if after[VISITOR][key] != without[key]] == []
    # The walk proves something only where it did reach the data while they were published.
    reached = {key[0] for key, each in before.items() if each != after[VISITOR][key]}
    assert reached == set(routes_of(Access.PUBLISHED, Access.EXPORT))


def test_the_closed_routes_admit_only_their_roles(people, tmp_path):
    secrets = planted.plant(tmp_path, people[OWNER])
    secrets.withdraw()
    clients = {role: client_of(role, people) for role in (*ROLES, DEPOSITOR)}
    clients[PARTNER] = holding(secrets.keys[secrets.datasets[0]])
    admitted, seen = defaultdict(set), defaultdict(set)
    for route in routes_of(*ADMITTED):
        allowed = ADMITTED[ACCESS[route]]
        # The drafts stand for all: a curator sees every dataset, and a visitor no page at all.
        for url in planted.addresses(route, secrets, people[OWNER])[:3]:
            for role, client in clients.items():
                methods = ["GET"] if role in allowed else ["GET", "POST", "DELETE"]
                answers = [ask(client, url, method) for method in methods]
                seen[role].update(*(each.marks for each in answers))
                # Where a method is not offered, the answer says nothing of access.
                if any(not e.is_refusal and (role in allowed or e.status != 405) for e in answers):
                    admitted[route].add(role)

    routes = [each for each in routes_of(*ADMITTED) if each not in DEAD_ENDS]
    assert {r: admitted[r] for r in routes} == {r: ADMITTED[ACCESS[r]] for r in routes}
    assert not any(admitted[each] for each in DEAD_ENDS)
    assert seen[VISITOR] == seen[DEPOSITOR] == seen[PARTNER] == set()
    assert seen[OTHER] == set(planted.CAMPAIGNS)
    assert seen[OWNER] == seen[ADMIN] == {*planted.CAMPAIGNS, planted.JOB}

    run = next(each for each in secrets.jobs if "tool" in each.arguments)
    assert clients[OTHER].post("/api/v1/ingests/", {"job": run.pk}).status_code == 400
    assert clients[VISITOR].post("/api/v1/tools/bouguer/").status_code == 401
    assert Job.objects.count() == len(secrets.jobs) + 1  # and the export


def test_a_private_link_opens_its_own_dataset_and_no_other(people, tmp_path):
    secrets = planted.plant(tmp_path, people[OWNER])
    shared, other = (each for each in secrets.keys if each.theme_slug == "seismic-lines")
    own_id, other_id = (str(each.private_links.get().pk) for each in (shared, other))
    partner, marks = holding(secrets.keys[shared]), set()
    strangers = [Client(), holding("guess"), client_of(ADMIN, people)]
    for route in routes_of(Access.LINK):
        urls = planted.addresses(route, secrets, people[OWNER])
        answers = {url: ask(partner, url) for url in urls}
        opened = {url for url, each in answers.items() if not each.is_refusal}
        assert opened == {each for each in urls if own_id in each} != set()
        marks.update(*(each.marks for each in answers.values()))
        assert not any(each.may_be_kept for each in answers.values())
        assert all(ask(each, min(opened)).status == 404 for each in strangers)
        if "<record_id>" in route:  # another dataset's record, under this link
            crossed = [each.replace(other_id, own_id) for each in urls if other_id in each]
            assert {ask(partner, each).status for each in crossed} == {404}
    assert marks == {planted.DRAFT}


def test_a_depositor_is_answered_as_if_nobody_else_had_unpublished_work(people, tmp_path):
    def walk():
        return {url: ask(desk, url) for url in urls}

    desk, closed = client_of(DEPOSITOR, people), routes_of(*ADMITTED)
    with transaction.atomic():
        secrets = planted.plant(tmp_path, people[OWNER])
        secrets.withdraw()
        urls = [u for r in closed for u in planted.addresses(r, secrets, people[OWNER])[:1]]
        urls += [f"/admin/upload/?replaces={secrets.datasets[0].pk}", "/admin/history/?campaign=2"]
        urls += [f"/admin/themes/dataset/?q={planted.MARK}", "/api/v1/submissions/?stage=submitted"]
        urls = [each for each in urls if "/jsi18n/" not in each]
        beside_secrets = walk()
        transaction.set_rollback(True)
    desk = client_of(DEPOSITOR, people)
    assert [url for url, each in walk().items() if each != beside_secrets[url]] == []


def test_a_stored_file_has_no_address_of_its_own(people, client, settings):
    path = next(each for each in settings.MEDIA_ROOT.rglob("*") if each.is_file())
    assert StoredFile.objects.filter(pk=path.name).exists()
    key = path.relative_to(settings.MEDIA_ROOT)
    for prefix in ("", "/media", "/files", "/static", "/static/" + "../" * 20 + str(path.parent)):
        with pytest.raises(Resolver404):
            resolve(f"{prefix}/{key}")
        assert client.get(f"{prefix}/{key}").status_code == 404
