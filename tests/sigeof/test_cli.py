import sys

import pytest
from django.core.management import CommandError

from formats.errors import FormatError, Problem
from sigeof.cli import plain_refusals
from sigeof.management.base import SigeofCommand
from sigeof.stack.postgres import Postgres
from tests.running import sigeof


def test_asking_for_help_creates_nothing(tmp_path):
    done = sigeof(tmp_path / "home", "verify", "--help")
    assert done.returncode == 0, done.stderr
    assert list(tmp_path.iterdir()) == []


def test_an_unreachable_database_is_a_plain_refusal(tmp_path):
    done = sigeof(tmp_path, "migrate", DATABASE_URL=f"postgresql:///absent?host={tmp_path}")
    assert done.returncode == 1
    assert done.stderr.startswith("The database cannot be used: ")
    assert "Traceback" not in done.stderr


def test_servers_named_in_the_environment_replace_the_private_ones(
    tmp_path, stack, django_db_setup, settings
):
    servers = {"DATABASE_URL": Postgres(stack.home).url, "REDIS_URL": settings.REDIS_URL}
    done = sigeof(tmp_path, "migrate", "--check", **servers)
    assert done.returncode == 0, done.stderr
    assert not (tmp_path / "postgres").exists()
    assert not (tmp_path / "redis").exists()


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (FormatError(Problem("No rows.", file="a.csv")), "a.csv: No rows."),
        (FileNotFoundError(2, "No such file", "a.csv"), "a.csv: No such file."),
    ],
)
def test_a_refusal_exits_with_its_message(error, message):
    with pytest.raises(SystemExit) as stop, plain_refusals():
        raise error
    assert stop.value.code == message


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [(CommandError("No.", returncode=3), 3, "No.\n"), (KeyboardInterrupt(), 130, "Interrupted.\n")],
)
def test_some_refusals_have_a_status_of_their_own(capsys, error, status, message):
    with pytest.raises(SystemExit) as stop, plain_refusals():
        raise error
    assert (stop.value.code, capsys.readouterr().err) == (status, message)


def test_the_traceback_can_be_asked_for(monkeypatch):
    monkeypatch.setattr(sys, "argv", ["sigeof", "ingest", "--traceback"])
    with pytest.raises(CommandError), plain_refusals():
        raise CommandError


class Placing(SigeofCommand):
    def add_arguments(self, parser):
        parser.add_argument("--at")
        parser.add_subparsers().add_parser("tool").add_argument("--to")


@pytest.mark.parametrize("position", ["-3.7,40.4", "-.5,40", "-3,-4,-5,-6"])
def test_a_position_may_start_with_a_minus(position):
    parser = Placing().create_parser("sigeof", "place")
    options = parser.parse_args(["--at", position, "tool", "--to", position])
    assert (options.at, options.to) == (position, position)
