import shutil

import psycopg
import pytest

from sigeof.home import Home
from sigeof.stack import account
from sigeof.stack.errors import StackError
from sigeof.stack.postgres import Postgres
from sigeof.stack.private import PrivateStack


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
