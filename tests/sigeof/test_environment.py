import pytest
from django.core.exceptions import ImproperlyConfigured

from sigeof import environment


def test_a_limit_comes_from_the_environment_before_its_default(monkeypatch):
    assert environment.limit("SIGEOF_MAX_THINGS", 5) == 5
    monkeypatch.setenv("SIGEOF_MAX_THINGS", "12")
    assert environment.limit("SIGEOF_MAX_THINGS", 5) == 12


@pytest.mark.parametrize("text", ["many", "0", "-1", "1.5"])
def test_a_limit_that_is_no_count_is_refused_by_name(monkeypatch, text):
    monkeypatch.setenv("SIGEOF_MAX_THINGS", text)
    with pytest.raises(ImproperlyConfigured, match="SIGEOF_MAX_THINGS"):
        environment.limit("SIGEOF_MAX_THINGS", 5)


@pytest.mark.parametrize("scheme", ["postgres", "postgresql", "postgis"])
def test_a_database_address_is_taken_apart(scheme):
    assert environment.database(f"{scheme}://ana:p%40ss@db.example:6432/geo?sslmode=require") == {
        "NAME": "geo",
        "USER": "ana",
        "PASSWORD": "p@ss",
        "HOST": "db.example",
        "PORT": "6432",
        "OPTIONS": {"connect_timeout": 10, "sslmode": "require"},
    }


def test_a_bad_database_address_is_refused_without_showing_its_password():
    with pytest.raises(ImproperlyConfigured, match="DATABASE_URL") as refusal:
        environment.database("mysql://ana:hunter2@db.example/geo")
    assert "hunter2" not in str(refusal.value)


def test_a_redis_address_needs_its_scheme():
    with pytest.raises(ImproperlyConfigured, match="REDIS_URL"):
        environment.redis("localhost:6379")
