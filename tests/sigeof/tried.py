"""A running portal, with the means to watch and to harm it."""

import json
import os
import signal
from contextlib import contextmanager, suppress
from http.client import HTTPConnection

import psycopg
from celery import Celery
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from sigeof.home import Home
from sigeof.stack.postgres import Postgres
from sigeof.stack.redis import Redis
from tests import samples
from tests.running import wait_for
from tests.sigeof.processes import descendants

HEALTHY = {"database": True, "broker": True, "worker": True}
ROWS = 50
TABLE = samples.lattice(ROWS)


class Tried:
    def __init__(self, portal):
        self.portal, self.home = portal, Home(portal.home)
        self.tokens = {"curator": "c" * 40, "admin": "a" * 40}
        for name, token in self.tokens.items():
            self.ask(
                "INSERT INTO authtoken_token (key, created, user_id) "
                "SELECT %s, now(), id FROM auth_user WHERE username = %s RETURNING key",
                *(token, name),
            )

    def ask(self, query, *values):
        with psycopg.connect(Postgres(self.home).url) as database:
            return database.execute(query, values).fetchone()

    def upload(self, campaign, user="curator", table=TABLE):
        file = SimpleUploadedFile("a.csv", table.encode())
        form = {"theme": "flight-points", "campaign": campaign, "publish": "true", "file": file}
        return self.post(
            "/api/v1/ingests/", encode_multipart(BOUNDARY, form), MULTIPART_CONTENT, user
        )

    def post(self, path, body, media_type, user="curator"):
        """Gives the id of the job."""
        headers = {"Authorization": f"Bearer {self.tokens[user]}", "Content-Type": media_type}
        web = HTTPConnection("127.0.0.1", self.portal.port)
        web.request("POST", path, body, headers)
        answer = json.load(web.getresponse())
        web.close()
        return answer["id"]

    @contextmanager
    def mid_ingest(self, campaign):
        """A job that has copied its rows and not yet committed them."""
        with suppress(psycopg.OperationalError), psycopg.connect(Postgres(self.home).url) as holder:
            holder.execute("LOCK TABLE themes_overview IN EXCLUSIVE MODE")
            job = self.upload(campaign)
            self.wait_for_blocked(1)
            assert self.count(campaign) == 0
            yield job

    def wait_for_blocked(self, count):
        wait_for(lambda: self.ask("SELECT count(*) FROM pg_locks WHERE NOT granted") == (count,))

    def ending(self, job):
        def ended():
            query = "SELECT state, attempts FROM jobs_job WHERE id = %s AND finished_at IS NOT NULL"
            with suppress(psycopg.OperationalError):
                return self.ask(query, job)

        return wait_for(ended)

    def count(self, campaign):
        path = f"/api/v1/themes/flight-points/count/?campaign={campaign}"
        return self.portal.get_json(path)["count"]

    def log_of(self, job):
        lines = [line for line in self.portal.output.splitlines() if line.startswith("{")]
        return [each for each in map(json.loads, lines) if each.get("job") == job]

    def kill(self, *words):
        processes = descendants(self.portal.process.pid)
        for word in words:
            os.kill(next(pid for pid, args in processes.items() if word in args), signal.SIGKILL)

    def is_healthy(self):
        with suppress(OSError):
            return self.portal.get_json("/healthz") == HEALTHY

    @property
    def queue(self):
        return Celery(broker=f"redis+socket://{Redis(self.home).socket_path}", set_as_current=False)
