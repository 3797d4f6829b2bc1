"""A real `sigeof up`, in a home of its own."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

import pytest

SIGEOF = [sys.executable, str(Path(__file__).parents[1] / "manage.py")]
PATIENCE_S = 180


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < deadline, "It did not happen."
        time.sleep(0.1)
    return result


def sigeof(home, *args, **variables):
    """Run a command in a home, and return the finished process with its output as text."""
    return subprocess.run(
        [*SIGEOF, *map(str, args)],
        env={**os.environ, "SIGEOF_HOME": str(home), **variables},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=PATIENCE_S,
    )


class Portal:
    """`url` has no final slash. `password` is that of the user `curator`."""

    def __init__(self, home, process, log):
        self.home, self.process, self._log = home, process, log
        wait_for(lambda: "Ctrl-C" in self.output or process.poll() is not None)
        assert process.poll() is None, self.output
        self.url, port = re.search(r"ready at (http://\S+:(\d+))/", self.output).groups()
        self.port = int(port)
        self.password = re.search(r"curator +password (\S+)", self.output)[1]
        self.admin_password = re.search(r"admin +password (\S+)", self.output)[1]

    @property
    def output(self):
        """All that the portal has printed, the tracebacks of its server and worker included."""
        return self._log.read_text()

    def run(self, *args, check=True):
        """Run a `sigeof` command on the same archive."""
        done = sigeof(self.home, *args)
        assert not check or done.returncode == 0, done.stdout + done.stderr
        return done

    def get(self, path):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(self.url + path, timeout=PATIENCE_S) as response:
            return response.read()

    def get_json(self, path):
        return json.loads(self.get(path))


@contextmanager
def portal_in(home, *options, port=0, cwd=None, **variables):
    with tempfile.NamedTemporaryFile("a") as log:
        process = subprocess.Popen(
            [*SIGEOF, "up", f"--port={port}", *options],
            cwd=cwd,
            env={**os.environ, "SIGEOF_HOME": str(home), **variables},
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
        )
        try:
            yield Portal(home, process, Path(log.name))
        finally:
            process.terminate()
            process.wait(PATIENCE_S)


@pytest.fixture(scope="session")
def running_portal():
    """Shared by every test that asks for it, so each uses campaigns of its own."""
    with tempfile.TemporaryDirectory(prefix="sigeof-") as home, portal_in(Path(home)) as portal:
        yield portal
