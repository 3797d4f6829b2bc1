"""The mails about a submission."""

from django.conf import settings
from django.contrib.auth.models import User
from django.utils import translation
from django.utils.translation import gettext as _

from ingest.models import Submission
from ingest.roles import is_publisher
from jobs.mail import queue_mail
from themes.models import Dataset


def tell_curators(submission: Submission) -> None:
    """In every language of the site, since an account has none."""
    dataset, subjects, parts = submission.dataset, [], []
    for code, _name in settings.LANGUAGES:
        with translation.override(code):
            subjects.append(_("Dataset {dataset} was submitted").format(dataset=dataset.pk))
            text = _("{depositor} has submitted a delivery. Accept or return it on the desk.")
            parts.append(f"{text.format(depositor=dataset.created_by)}\n{_about(dataset)}")
    staff = User.objects.filter(is_staff=True, is_active=True).exclude(email="")
    addresses = [each.email for each in staff if is_publisher(each)]
    queue_mail(addresses, " / ".join(subjects), _text(submission, *parts, submission.message))


def tell_depositor(submission: Submission, published: Dataset | None) -> None:
    dataset = submission.dataset
    if not (dataset.created_by and dataset.created_by.is_active):
        return
    with translation.override(submission.language):
        if published is None:
            subject = _("Dataset {dataset} was returned")
            news = _("A curator has returned your delivery, with this comment:")
        else:
            subject, news = _("Dataset {dataset} was accepted"), _acceptance(dataset, published)
        text = _text(submission, _about(dataset), news, submission.comment)
        queue_mail([dataset.created_by.email], subject.format(dataset=dataset.pk), text)


def _acceptance(dataset: Dataset, published: Dataset) -> str:
    if published.is_released:
        news = _("Your delivery is now public.")
    else:
        news = _("Your delivery will be public from {date}.").format(date=published.release_date)
    if published != dataset:
        news += " " + _("A curator corrected it first.")
    return news


def _about(dataset: Dataset) -> str:
    return _("{theme}: {campaign}. Records: {count}.").format(
        theme=dataset.theme.title, campaign=dataset.campaign_name, count=dataset.row_count
    )


def _text(submission: Submission, *paragraphs: str) -> str:
    return "\n\n".join(filter(None, [*paragraphs, submission.page_url])) + "\n"
