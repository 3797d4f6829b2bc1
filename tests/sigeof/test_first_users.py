import pytest
from django.contrib.auth import authenticate
from django.contrib.auth.models import User

from sigeof import first_users
from sigeof.home import Home

pytestmark = pytest.mark.django_db


def test_each_home_generates_a_password_of_its_own(tmp_path):
    password = first_users.ensure(Home(tmp_path / "one"), "curator")
    assert authenticate(username="curator", password=password).is_staff
    User.objects.all().delete()
    assert first_users.ensure(Home(tmp_path / "other"), "curator") != password


def test_a_changed_password_is_neither_shown_nor_reset(tmp_path):
    first_users.ensure(Home(tmp_path), "admin")
    admin = User.objects.get()
    admin.set_password("chosen by its owner")
    admin.save()
    assert first_users.ensure(Home(tmp_path), "admin") is None
    assert authenticate(username="admin", password="chosen by its owner").is_superuser


def test_the_curator_looks_after_data_but_not_people(tmp_path):
    first_users.ensure(Home(tmp_path), "curator")
    curator = User.objects.get()
    assert curator.has_perm("themes.change_campaign")
    assert not curator.has_perm("auth.change_user")


def test_a_demoted_curator_stays_demoted(tmp_path):
    first_users.ensure(Home(tmp_path), "curator")
    User.objects.update(is_staff=False)
    first_users.ensure(Home(tmp_path), "curator")
    assert not User.objects.get().is_staff
