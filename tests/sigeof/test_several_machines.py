"""This process is the web server. Two workers with homes of their own share its services."""

import os
import re
import shlex
import signal
import socket
import subprocess
import sys
import zipfile
from contextlib import ExitStack
from functools import partial
from io import StringIO
from pathlib import Path

import boto3
import pytest
import yaml
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from moto.server import ThreadedMotoServer

from jobs.models import Job, State
from jobs.runner import cancel
from sigeof import storage
from sigeof.stack.postgres import Postgres
from tests import people, samples
from tests.archive import load
from tests.running import wait_for
from tests.sigeof import slow_task

ROOT = Path(__file__).parents[2]
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


@pytest.fixture
def bucket(monkeypatch, settings):
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    endpoint = "http://{}:{}".format(*server.get_host_and_port())
    for name in [name for name in os.environ if name.startswith("AWS_")]:
        monkeypatch.delenv(name)
    variables = {
        "AWS_ACCESS_KEY_ID": "dummy",
        "AWS_SECRET_ACCESS_KEY": "dummy",
        "AWS_DEFAULT_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_CONFIG_FILE": os.devnull,
        "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
        "no_proxy": "127.0.0.1",
        "SIGEOF_S3_ENDPOINT": endpoint,
        "SIGEOF_S3_BUCKET": "archive",
        "SIGEOF_S3_PREFIX": "portal",
    }
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    settings.STORAGES = settings.STORAGES | {"default": storage.from_environment()}
    made = boto3.Session().resource("s3", endpoint_url=endpoint).create_bucket(Bucket="archive")
    yield made
    made.objects.delete()
    server.stop()


@pytest.fixture
def start(bucket, stack, settings, tmp_path):
    """A service of docker-compose.yml. It gives the service's health check, as a function."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        address = "{}:{}".format(*free.getsockname())

    def start_service(service, *options):
        heartbeat = str(tmp_path / f"{service}.heartbeat")

        def on_this_machine(words):
            words = (re.sub(r"[\d.]+:8000", address, word) for word in words)
            return [word.replace("/tmp/heartbeat", heartbeat) for word in words]

        variables = os.environ | {
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
            "SIGEOF_HTTPS": "true",
            "SIGEOF_HOME": str(tmp_path / service),
            "SIGEOF_HEARTBEAT_FILE": heartbeat,
            "DATABASE_URL": Postgres(stack.home).url,
            "REDIS_URL": settings.REDIS_URL,
            "DJANGO_SETTINGS_MODULE": "tests.sigeof.slow_task_settings",
        }
        command = on_this_machine([*shlex.split(SERVICES[service]["command"]), *options])
        process = subprocess.Popen([sys.executable, "-m", *command], env=variables, cwd=ROOT)
        leaving.enter_context(process)
        leaving.callback(
            process.send_signal, signal.SIGQUIT if "worker" in command else signal.SIGTERM
        )
        kind, *check = on_this_machine(SERVICES[service]["healthcheck"]["test"])
        run = partial(subprocess.run, shell=kind == "CMD-SHELL", env=variables, capture_output=True)
        return lambda: run(check).returncode == 0

    with ExitStack() as leaving:
        yield start_service


def test_workers_share_one_store_and_processing_holds_up_no_export(
    transactional_db, bucket, start, client, tmp_path
):
    def done(job):
        wait_for(lambda: Job.objects.get(pk=job.json()["id"]).is_finished)
        return curator.get(job.json()["url"]).json()

    checks = [
        start("processing", "--queues=processing,ingest", "--concurrency=1"),
        start("export", "--queues=export,celery", "--concurrency=1"),
    ]
    wait_for(lambda: all(is_healthy() for is_healthy in checks))
    curator = people.with_token(people.curator())
    file = SimpleUploadedFile("a.csv", samples.FLIGHT_POINTS.encode())
    form = {"theme": "flight-points", "campaign": 1, "publish": "true", "file": file}
    assert done(curator.post("/api/v1/ingests/", form))["state"] == "done"

    long = slow_task.queue()
    wait_for(lambda: Job.objects.get(pk=long.pk).state == State.RUNNING)
    order = {"selections": [{"theme": "flight-points"}], "format": "csv"}
    export = done(client.post("/api/v1/exports/", order, content_type="application/json"))
    table = client.get(export["download_url"]).getvalue()
    assert (len(table.splitlines()), b"43000" in table) == (4, True)
    assert Job.objects.get(pk=long.pk).state == State.RUNNING
    cancel(long)

    assert client.get("/healthz").json()["worker"]
    assert not list(tmp_path.glob("*/files/*"))
    assert {each.key.split("/")[1] for each in bucket.objects.all()} == {"exports", "sha256"}


@pytest.mark.parametrize("service", ["scheduler", "web"])
def test_a_service_comes_to_pass_its_health_check(django_db_setup, start, service):
    wait_for(start(service))


def test_a_bucket_is_read_by_ranges_verified_and_backed_up(db, bucket, tmp_path):
    file = load("gravity", samples.GRAVITY).files.get().file
    with default_storage.open(file.key) as stream:
        stream.seek(6)
        assert stream.read(5) == b"COORY"
    call_command("backup", tmp_path / "backup", stdout=StringIO())
    with zipfile.ZipFile(tmp_path / "backup") as backup:
        assert backup.read(file.key) == samples.GRAVITY.encode()
    bucket.objects.delete()
    with pytest.raises(CommandError, match="is missing"):
        call_command("verify", stdout=StringIO())


def test_no_checksum_is_sent_that_other_stores_reject(bucket):
    sent = []
    events = default_storage.connection.meta.client.meta.events
    events.register("before-send.s3", lambda request, **_: sent.extend(request.headers))
    default_storage.save("file", SimpleUploadedFile("file", b"content"))
    with default_storage.open("file") as stream:
        assert stream.read() == b"content"
    assert "Authorization" in sent
    assert not [name for name in sent if re.search("checksum|trailer", name.lower())]
