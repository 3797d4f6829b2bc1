"""The servers of a home run while any process uses them, and no longer.

Each user holds a shared lock, and the last to leave stops the servers. In case that one is
killed, a keeper (this module, run as a program) waits for the lock and stops them instead.
"""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from sigeof.home import Home
from sigeof.stack import account, locks
from sigeof.stack.postgres import Postgres
from sigeof.stack.redis import Redis
from sigeof.stack.server import Server, python_environment, spawn_detached


class PrivateStack:
    def __init__(self, home: Home, *, durable: bool = True) -> None:
        self.home = home
        self.durable = durable
        self.servers: list[Server] = [Redis(home), Postgres(home)]
        self._needed = [server for server in self.servers if not os.environ.get(server.variable)]
        self._users = home.locks / "users"
        self._control = home.locks / "control"  # held while starting or stopping
        self._keeper = home.locks / "keeper"

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Run those servers for which the environment names no other."""
        self.home.create()
        with ExitStack() as leaving:
            leaving.callback(self._stop_if_unused)
            with locks.hold(self._control):
                leaving.enter_context(locks.hold(self._users, shared=True))
            self.start()
            yield

    def start(self) -> None:
        """Start what is not running. The caller is inside `in_use`."""
        if not self._needed:
            return
        with locks.hold(self._control):
            self._start_keeper()
            account.make_private_folder(self.home.sockets)
            for server in self._needed:
                server.start(durable=self.durable)

    def stopped(self) -> list[Server]:
        with locks.hold(self._control):  # looking takes a server's lock for an instant
            return [server for server in self._needed if not server.is_running]

    def keep(self, lock_descriptor: int) -> None:
        while True:
            with locks.hold(self._users):
                pass
            with locks.hold(self._control):
                if not locks.is_held(self._users):
                    self._stop()
                    os.close(lock_descriptor)  # before the next user can look for a keeper
                    return

    def _start_keeper(self) -> None:
        if locks.is_held(self._keeper):
            return
        with locks.hold(self._keeper) as lock:
            spawn_detached(
                [sys.executable, "-m", __name__, str(lock.fileno())],
                pass_fds=[lock.fileno()],
                env=python_environment(self.home),
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )

    def _stop_if_unused(self) -> None:
        with locks.hold(self._control):
            if not locks.is_shared(self._users):  # the keeper, just woken, may hold it alone
                self._stop()

    def _stop(self) -> None:
        for server in reversed(self.servers):
            server.stop()
        shutil.rmtree(self.home.sockets, ignore_errors=True)


if __name__ == "__main__":
    PrivateStack(Home.from_environment()).keep(int(sys.argv[1]))
