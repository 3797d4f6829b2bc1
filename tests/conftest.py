"""One throw-away PostGIS and Redis for each run, started by the first test that needs them.

A `sigeof` command or a worker started by a test inherits that home, and so its database.
"""

import gc
import os
import shutil

import hypothesis
import pytest
from django.core.cache import cache
from django.db import connections

from sigeof import archive
from sigeof.home import Home
from sigeof.stack.private import PrivateStack

pytest_plugins = ["tests.browser", "tests.running"]

HOME = Home.from_environment()
NEED_SERVERS = {"stack", "client", "db", "transactional_db", "django_db_setup"}
LONG = {"browser", "live_server", "running_portal"}

hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis.settings.load_profile("seeded")


def pytest_sessionstart():
    os.environ["DJANGO_SETTINGS_MODULE"] = "sigeof.settings"  # for child processes
    gc.set_threshold(50_000, 20, 20)  # at Python's own, looking for garbage slows every test


def pytest_collection_modifyitems(items):
    """The long files first, so that no process ends alone with one."""
    long = {each.path for each in items if not LONG.isdisjoint(each.fixturenames)}
    items.sort(key=lambda each: each.path not in long)


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def _home():
    HOME.create()
    yield
    shutil.rmtree(HOME.path)


@pytest.fixture(scope="session")
def stack(_home):
    """PostgreSQL and Redis are running. Ask for it to use the cache without the database."""
    servers = PrivateStack(HOME, durable=False)
    with servers.in_use():
        yield servers
        connections.close_all()


@pytest.fixture(scope="session")
def django_db_setup(stack, django_db_blocker):
    with django_db_blocker.unblock():
        archive.migrate()


@pytest.fixture(autouse=True)
def _clean_slate(request):
    """Each test starts with empty caches and queues, and takes away the files that it stored."""
    marked = request.node.get_closest_marker("django_db")
    if not marked and NEED_SERVERS.isdisjoint(request.fixturenames):
        yield
        return
    request.getfixturevalue("stack")
    cache.clear()
    before = _files()
    yield
    for path in _files() - before:
        path.unlink(missing_ok=True)


def _files():
    folders = (HOME.files, HOME.cache, HOME.work)
    return {path for folder in folders for path in folder.rglob("*") if path.is_file()}
