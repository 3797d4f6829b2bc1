import json
import signal
import time
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException
from typing import Any, NoReturn

from django.conf import settings
from django.core.management import CommandError, CommandParser, call_command
from django.db import connections

from sigeof import archive, first_users
from sigeof.management.base import SigeofCommand
from sigeof.stack import services
from sigeof.stack.errors import StackError
from sigeof.stack.private import PrivateStack

READY_TIMEOUT_S = 300
WATCH_EVERY_S = 1


class Command(SigeofCommand):
    help = "Serve the portal on this machine, with its database, workers and scheduler."
    needs_database = False  # it starts the database itself, once it has the port

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="8000; 0 takes any free one")
        parser.add_argument("--demo", action="store_true", help="load the synthetic campaigns")

    def handle(self, *args: Any, **options: Any) -> None:
        if signal.getsignal(signal.SIGHUP) == signal.SIG_DFL:  # not under nohup
            signal.signal(signal.SIGHUP, signal.default_int_handler)
        with suppress(KeyboardInterrupt):
            self._run(options["port"], demo=options["demo"])
        self._say("Stopped.")

    def _run(self, port: int, *, demo: bool) -> None:
        with services.reserve_port(port) as listener:
            self._say(f"Starting, with the data in {settings.SIGEOF_HOME}")
            with archive.servers_running() as stack:
                archive.migrate()
                archive.require_territory()
                if demo:
                    call_command("demo")
                children = [services.web_server(listener), *services.workers()]
                with services.Supervisor(stack.home, *children) as supervisor:
                    accounts = first_users.describe(stack.home)
                    connections.close_all()
                    port = listener.getsockname()[1]
                    _wait_until_healthy(port, supervisor)
                    self._announce(f"http://{services.HOST}:{port}/", accounts)
                    services.start_scheduler()
                    self._watch(stack, supervisor)

    def _announce(self, address: str, accounts: list[str]) -> None:
        self._say(
            f"\nSIGEOF is ready at {address}",
            f"Sign in at {address}admin/",
            *accounts,
            "Ctrl-C stops it.",
        )

    def _watch(self, stack: PrivateStack, supervisor: services.Supervisor) -> NoReturn:
        while True:
            time.sleep(WATCH_EVERY_S)
            for server in stack.stopped():
                self.stderr.write(f"The private {server.name} stopped. Starting it again.")
                try:
                    stack.start()
                except StackError as error:  # a full disk, say, which the operator may mend
                    self.stderr.write(str(error))
                    time.sleep(10 * WATCH_EVERY_S)
            for service in supervisor.stopped():
                self.stderr.write(f"The {service.name} stopped. Starting it again.")
                supervisor.start(service)

    def _say(self, *lines: str) -> None:
        self.stdout.write("\n".join(lines))
        self.stdout.flush()


def _wait_until_healthy(port: int, supervisor: services.Supervisor) -> None:
    deadline = time.monotonic() + READY_TIMEOUT_S
    while time.monotonic() < deadline:
        for service in supervisor.stopped():
            raise CommandError(f"The {service.name} did not start. Its messages are above.")
        report = _health(port)
        if report and all(report.values()):
            return
        if report and not report["broker"]:
            raise CommandError("Redis does not answer. Check REDIS_URL.")
        time.sleep(0.1)
    raise CommandError(f"The portal was not ready after {READY_TIMEOUT_S} seconds.")


def _health(port: int) -> dict[str, bool] | None:
    # Not urllib, which would send this through the environment's proxy.
    with closing(HTTPConnection(services.HOST, port, timeout=5)) as connection:
        try:
            connection.request("GET", "/healthz")
            return dict(json.load(connection.getresponse()))
        except (OSError, HTTPException, ValueError):
            return None
