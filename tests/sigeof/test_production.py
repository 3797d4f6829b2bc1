import errno
import json
import logging
import re
import runpy
import secrets
from pathlib import Path

import pytest
import yaml
from django.core.files.uploadedfile import SimpleUploadedFile
from rest_framework.request import Request

from api.shared.visitors import client_of
from jobs.logs import about
from sigeof.monitoring.heartbeat import QUEUES
from sigeof.monitoring.logs import JsonFormatter, TextFormatter
from tests import people
from tests.running import sigeof

COMPOSE = (Path(__file__).parents[2] / "docker-compose.yml").read_text()
SERVICES = yaml.safe_load(COMPOSE)["services"]


def test_djangos_deployment_checks_are_clean(tmp_path):
    production = {"SIGEOF_HTTPS": "true", "SIGEOF_SECRET_KEY": secrets.token_urlsafe(50)}
    done = sigeof(tmp_path / "home", "check", "--deploy", "--fail-level=WARNING", **production)
    assert done.returncode == 0, done.stderr
    assert list(tmp_path.iterdir()) == []  # a command without database creates nothing


def test_no_secret_has_a_default():
    uses = re.findall(r"\$\{\w*(?:PASSWORD|SECRET)\w*(..)", COMPOSE)
    assert set(uses) == {":?"}


def test_each_queue_has_a_worker_of_its_own():
    served = [re.findall(r"--queues=(\S+)", each["command"]) for each in SERVICES.values()]
    assert sorted(filter(None, served)) == sorted([queue] for queue in QUEUES)


def test_each_lasting_service_has_a_health_check_and_only_the_web_a_port():
    assert [name for name, each in SERVICES.items() if "healthcheck" not in each] == ["migrate"]
    assert [name for name, each in SERVICES.items() if "ports" in each] == ["web"]


def test_a_log_line_carries_its_job_and_stays_one_line():
    record = logging.makeLogRecord({"msg": "two\nlines", "fields": {"attempt": 2}})
    with about("7f"):
        line, text = JsonFormatter().format(record), TextFormatter().format(record)
    assert "\n" not in line
    assert json.loads(line).items() >= {"job": "7f", "attempt": 2, "message": "two\nlines"}.items()
    assert text.endswith("job=7f attempt=2")
    assert "job" not in json.loads(JsonFormatter().format(record))


@pytest.mark.django_db
def test_an_upload_to_a_full_disk_says_so_and_leaves_nothing(monkeypatch, settings):
    def full(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    curator = people.with_token(people.curator())
    monkeypatch.setattr("os.fsync", full)
    answer = curator.post("/api/v1/ingests/", {"file": SimpleUploadedFile("a.csv", b"X,Y")})
    assert (answer.status_code, "disk is full" in answer.json()["detail"]) == (507, True)
    assert not any(path.is_file() for path in settings.MEDIA_ROOT.rglob("*"))


@pytest.mark.filterwarnings("ignore:.*found in sys.modules")
def test_with_no_proxies_no_forwarded_header_is_believed(monkeypatch, settings, rf):
    monkeypatch.setenv("SIGEOF_PROXIES", "0")
    made = runpy.run_module("sigeof.settings", run_name="tried")
    assert "SECURE_PROXY_SSL_HEADER" not in made
    settings.REST_FRAMEWORK = made["REST_FRAMEWORK"]
    claimed = rf.get("/", headers={"X-Forwarded-For": "192.0.2.1"})
    assert client_of(Request(claimed)) == client_of(Request(rf.get("/")))
