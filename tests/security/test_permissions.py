"""Every closed route, as a member of staff who has a single permission."""

import re

from django.apps import apps
from django.contrib import admin
from django.contrib.auth.models import Permission, User
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.archive import load
from tests.people import curator, signed_in, with_token
from tests.queue import work_off
from tests.security import secrets as planted
from tests.security.routes import Access
from tests.security.test_routes import ask, routes_of
from themes.models import Dataset

CLOSED = (Access.UPLOADERS, Access.CURATORS, Access.OWNER)
SEE_EVERY_DATASET = {"view_dataset", "change_dataset"}
NO_DATA = re.compile("password|logout|jsi18n|token|<url>|/r/|/add/")
PREVIEW = re.compile("/preview/(?!.*/edit/)")
TABLE = "lon,lat,A1\n-3.7,40.4,1\n"


def staff(name, permissions):
    user = User.objects.create(username=name, is_staff=True)
    user.user_permissions.set(permissions)
    return user


def accounts():
    """One account has all the permissions for which the desk has no page: they open nothing."""
    with_pages = [
        each._meta.model_name for each in apps.get_models() if admin.site.is_registered(each)
    ]
    single = Permission.objects.filter(content_type__model__in=with_pages)
    single |= Permission.objects.filter(codename="add_submission")
    rest = Permission.objects.exclude(pk__in=single)
    return [staff("rest", rest), *(staff(each.codename, [each]) for each in single)]


def test_only_the_permission_to_see_datasets_shows_those_of_others(db, tmp_path):
    owner = curator()
    planted.publish_open_data()
    secrets = planted.plant(tmp_path, owner)
    secrets.withdraw()
    routes = [each for each in routes_of(*CLOSED) if not NO_DATA.search(each)]
    urls = [url for each in routes for url in planted.addresses(each, secrets, owner)[:1]]
    embargoed = next(each for each in secrets.datasets if each.release_date)
    urls += [f"/admin/upload/?{name}={embargoed.pk}" for name in ("replaces", "amends")]
    urls += [f"/admin/themes/campaign/{embargoed.campaign_id}/{e}/" for e in ("change", "delete")]
    seen, previews = {}, {}
    for user in accounts():
        client = signed_in(user)
        answers = {url: ask(client, url) for url in urls}
        seen[user.username] = set().union(*(each.marks for each in answers.values()))
        previews[user.username] = {
            e.is_refusal for url, e in answers.items() if PREVIEW.search(url)
        }

    assert len(seen) > 24
    for name in SEE_EVERY_DATASET:
        assert (seen.pop(name), previews.pop(name)) == (set(planted.CAMPAIGNS), {False})
    for name in ("view_campaign", "change_campaign"):  # that campaign has been public
        assert seen.pop(name) <= {planted.WITHDRAWN}
    assert {name: marks for name, marks in seen.items() if marks} == {}
    assert [name for name, refused in previews.items() if refused != {True}] == []


def test_who_may_only_add_sees_their_own_and_learns_nothing_by_uploading(db):
    theirs = load("gravity", TABLE, campaign=2, name=planted.DRAFT, publish=False)
    user = staff("depositor", Permission.objects.filter(codename="add_dataset"))
    desk, script = signed_in(user), with_token(user)

    def sent(client, url, **data):
        file = SimpleUploadedFile("a.csv", TABLE.encode())
        response = client.post(url, {"file": file, "theme": "gravity", **data})
        work_off()
        return response

    for way in ("replaces", "amends"):
        job = script.get(sent(script, "/api/v1/ingests/", **{way: theirs.pk})["Location"]).json()
        assert job["result"]["errors"][0]["message"].startswith("There is no such dataset")
    assert sent(script, "/api/v1/ingests/", campaign=2, publish="true").status_code == 403
    for idtr in (2, 3):
        check = sent(desk, "/admin/upload/", campaign=idtr).url
        assert ask(desk, check).marks == set()
    own = desk.get(sent(desk, f"{check}again/", campaign=3, load="").url, follow=True)
    mine = Dataset.objects.get(created_by=user)
    assert (own.status_code, own.context["original"], "_publish" in own.text) == (200, mine, False)
    source = f"/admin/preview/{mine.pk}/sources/{mine.files.get().pk}/"
    assert desk.get(source).getvalue() == TABLE.encode()
    assert [*desk.get("/admin/themes/dataset/").context["cl"].result_list] == [mine]
    crossed = f"/admin/preview/{mine.pk}/sources/{theirs.files.get().pk}/"
    assert desk.get(crossed).status_code == 404
