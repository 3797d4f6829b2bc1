from typing import Any

from django.conf import settings
from django.core.mail import send_mail
from django.utils.translation import gettext as _

from jobs.models import Job
from jobs.progress import Progress
from jobs.runner import FailureError, job_task


@job_task("mail", queue="processing")
def mail_job(job: Job, _progress: Progress) -> dict[str, Any]:
    asked = job.arguments
    try:
        send_mail(f"[SIGEOF] {asked['subject']}", asked["text"], settings.SERVER_EMAIL, asked["to"])
    except (OSError, ValueError) as error:
        raise FailureError(_("The mail could not be sent: {error}").format(error=error)) from error
    return {}
