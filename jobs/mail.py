"""Mail, where it is set up. It goes out as a job, so a silent server holds up nobody."""

from collections.abc import Iterable

from django.conf import global_settings, settings

from jobs.runner import enqueue
from jobs.tasks import mail_job


def is_mail_set_up() -> bool:
    return bool(settings.EMAIL_HOST or settings.EMAIL_BACKEND != global_settings.EMAIL_BACKEND)


def queue_mail(addresses: Iterable[str], subject: str, text: str) -> None:
    """Nothing is sent if the transaction is rolled back."""
    recipients = sorted(set(filter(None, addresses)))
    if recipients and is_mail_set_up():
        subject = " ".join(subject.split())
        enqueue(mail_job, subject, {"to": recipients, "subject": subject, "text": text})
