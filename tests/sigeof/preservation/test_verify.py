from datetime import timedelta
from pathlib import Path

import pytest
from django.contrib.auth.models import User
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.utils import timezone

from jobs.models import Job, State
from sigeof.monitoring.mail import tell_administrators
from sigeof.tasks import verify_if_due
from tests import samples
from tests.archive import load
from tests.queue import work_off
from themes.models import Dataset, StoredFile

pytestmark = pytest.mark.django_db


@pytest.fixture
def dataset():
    return load("flight-points", samples.FLIGHT_POINTS)


def stored_path(dataset):
    return Path(default_storage.path(dataset.files.get().file.key))


def rot(dataset):
    stored_path(dataset).write_text(samples.FLIGHT_POINTS.replace("43000", "43001"))


def test_a_sound_archive_passes(dataset, capsys):
    call_command("verify")
    assert "3 records in 1 datasets.\nAll is intact." in capsys.readouterr().out


@pytest.mark.parametrize(
    ("harm", "message"),
    [
        (rot, r"data.csv of dataset \d+\) does not match its checksum"),
        (lambda dataset: stored_path(dataset).unlink(), "is missing"),
        (lambda dataset: dataset.theme.model.objects.first().delete(), "2 records instead of 3"),
        (lambda dataset: dataset.theme.model.objects.all().delete(), "0 records instead of 3"),
        (lambda dataset: Dataset.objects.update(first_id=dataset.first_id + 1), "other ids"),
        (lambda dataset: dataset.theme.model.objects.update(dataset=0), "does not exist"),
    ],
)
def test_damage_is_named(dataset, harm, message):
    harm(dataset)
    with pytest.raises(CommandError, match=message):
        call_command("verify")


def test_a_lost_file_is_mended_by_ingesting_it_again(dataset):
    stored_path(dataset).unlink()
    assert load("flight-points", samples.FLIGHT_POINTS) == dataset
    assert stored_path(dataset).read_text() == samples.FLIGHT_POINTS


def test_the_scheduler_verifies_once_a_week_and_tells_of_damage(dataset, mailoutbox):
    User.objects.create_superuser("admin", "admin@example.org")
    User.objects.create_user("curator", "curator@example.org", is_staff=True)
    verify_if_due()
    assert not Job.objects.exists()
    over_a_week_ago = timezone.now() - timedelta(days=8)
    StoredFile.objects.update(stored_at=over_a_week_ago)
    for _tick in range(2):
        verify_if_due()
        work_off()
    assert Job.objects.get().result == {"files": 1, "datasets": 1, "records": 3}
    Job.objects.update(created_at=over_a_week_ago)
    rot(dataset)
    verify_if_due()
    work_off()
    assert "checksum" in Job.objects.get(state=State.FAILED).message
    (mail,) = mailoutbox
    assert (mail.to, "data.csv" in mail.body) == (["admin@example.org"], True)


def test_mail_needs_a_server_and_its_failure_is_only_logged(settings, monkeypatch):
    def refuse(_backend):
        tried.append(settings.EMAIL_HOST)
        raise ConnectionRefusedError

    tried = []
    User.objects.create_superuser("admin", "admin@example.org")
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    monkeypatch.setattr(f"{settings.EMAIL_BACKEND}.open", refuse)
    tell_administrators("Subject", "Text")
    settings.EMAIL_HOST = "mail.example"
    tell_administrators("Subject", "Text")
    assert tried == ["mail.example"]
