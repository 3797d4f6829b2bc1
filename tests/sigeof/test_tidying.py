import os
import time

from sigeof.celery import app
from sigeof.home import Home
from sigeof.tidying import tidy


def aged(path, hours):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(bytes(100))
    for each in (path, path.parent):
        os.utime(each, (time.time() - 3600 * hours,) * 2)


def left(folder):
    return {path.name for path in folder.rglob("*") if path.is_file()}


def test_only_work_that_was_abandoned_is_removed(tmp_path):
    home = Home(tmp_path)
    aged(home.work / "killed" / "rows", 30)
    aged(home.work / "upload", 30)
    aged(home.files / "partial" / "killed" / "half", 30)
    aged(home.work / "long" / "output", 1)
    aged(home.work / "long" / "input", 30)
    aged(home.files / "sha256" / "source", 9000)
    tidy(home, 0)
    assert left(tmp_path) == {"input", "output", "source"}


def test_the_cache_loses_its_oldest_files_but_never_the_grid_or_one_in_use(tmp_path):
    home = Home(tmp_path)
    for name, hours in {"PENR2009.gsb": 90, "old": 9, "newer": 5, "in use": 0}.items():
        aged(home.cache / "files" / "a" / name, hours)
    tidy(home, 250)
    assert left(tmp_path) == {"PENR2009.gsb", "newer", "in use"}
    tidy(home, 0)
    assert left(tmp_path) == {"PENR2009.gsb", "in use"}


def test_every_scheduled_chore_exists():
    app.loader.import_default_modules()
    assert {each["task"] for each in app.conf.beat_schedule.values()} <= set(app.tasks)
