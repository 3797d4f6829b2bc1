import shutil

import psycopg
import pytest

from sigeof.home import Home
from sigeof.stack import account, postgres
from sigeof.stack.errors import StackError
from sigeof.stack.postgres import Postgres
from sigeof.stack.private import PrivateStack
from sigeof.stack.services import reserve_port
from sigeof.stack.upgrade import upgrade


def ask(home, sql):
    with psycopg.connect(Postgres(home).url) as connection:
        return connection.execute(sql).fetchone()[0]


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("stack"))
    with PrivateStack(home, durable=False).in_use(), psycopg.connect(Postgres(home).url) as db:
        db.execute("CREATE TABLE kept AS SELECT 'Cáceres' AS name")
    return home


def test_the_last_user_stops_the_servers(home):
    first, second = PrivateStack(home), PrivateStack(home)
    with first.in_use():
        with second.in_use():
            pass
        assert first.stopped() == []
    assert first.stopped() == first.servers


def test_the_database_knows_accented_letters(home):
    with PrivateStack(home).in_use():
        assert ask(home, "SELECT upper(name) FROM kept") == "CÁCERES"


def test_a_copy_of_a_home_opens_even_with_a_stale_process_id(home, tmp_path):
    copy = Home(shutil.copytree(home.path, tmp_path / "copy"))
    (copy.path / "postgres" / "postmaster.pid").write_text("1\n")
    with PrivateStack(copy).in_use():
        assert ask(copy, "SELECT name FROM kept") == "Cáceres"


def test_a_server_that_cannot_start_shows_its_log(home, tmp_path):
    broken = Home(shutil.copytree(home.path, tmp_path / "copy"))
    (broken.path / "postgres" / "global" / "pg_control").unlink()
    stack = PrivateStack(broken)
    with pytest.raises(StackError, match=r"(?s)postgres did not start.*pg_control"), stack.in_use():
        pass
    assert stack.stopped() == stack.servers


def test_a_link_in_place_of_the_socket_folder_is_refused(tmp_path):
    (tmp_path / "sockets").symlink_to(tmp_path)
    with pytest.raises(StackError, match="another user"):
        account.make_private_folder(tmp_path / "sockets")


def test_two_portals_that_start_together_cannot_share_a_port():
    with (
        reserve_port(0) as first,
        pytest.raises(StackError, match="is taken"),
        reserve_port(first.getsockname()[1]),
    ):
        pass


def test_a_database_whose_postgresql_is_gone_says_what_to_install(home, tmp_path):
    old = Home(shutil.copytree(home.path, tmp_path / "copy"))
    (old.path / "postgres" / "PG_VERSION").write_text("11\n")
    advice = r"(?s)Install postgresql-11 and postgresql-11-postgis-3.*`sigeof upgrade`"
    with pytest.raises(StackError, match=advice), PrivateStack(old).in_use():
        pass


def test_an_upgrade_keeps_the_data_and_the_old_cluster(home, tmp_path, monkeypatch):
    """The one PostgreSQL that is sure to be installed stands in for the newer one too."""
    copy = Home(shutil.copytree(home.path, tmp_path / "copy"))
    assert upgrade(copy) is None
    found = postgres.installed()
    monkeypatch.setattr(postgres, "installed", lambda: found | {"99": [*found.values()][-1]})
    with PrivateStack(copy).in_use(), pytest.raises(StackError, match="in use"):
        upgrade(copy)
    assert (upgrade(copy) / "PG_VERSION").exists()
    Postgres(copy).data.rename(Postgres(copy).upgraded)  # as if it was killed at the last step
    with PrivateStack(copy).in_use():
        assert ask(copy, "SELECT upper(name) FROM kept") == "CÁCERES"
