"""Settings as the environment spells them."""

import os
from typing import Any

from django.core.exceptions import ImproperlyConfigured


def limit(name: str, default: int) -> int:
    """A positive whole number, from the variable of that name if it is set."""
    text = os.environ.get(name, "").strip()
    if not text:
        return default
    if not text.isdecimal() or int(text) == 0:
        raise ImproperlyConfigured(f"{name} is {text!r}. Set it to a whole number above zero.")
    return int(text)


def processes() -> int:
    """Of the web server."""
    return limit("SIGEOF_PROCESSES", max(2, min(4, os.cpu_count() or 1)))


def choice(name: str, choices: list[str], default: str) -> str:
    text = os.environ.get(name, "").strip().lower() or default
    if text not in choices:
        raise ImproperlyConfigured(f"{name} is {text!r}. Set it to one of: {', '.join(choices)}.")
    return text


def switch(name: str) -> bool:
    return choice(name, ["true", "false", "1", "0"], "false") in ("true", "1")


def words(name: str) -> list[str]:
    """A list separated by commas or spaces."""
    return os.environ.get(name, "").replace(",", " ").split()


def database(url: str) -> dict[str, Any]:
    """Django's connection settings for any address that libpq reads."""
    from psycopg import ProgrammingError
    from psycopg.conninfo import conninfo_to_dict

    try:
        options = conninfo_to_dict(url.replace("postgis://", "postgresql://", 1))
    except ProgrammingError:
        options = {}  # its message would show the password
    if not options.get("dbname"):
        raise ImproperlyConfigured(
            "DATABASE_URL is not understood. Write it as postgresql://USER:PASSWORD@HOST/NAME."
        )
    return {
        "NAME": options.pop("dbname"),
        **{key.upper(): options.pop(key, "") for key in ("user", "password", "host", "port")},
        "OPTIONS": {"connect_timeout": 10, **options},
    }


def redis(url: str) -> str:
    if not url.startswith(("redis://", "rediss://", "unix://")):
        raise ImproperlyConfigured("REDIS_URL is not understood. Write it as redis://HOST:PORT/0.")
    return url
