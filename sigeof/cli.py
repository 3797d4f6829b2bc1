"""The `sigeof` command: Django's, with the database started and refusals said plainly."""

import gc
import os
import signal
import sys
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import BaseCommand, CommandError, ManagementUtility, get_commands

from formats.errors import FormatError
from sigeof import archive
from sigeof.stack.errors import StackError

# Django's own commands carry no `needs_database`.
WITHOUT_DATABASE = {
    "check",
    "collectstatic",
    "compilemessages",
    "diffsettings",
    "findstatic",
    "makemessages",
    "makemigrations",
    "spectacular",
    "startapp",
}
WITHOUT_TABLES = {"dbshell", "migrate", "restore", "showmigrations", "sqlmigrate"}
IN_ANY_TERRITORY = {"backup", "verify"}
INSPECTING_APPS = ["sigeof", "themes", "django.contrib.auth", "django.contrib.contenttypes"]


class Utility(ManagementUtility):
    def fetch_command(self, subcommand: str) -> BaseCommand:
        command = super().fetch_command(subcommand)
        execute = command.execute

        # Wrapped here, after the arguments are parsed, so that --help starts nothing.
        def execute_with_database(*args: Any, **options: Any) -> str | None:
            with plain_refusals(), ExitStack() as context:
                if getattr(command, "needs_database", subcommand not in WITHOUT_DATABASE):
                    context.enter_context(archive.servers_running())
                    if subcommand not in WITHOUT_TABLES:
                        archive.require_tables()
                    if subcommand not in WITHOUT_TABLES | IN_ANY_TERRITORY:
                        archive.require_territory()
                if subcommand == "migrate":
                    done = archive.between_readers(lambda: execute(*args, **options))
                    if archive.is_migrated():  # a deployment runs this before its servers
                        archive.require_territory()
                    return done
                return execute(*args, **options)

        command.execute = execute_with_database  # type: ignore[method-assign]
        return command

    def main_help_text(self, commands_only: bool = False) -> str:
        if commands_only:
            return super().main_help_text(commands_only)
        ours = sorted(name for name, app in get_commands().items() if app == "sigeof")
        return "\n".join(
            [
                f"Usage: {self.prog_name} COMMAND [--help]\n",
                *(f"  {name:<10} {self.fetch_command(name).help}" for name in ours),
                f"\nDjango's commands work too: `{self.prog_name} help --commands` lists them.",
            ]
        )


@contextmanager
def plain_refusals() -> Iterator[None]:
    if "--traceback" in sys.argv:
        yield
        return
    try:
        yield
        sys.stdout.flush()
    except CommandError as error:
        print(error, file=sys.stderr)
        sys.exit(error.returncode)
    except (FormatError, StackError, ImproperlyConfigured) as error:
        sys.exit(str(error))
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes at exit
        sys.exit(128 + signal.SIGPIPE)
    except OSError as error:
        sys.exit(f"{error.filename}: {error.strerror}." if error.filename else str(error))
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        sys.exit(128 + signal.SIGINT)


def _set_up(subcommand: list[str]) -> None:
    if subcommand == ["inspect"]:  # it is run on file after file, and needs no desk or queue
        settings.INSTALLED_APPS = INSPECTING_APPS
    # Imports leave next to no garbage, and looking for it would take a quarter of their time.
    gc.disable()
    django.setup()
    gc.freeze()
    gc.enable()


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "sigeof.settings")
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    # makemigrations looks for a database, and does as well without one.
    warnings.filterwarnings("ignore", "Got an error checking a consistent migration history")
    with plain_refusals():
        _set_up(sys.argv[1:2])
        Utility().execute()
