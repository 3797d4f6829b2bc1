import socket
import subprocess
from contextlib import closing, suppress

import pytest
from celery import Celery
from django.core.exceptions import ImproperlyConfigured
from kombu.exceptions import OperationalError
from redis import Redis, RedisError

from sigeof import environment
from tests.running import wait_for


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
        environment.broker("localhost:6379")


def test_an_unknown_redis_option_is_refused_without_showing_the_password():
    with pytest.raises(ImproperlyConfigured, match=r"REDIS_URL.*colour") as refusal:
        environment.broker("redis://:hunter2@localhost/0?colour=red")
    assert "hunter2" not in str(refusal.value)


@pytest.fixture(scope="module")
def secure_redis(tmp_path_factory):
    """Its certificate is for `localhost`, and signed by itself."""
    folder = tmp_path_factory.mktemp("tls")
    certify = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key"
    certify += " -out cert -subj /CN=localhost -addext subjectAltName=DNS:localhost"
    subprocess.run(certify.split(), cwd=folder, check=True, capture_output=True)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    serve = f"redis-server --bind 127.0.0.1 --port 0 --tls-port {port} --tls-cert-file cert"
    serve += " --tls-key-file key --tls-auth-clients no --unixsocket socket --requirepass p@s;s"
    places = {"port": port, "folder": folder, "login": ":p%40s%3Bs@"}

    def answers():
        with (
            suppress(RedisError),
            Redis.from_url("unix://{login}{folder}/socket".format(**places)) as client,
        ):
            return client.ping()

    with subprocess.Popen(serve.split(), cwd=folder, stdout=subprocess.DEVNULL) as server:
        try:
            wait_for(answers)
            yield places
        finally:
            server.terminate()


def send_a_message(url):
    settings = dict(
        zip(("url", "use_ssl", "transport_options"), environment.broker(url), strict=True)
    )
    app = Celery(set_as_current=False)
    app.conf.update({f"broker_{name}": value for name, value in settings.items()})
    with app.connection_for_write() as connection:
        connection.ensure_connection(max_retries=0)
        with closing(connection.SimpleQueue("tried")) as queue:
            queue.put("word")


@pytest.mark.parametrize(
    "url",
    [
        "rediss://{login}localhost:{port}/1?ssl_ca_certs={folder}/cert",
        "rediss://{login}localhost:{port}?db=2&ssl_ca_certs={folder}/cert&socket_timeout=7.5",
        "rediss://127.0.0.1:{port}/3?ssl_cert_reqs=none&password=p%40s%3Bs&protocol=3",
        "unix://{login}{folder}/socket?health_check_interval=9&db=4",
    ],
)
def test_the_queue_is_in_the_database_that_the_cache_uses(secure_redis, url):
    send_a_message(url := url.format(**secure_redis))
    with Redis.from_url(url) as client:
        assert client.llen("tried") == 1


@pytest.mark.parametrize(
    "url",
    [
        "rediss://{login}localhost:{port}/0",
        "rediss://{login}127.0.0.1:{port}/0?ssl_ca_certs={folder}/cert",
    ],
)
def test_the_queue_refuses_an_unknown_certificate_or_another_hosts(secure_redis, url):
    with pytest.raises(OperationalError, match="CERTIFICATE_VERIFY_FAILED"):
        send_a_message(url.format(**secure_redis))


def test_a_mail_address_is_taken_apart(monkeypatch):
    assert environment.mail_server("SIGEOF_MAIL_URL") == {"EMAIL_HOST": ""}
    monkeypatch.setenv("SIGEOF_MAIL_URL", "smtp+starttls://ana:p%40ss@mail.example")
    found = environment.mail_server("SIGEOF_MAIL_URL")
    assert list(found.values()) == ["mail.example", 587, "ana", "p@ss", True, False]
    monkeypatch.setenv("SIGEOF_MAIL_URL", "mail.example")
    with pytest.raises(ImproperlyConfigured, match="SIGEOF_MAIL_URL"):
        environment.mail_server("SIGEOF_MAIL_URL")
