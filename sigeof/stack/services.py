"""The web server and the workers, as children that cannot outlive `sigeof up`."""

import errno
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from celery.beat import EmbeddedService

from sigeof import environment
from sigeof.celery import app
from sigeof.home import Home
from sigeof.monitoring.heartbeat import QUEUES, Scheduler
from sigeof.stack.errors import StackError
from sigeof.stack.server import python_environment

HOST = "127.0.0.1"
GRACE_S = 3  # for requests and jobs under way
TOOLS_QUEUE = "processing"
SPARE_PROCESSES = 2  # so that ingests on every core still leave room for exports and chores

# Reads its input until the process that started it is gone, however that ended.
WATCHDOG = ["sh", "-c", "trap '' HUP; read -r _; kill -s KILL 0"]


@dataclass(frozen=True)
class Service:
    name: str
    arguments: list[str]  # of Python
    stop_signals: tuple[signal.Signals, ...]  # from the gentlest
    descriptors: tuple[int, ...] = ()


def web_server(listener: socket.socket) -> Service:
    arguments = [
        *("-m", "gunicorn", "--config=python:sigeof.gunicorn"),
        *(f"--bind=fd://{listener.fileno()}", f"--graceful-timeout={GRACE_S}"),
    ]
    return Service("web server", arguments, (signal.SIGTERM,), (listener.fileno(),))


def workers() -> list[Service]:
    """Tools have a worker of their own, so that they hold up nothing else."""
    others = [each for each in QUEUES if each != TOOLS_QUEUE]
    return [
        _worker("worker", others, environment.processes() + SPARE_PROCESSES),
        _worker("tools' worker", [TOOLS_QUEUE], environment.processes()),
    ]


def _worker(name: str, queues: list[str], processes: int) -> Service:
    arguments = [
        *("-W", "ignore:You're running the worker with superuser privileges"),
        *("-m", "celery", "--app=sigeof.celery", "--quiet", "worker"),
        *(f"--queues={','.join(queues)}", f"--hostname={queues[0]}-{os.getpid()}@%h"),
        f"--concurrency={processes}",
        *("--without-gossip", "--without-mingle", "--without-heartbeat"),
    ]
    # SIGQUIT interrupts the jobs, which the next start takes up again.
    return Service(name, arguments, (signal.SIGTERM, signal.SIGQUIT))


def start_scheduler() -> None:
    """In a thread of this process, since it only sends messages."""
    EmbeddedService(app, thread=True, scheduler_cls=Scheduler).start()


@contextmanager
def reserve_port(port: int) -> Iterator[socket.socket]:
    """The web server's socket. It listens at once: a port that is only bound can be shared."""
    with socket.socket() as listener:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            listener.bind((HOST, port))
            listener.listen()
        except (OSError, OverflowError) as error:
            taken = isinstance(error, OSError) and error.errno == errno.EADDRINUSE
            fault = "is taken by another program" if taken else "cannot be used"
            raise StackError(f"Port {port} {fault}. Choose another with --port.") from error
        yield listener


class Supervisor:
    """Runs services in one process group, which a watchdog kills when this process ends."""

    def __init__(self, home: Home, *services: Service) -> None:
        self._home = home
        self._services = services
        self._processes: dict[str, subprocess.Popen[bytes]] = {}

    def __enter__(self) -> "Supervisor":
        self._watchdog = subprocess.Popen(WATCHDOG, stdin=subprocess.PIPE, process_group=0)
        for service in self._services:
            self.start(service)
        return self

    def __exit__(self, *_: object) -> None:
        try:
            for stage in range(max(len(service.stop_signals) for service in self._services)):
                self._ask_to_stop(stage)
        finally:
            self._watchdog.communicate()
            for process in self._processes.values():
                process.wait()

    def start(self, service: Service) -> None:
        self._processes[service.name] = subprocess.Popen(
            [sys.executable, *service.arguments],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,  # banners; their logs go to stderr
            pass_fds=service.descriptors,
            process_group=self._watchdog.pid,
            cwd="/",  # they import from, and gunicorn obeys, what lies in the current folder
            env=python_environment(self._home),
        )

    def stopped(self) -> list[Service]:
        return [each for each in self._services if self._processes[each.name].poll() is not None]

    def _ask_to_stop(self, stage: int) -> None:
        for service in self._services:
            if stage < len(service.stop_signals):
                self._processes[service.name].send_signal(service.stop_signals[stage])
        deadline = time.monotonic() + GRACE_S
        for process in self._processes.values():
            with suppress(subprocess.TimeoutExpired):
                process.wait(max(0, deadline - time.monotonic()))
