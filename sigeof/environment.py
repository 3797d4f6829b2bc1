"""Settings as the environment spells them."""

import os
import re
from contextlib import suppress
from typing import Any, NamedTuple
from urllib.parse import quote, unquote, urlsplit

from django.core.exceptions import ImproperlyConfigured

_BROKER_OPTIONS = {
    "client_name",
    "health_check_interval",
    "retry_on_timeout",
    "socket_connect_timeout",
    "socket_keepalive",
    "socket_timeout",
}
# A password goes in the clear only within this machine.
_SAFE_ADDRESS = r"(https://[\w.-]+|http://(localhost|127\.0\.0\.1))(:\d{1,5})?(/[\w./-]*)?"


def limit(name: str, default: int, least: int = 1) -> int:
    """A whole number, from the variable of that name if it is set."""
    text = os.environ.get(name, "").strip()
    if not text:
        return default
    if not text.isdecimal() or int(text) < least:
        raise ImproperlyConfigured(
            f"{name} is {text!r}. Set it to a whole number, {least} or more."
        )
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


class Broker(NamedTuple):
    url: str
    tls: dict[str, Any] | None
    options: dict[str, Any]


def broker(redis_url: str) -> Broker:
    """Celery's settings for an address in redis-py's form, which Celery would read differently:
    it takes no options there, and checks no certificate unless it is told to."""
    address, options = urlsplit(redis_url), _redis_options(redis_url)
    user = options.get("username") or unquote(address.username or "")
    password = options.get("password") or unquote(address.password or "")
    login = f"{quote(user, safe='')}:{quote(password, safe='')}@" if user or password else ""
    if address.scheme == "unix":
        url = f"redis+socket://{login}{address.path}?virtual_host={options.get('db', 0)}"
    else:
        number = options.get("db", address.path.strip("/") or 0)
        url = f"{address.scheme}://{login}{address.netloc.rpartition('@')[2]}/{number}"
    tls = {"ssl_cert_reqs": "required"} | {k: v for k, v in options.items() if k.startswith("ssl_")}
    shared = {name: value for name, value in options.items() if name in _BROKER_OPTIONS}
    return Broker(url, tls if address.scheme == "rediss" else None, shared)


def _redis_options(url: str) -> dict[str, Any]:
    if not url.startswith(("redis://", "rediss://", "unix://")):
        raise ImproperlyConfigured("REDIS_URL is not understood. Write it as redis://HOST:PORT/0.")
    if "?" not in url:
        return {}  # which spares most commands a slow import
    from redis import ConnectionPool, RedisError

    try:
        pool = ConnectionPool.from_url(url)
        pool.make_connection()  # checks the options, and does not yet connect
    except (TypeError, ValueError, RedisError) as error:
        raise ImproperlyConfigured(f"An option of REDIS_URL is not understood: {error}") from None
    return dict(pool.connection_kwargs)


def mail_server(name: str) -> dict[str, Any]:
    """Django's mail settings. Without the variable there is no host, and nothing is sent."""
    if not (url := os.environ.get(name, "").strip()):
        return {"EMAIL_HOST": ""}
    with suppress(KeyError, ValueError):
        address = urlsplit(url)
        usual_port = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}[address.scheme]
        if address.hostname:
            return {
                "EMAIL_HOST": address.hostname,
                "EMAIL_PORT": address.port or usual_port,
                "EMAIL_HOST_USER": unquote(address.username or ""),
                "EMAIL_HOST_PASSWORD": unquote(address.password or ""),
                "EMAIL_USE_TLS": address.scheme == "smtp+starttls",
                "EMAIL_USE_SSL": address.scheme == "smtps",
            }
    raise ImproperlyConfigured(f"{name} is not understood. Write it as smtps://USER:PASSWORD@HOST.")


def datacite() -> dict[str, str]:
    """The account for DOIs, without its password. No address is ever assumed."""
    names = (
        *("SIGEOF_DATACITE_URL", "SIGEOF_DATACITE_USER"),
        *("SIGEOF_DATACITE_PREFIX", "SIGEOF_DATACITE_PASSWORD"),
    )
    given = {name: os.environ.get(name, "").strip() for name in names}
    url, user, prefix, _password = given.values()
    if not any(given.values()):
        return {}
    if missing := [name for name, text in given.items() if not text]:
        raise ImproperlyConfigured(f"DOIs also need {', '.join(missing)}.")
    if not re.fullmatch(_SAFE_ADDRESS, url, re.ASCII):
        raise ImproperlyConfigured(
            "SIGEOF_DATACITE_URL is not understood. Write it as https://HOST, without a password."
        )
    if not re.fullmatch(r"10\.\d{4,9}", prefix, re.ASCII):
        raise ImproperlyConfigured(
            "SIGEOF_DATACITE_PREFIX is not understood. Write it as 10.12345."
        )
    return {"url": url.rstrip("/").removesuffix("/dois"), "user": user, "prefix": prefix}
