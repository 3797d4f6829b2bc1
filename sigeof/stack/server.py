"""A background server that outlives the command which started it."""

import os
import signal
import subprocess
import threading
import time
from abc import ABC, abstractmethod
from contextlib import suppress
from pathlib import Path
from typing import Any

from sigeof.home import Home
from sigeof.stack import locks
from sigeof.stack.errors import StackError

POLL_S = 0.02
START_TIMEOUT_S = 600  # PostgreSQL replays its log after a crash
STOP_TIMEOUT_S = 120
LOG_SIZE_BYTES = 10_000_000


def spawn_detached(command: list[str], **options: Any) -> int:
    """Start a process that the terminal's Ctrl-C does not reach, and return its id."""
    process = subprocess.Popen(
        command, stdin=subprocess.DEVNULL, start_new_session=True, cwd="/", **options
    )
    threading.Thread(target=process.wait, daemon=True).start()  # leaves no zombie
    return process.pid


def python_environment(home: Home) -> dict[str, str]:
    """Lets a child in another folder find this code and this home."""
    paths = [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")]
    return {
        **os.environ,
        "PYTHONPATH": os.pathsep.join(filter(None, paths)),
        "SIGEOF_HOME": str(home.path),
    }


class Server(ABC):
    """Every process of a server inherits its lock, so the lock tells whether any is alive.

    A process id alone cannot tell that: after a crash it may name some other process.
    """

    name: str
    variable: str  # of the environment, that names a server to use instead
    stop_signal: signal.Signals

    def __init__(self, home: Home) -> None:
        self.home = home
        self.data = home.path / self.name
        self.log = home.logs / f"{self.name}.log"
        self.lock = home.locks / self.name

    @abstractmethod
    def prepare(self, *, durable: bool) -> list[str]:
        """Set up the stopped server's files, and return the command that runs it."""

    @abstractmethod
    def answers(self) -> bool: ...

    @property
    def is_running(self) -> bool:
        return locks.is_held(self.lock)

    @property
    def pid(self) -> int | None:
        text = self.lock.read_text() if self.is_running else ""
        return int(text) if text else None

    def start(self, *, durable: bool) -> None:
        """Return once it answers, whether it was running, stopped or on its way down."""
        launched = False
        deadline = time.monotonic() + START_TIMEOUT_S
        while time.monotonic() < deadline:
            if self.is_running:
                if self.answers():
                    return
            elif launched:
                break
            else:
                self._launch(self.prepare(durable=durable))
                launched = True
            time.sleep(POLL_S)
        raise StackError(f"The private {self.name} did not start. {_ending(self.log)}")

    def stop(self) -> None:
        if pid := self.pid:
            with suppress(ProcessLookupError):
                os.kill(pid, self.stop_signal)
        deadline = time.monotonic() + STOP_TIMEOUT_S
        while self.is_running:
            if time.monotonic() > deadline:
                raise StackError(f"The private {self.name} did not stop. {_ending(self.log)}")
            time.sleep(POLL_S)

    def environment(self) -> dict[str, str]:
        """Without the caller's locale and PG variables, which a server would obey."""
        return {"PATH": os.environ.get("PATH", os.defpath), "LC_ALL": "C"}

    def _launch(self, command: list[str]) -> None:
        if self.log.exists() and self.log.stat().st_size > LOG_SIZE_BYTES:
            self.log.replace(self.log.with_suffix(".old.log"))
        with locks.hold(self.lock) as lock, self.log.open("a") as log:
            lock.truncate(0)
            pid = spawn_detached(
                command, stdout=log, stderr=log, env=self.environment(), pass_fds=[lock.fileno()]
            )
            lock.write(str(pid))


def _ending(log: Path) -> str:
    lines = log.read_text(errors="replace").splitlines()
    return "\n".join([f"{log} ends:", *lines[-6:]])
