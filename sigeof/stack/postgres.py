"""A PostgreSQL cluster on a unix socket."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

from sigeof.stack import account
from sigeof.stack.errors import StackError
from sigeof.stack.server import Server

NAME = "sigeof"  # of the user and of the database
PORT = 5432  # only names the socket

SETTINGS = {
    "listen_addresses": "",
    "port": PORT,
    "timezone": "UTC",
    "jit": "off",  # compiling a PostGIS query takes longer than running it
    "shared_buffers": "256MB",
    "work_mem": "32MB",
    "maintenance_work_mem": "256MB",
    "max_wal_size": "4GB",
    "wal_level": "minimal",  # a table made and filled in one transaction skips the log
    "max_wal_senders": 0,
    "random_page_cost": 1.1,
    "max_locks_per_transaction": 1024,  # a query locks every dataset's partition
    "client_connection_check_interval": "1s",  # ends a killed worker's query, and its locks
    "dynamic_shared_memory_type": "mmap",  # a container's /dev/shm holds 64 MB
}
THROW_AWAY_SETTINGS = {"fsync": "off", "synchronous_commit": "off", "full_page_writes": "off"}


class Postgres(Server):
    name = "postgres"
    variable = "DATABASE_URL"
    stop_signal = signal.SIGINT  # its "fast" shutdown: roll back, checkpoint, exit

    @property
    def url(self) -> str:
        return f"postgresql://{NAME}@/{NAME}?host={self.home.sockets}&port={PORT}&sslmode=disable"

    def prepare(self, *, durable: bool) -> list[str]:
        if not self.data.exists():
            self._create(durable=durable)
        account.adopt(self.data)
        # No process of it is alive, but it would take a reused process id for one.
        (self.data / "postmaster.pid").unlink(missing_ok=True)
        (self.home.sockets / f".s.PGSQL.{PORT}.lock").unlink(missing_ok=True)
        settings = {**SETTINGS, **({} if durable else THROW_AWAY_SETTINGS)}
        version = (self.data / "PG_VERSION").read_text().strip()
        return [
            *account.command_prefix(self.data),
            str(programs(version) / "postgres"),
            *("-D", str(self.data), "-k", str(self.home.sockets)),
            *(f"--{name}={value}" for name, value in settings.items()),
        ]

    def answers(self) -> bool:
        import psycopg

        try:
            psycopg.connect(self.url, connect_timeout=10).close()
        except psycopg.OperationalError:
            return False
        return True

    def _create(self, *, durable: bool) -> None:
        """Build it aside, so that an interrupted first start leaves no half of a cluster."""
        folder = programs()
        draft = self.data.with_suffix(".new")
        shutil.rmtree(draft, ignore_errors=True)
        account.make_private_folder(draft)
        prefix = account.command_prefix(draft)
        characters = "UTF-8" if sys.platform == "darwin" else "C.UTF-8"
        self._run(
            [
                *(*prefix, str(folder / "initdb"), "-D", str(draft), "--data-checksums"),
                *(f"--username={NAME}", "--auth=trust"),  # the socket's folder keeps others out
                *("--encoding=UTF8", "--locale=C", f"--lc-ctype={characters}"),
                *([] if durable else ["--no-sync"]),
            ]
        )
        single_user = [*prefix, str(folder / "postgres"), "--single", "-D", str(draft)]
        self._run(
            [*single_user, "--exit_on_error=on", *([] if durable else ["-F"]), "postgres"],
            f"CREATE DATABASE {NAME}\n",
        )
        draft.rename(self.data)

    def _run(self, command: list[str], text: str = "") -> None:
        done = subprocess.run(
            command, input=text, capture_output=True, text=True, cwd="/", env=self.environment()
        )
        if done.returncode:
            raise StackError(f"The private database could not be created.\n{done.stderr.strip()}")


def programs(version: str | None = None) -> Path:
    """The folder of PostgreSQL's programs: of that version, or the newest that has PostGIS."""
    with_postgis = Path("/usr/share/postgresql").glob("*/extension/postgis.control")
    versions = sorted((path.parts[-3] for path in with_postgis), key=float, reverse=True)
    folders = [Path("/usr/lib/postgresql", name, "bin") for name in [version, *versions] if name]
    for folder in [*folders, *map(Path, os.get_exec_path())]:
        if (folder / "initdb").exists():
            return (folder / "initdb").resolve().parent
    raise StackError("PostgreSQL with PostGIS is not installed. Install it, or set DATABASE_URL.")
