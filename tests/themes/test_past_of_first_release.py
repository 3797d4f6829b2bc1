"""What the upgrade makes of datasets as release 0.1.0 left them."""

from datetime import UTC, date, datetime
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.contrib.admin.models import CHANGE, LogEntry
from django.contrib.contenttypes.models import ContentType
from django.core.management import call_command
from django.db import connection

from tests.archive import load, records
from tests.people import curator
from tests.sigeof.stored_archive import FOLDER
from themes.history import event_line
from themes.models import Campaign, Dataset, Descent, Event, Term

pytestmark = pytest.mark.django_db


def on(day):
    return datetime(2025, 3, day, 12, tzinfo=UTC)


def values(**filters):
    return [each.values["A1"] for each in records("gravity", **filters)]


def test_versions_get_their_terms_origins_and_history():
    states = {}

    def version(rows, before, day, status, **more):
        made = load(
            "gravity", "station,lon,lat,A1\n" + rows, replaces=before and before.pk, publish=False
        )
        old = {"status": status, "created_at": on(day), "updated_at": on(20)}
        states[made.pk] = old | more
        return made

    first = version("a,-3,40,1\nb,-4,40,2\n", None, 1, "published", options={"publish": True})
    second = version("b,-4.5,40,20\nc,-3,40,10\n", first, 5, "published")
    third = version("b,-4.5,40,200\n", second, 9, "withdrawn")
    fourth = version("b,-4.5,40,300\n", third, 11, "published", release_date=date(2199, 1, 1))
    (entry,) = LogEntry.objects.log_actions(
        curator().pk, [second], CHANGE, f"Published dataset {second.pk}."
    )
    LogEntry.objects.filter(pk=entry.pk).update(action_time=on(7))
    for pk, state in states.items():
        Dataset.objects.filter(pk=pk).update(**state)
    Descent.objects.all().delete()
    assert not Term.objects.exists()

    migration = import_module("themes.migrations.0003_past_of_first_release")
    migration.fill(apps, SimpleNamespace(connection=connection))
    by_day = [values(as_of=day) for day in ("2025-02-28", "2025-03-06", "2025-03-07")]
    assert (by_day, values()) == ([[], [1, 2], [20, 10]], [20, 10])
    ids = (first.first_id, first.first_id + 1, third.first_id, fourth.first_id)
    assert [values(ids=each) for each in ids] == [[10], [20], [20], []]
    line = f"2025-03-07 12:00 UTC, curator on the desk: Published dataset {second.pk}."
    assert line in map(event_line, Event.objects.all())


def test_the_stored_archive_was_public_from_the_time_of_its_loading():
    call_command("restore", FOLDER / "0.1.0.zip", verbosity=0)
    ContentType.objects.clear_cache()
    loaded = Dataset.objects.get(theme_slug="gravity").created_at
    before, then = loaded.replace(year=loaded.year - 1).isoformat(), loaded.isoformat()
    assert (len(values(as_of=before)), len(values(as_of=then))) == (0, 9)
    assert Dataset.objects.current().count() == Event.objects.filter(action="ingest").count() == 13
    assert set(Campaign.objects.values_list("version", flat=True)) == {1}
