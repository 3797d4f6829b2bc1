"""The limits on a request: its size, its pace and its passwords."""

import io
import socket
import time

import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from jobs.models import Job
from tests.people import curator, signed_in, with_token
from themes.models import StoredFile

pytestmark = pytest.mark.django_db

MB = 1_000_000
MULTIPART = "multipart/form-data; boundary=x"
THEMES, COUNT, INGESTS = "/api/v1/themes/", "/api/v1/themes/gravity/count/", "/api/v1/ingests/"
PASSWORD = "a long pass phrase"


class Unread(io.RawIOBase):
    def read(self, size=-1):
        raise AssertionError("the body was read")


def announce(client, url, length, **more):
    given = {"CONTENT_LENGTH": str(length), "CONTENT_TYPE": MULTIPART, "wsgi.input": Unread()}
    return client.generic("POST", url, **given, **more)


@pytest.fixture
def silent_redis(settings):
    """It takes connections and never answers."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        settings.REDIS_URL = f"redis://127.0.0.1:{server.getsockname()[1]}/0"
        yield server


@pytest.mark.parametrize("url", [INGESTS, COUNT, "/admin/upload/", "/admin/login/", "/nowhere"])
def test_only_a_curator_may_send_a_large_body(url):
    staff = User.objects.create(username="staff", is_staff=True)
    forged = Client(headers={"Authorization": "Bearer 0123"})
    for client in (Client(enforce_csrf_checks=True), signed_in(staff), with_token(staff), forged):
        response = announce(client, url, 16 * MB + 1)
        assert response.status_code == 413
        assert "16 MB" in response.json()["detail"]


@pytest.mark.parametrize("sign", [signed_in, with_token])
def test_an_upload_is_taken_up_to_the_limit_and_refused_unread_beyond(sign, settings):
    settings.SIGEOF_MAX_BODY_MB, settings.SIGEOF_MAX_UPLOAD_MB = 1, 3
    client = sign(curator())
    response = announce(client, INGESTS, 3 * MB + 1)
    assert (response.status_code, StoredFile.objects.count()) == (413, 0)
    assert "3 MB" in response.json()["detail"]
    file = SimpleUploadedFile("a.csv", bytes(2 * MB))
    assert client.post(INGESTS, {"theme": "gravity", "file": file}).status_code == 202
    assert StoredFile.objects.get().size_bytes == 2 * MB


def test_too_many_files_are_refused_with_the_way_on(settings):
    settings.DATA_UPLOAD_MAX_NUMBER_FILES = 2
    files = [SimpleUploadedFile(f"{n}.edi", b"x") for n in range(3)]
    response = with_token(curator()).post(INGESTS, {"file": files})
    assert (response.status_code, Job.objects.count()) == (413, 0)
    assert "ZIP" in response.json()["detail"]


def test_a_body_of_unknown_length_is_not_taken_for_an_empty_filter(client):
    assert announce(client, COUNT, "", HTTP_TRANSFER_ENCODING="chunked").status_code == 411
    assert announce(client, COUNT, "-1").status_code == 400


def test_past_the_rate_a_visitor_waits_and_others_do_not(client, settings):
    settings.SIGEOF_REQUESTS_PER_MINUTE = 3
    assert [client.get(THEMES).status_code for _ in range(4)] == [200, 200, 200, 429]
    refused = client.get(THEMES, headers={"X-Forwarded-For": "192.0.2.9", "Accept": "text/html"})
    assert (refused.status_code, refused["Access-Control-Allow-Origin"]) == (429, "*")
    assert 0 < int(refused["Retry-After"]) <= 60
    assert b"3 requests a minute" in client.get("/", headers={"Accept": "text/html"}).content
    assert client.get("/healthz").status_code != 429
    assert client.get(THEMES, REMOTE_ADDR="192.0.2.1").status_code == 200


def test_the_count_starts_again_after_the_wait(client, settings, monkeypatch):
    settings.SIGEOF_REQUESTS_PER_MINUTE = 1
    monkeypatch.setattr("sigeof.guards.rate.MINUTE_S", 1)
    refused = next(r for r in (client.get(THEMES) for _ in range(99)) if r.status_code == 429)
    time.sleep(int(refused["Retry-After"]) + 0.05)
    assert client.get(THEMES).status_code == 200


def test_without_redis_everyone_is_let_in_and_it_is_asked_once(client, settings, silent_redis):
    settings.SIGEOF_REQUESTS_PER_MINUTE = 1
    assert {client.get("/ogc/conformance").status_code for _ in range(5)} == {200}
    silent_redis.setblocking(False)
    silent_redis.accept()[0].close()
    with pytest.raises(BlockingIOError):
        silent_redis.accept()


@pytest.fixture
def attempt(client, settings):
    settings.SIGEOF_LOGIN_ATTEMPTS = 2
    user = curator()
    user.set_password(PASSWORD)
    user.save()

    def post(password="wrong", name="curator", address="192.0.2.1"):
        given = {"username": name, "password": password, "next": "/admin/"}
        return client.post("/admin/login/", given, REMOTE_ADDR=address)

    return post


def test_after_wrong_passwords_even_the_right_one_waits(attempt):
    assert [attempt().status_code, attempt(name=" ｃurator ").status_code] == [200, 200]
    refused = attempt(PASSWORD)
    assert refused.status_code == 429
    assert 0 < int(refused["Retry-After"]) <= 900
    assert "sessionid" not in refused.cookies


def test_one_visitor_cannot_lock_a_curator_out(attempt):
    for _ in range(25):
        attempt()
    assert attempt(PASSWORD, address="192.0.2.2").status_code == 302


def test_signing_in_uses_up_no_attempts(attempt):
    assert [attempt(each).status_code for each in ["wrong", PASSWORD] * 2] == [200, 302] * 2
    assert {attempt(PASSWORD).status_code for _ in range(22)} == {302}


@pytest.mark.parametrize("varied", ["name", "address"])
def test_guesses_spread_over_accounts_or_addresses_are_stopped(attempt, varied):
    answers = [attempt(**{varied: f"192.0.2.{n}"}).status_code for n in range(21)]
    assert answers == [200] * 20 + [429]


def test_passwords_are_still_counted_without_redis(attempt, silent_redis):
    assert [attempt(each).status_code for each in (PASSWORD, "a", "b", "c")] == [302, 200, 200, 429]
