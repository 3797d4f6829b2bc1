"""A PostgreSQL cluster on a unix socket."""

import os
import re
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

    @property
    def version(self) -> str:
        return (self.data / "PG_VERSION").read_text().strip()

    @property
    def upgraded(self) -> Path:
        """Where an upgrade puts the finished cluster, just before it takes the old one away."""
        return self.data.with_suffix(".upgraded")

    def prepare(self, *, durable: bool) -> list[str]:
        if not self.data.exists() and self.upgraded.exists():
            self.upgraded.rename(self.data)
        if not self.data.exists():
            self._create(durable=durable)
        account.adopt(self.data)
        # No process of it is alive, but it would take a reused process id for one.
        (self.data / "postmaster.pid").unlink(missing_ok=True)
        (self.home.sockets / f".s.PGSQL.{PORT}.lock").unlink(missing_ok=True)
        settings = {**SETTINGS, **({} if durable else THROW_AWAY_SETTINGS)}
        return [
            *account.command_prefix(self.data),
            str(programs(self.version) / "postgres"),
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
        folder = programs(newest_version())
        draft = self.data.with_suffix(".new")
        shutil.rmtree(draft, ignore_errors=True)
        account.make_private_folder(draft)
        prefix = account.command_prefix(draft)
        characters = "UTF-8" if sys.platform == "darwin" else "C.UTF-8"
        self.run(
            [
                *(*prefix, str(folder / "initdb"), "-D", str(draft), "--data-checksums"),
                *(f"--username={NAME}", "--auth=trust"),  # the socket's folder keeps others out
                *("--encoding=UTF8", "--locale=C", f"--lc-ctype={characters}"),
                *([] if durable else ["--no-sync"]),
            ]
        )
        single_user = [*prefix, str(folder / "postgres"), "--single", "-D", str(draft)]
        self.run(
            [*single_user, "--exit_on_error=on", *([] if durable else ["-F"]), "postgres"],
            f"CREATE DATABASE {NAME}\n",
        )
        draft.rename(self.data)

    def run(self, command: list[str], text: str = "") -> None:
        done = subprocess.run(
            command, input=text, capture_output=True, text=True, cwd="/", env=self.environment()
        )
        if done.returncode:
            raise StackError(f"The private database could not be created.\n{done.stderr.strip()}")


def installed() -> dict[str, Path]:
    """The folders of the programs of each PostgreSQL that has PostGIS, by version, oldest first."""
    found: dict[str, Path] = {}
    for entry in reversed(os.get_exec_path()):
        if (initdb := Path(entry, "initdb")).exists():
            found |= _described(initdb.resolve().parent)
    for control in Path("/usr/share/postgresql").glob("*/extension/postgis.control"):
        folder = Path("/usr/lib/postgresql", version := control.parts[-3], "bin")
        if (folder / "initdb").exists():
            found[version] = folder
    return {version: found[version] for version in sorted(found, key=float)}


def _described(folder: Path) -> dict[str, Path]:
    def answer(program: str, option: str) -> str:
        return subprocess.run([folder / program, option], capture_output=True, text=True).stdout

    if (folder / "pg_config").exists():
        shared = Path(answer("pg_config", "--sharedir").strip())
        if not (shared / "extension" / "postgis.control").exists():
            return {}
    version = re.search(r"\d+", answer("initdb", "--version"))
    return {version[0]: folder} if version else {}


def newest_version() -> str:
    if versions := list(installed()):
        return versions[-1]
    raise StackError("PostgreSQL with PostGIS is not installed. Install it, or set DATABASE_URL.")


def programs(version: str) -> Path:
    """Only the version that made a database can open it."""
    if version in (found := installed()):
        return found[version]
    advice = (
        f"The private database needs PostgreSQL {version} with PostGIS, which is not installed. "
        f"The data are unharmed.\nInstall postgresql-{version} and postgresql-{version}-postgis-3. "
        "Where Debian or Ubuntu no longer has them, apt.postgresql.org does. Any other build will "
        "do, if its programs are on the PATH."
    )
    if newer := [each for each in found if float(each) > float(version)]:
        advice += f"\nThen `sigeof upgrade` moves the database to PostgreSQL {newer[-1]}."
    raise StackError(advice)
