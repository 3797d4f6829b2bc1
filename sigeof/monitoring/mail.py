"""Word to the administrators, where mail is set up."""

import logging

from django.conf import settings
from django.contrib.auth.models import User
from django.core.mail import send_mail

from jobs.mail import is_mail_set_up

logger = logging.getLogger(__name__)


def tell_administrators(subject: str, text: str) -> None:
    """A failure to send is only logged, so that it does not hide what was to be told."""
    if not is_mail_set_up():
        return
    accounts = User.objects.filter(is_superuser=True, is_active=True).exclude(email="")
    addresses = {*accounts.values_list("email", flat=True), *(each[1] for each in settings.ADMINS)}
    if not addresses:
        logger.error("No mail was sent, because no administrator's account has an address.")
        return
    try:
        send_mail(f"[SIGEOF] {subject}", text, settings.SERVER_EMAIL, sorted(addresses))
    except (OSError, ValueError) as error:
        logger.error("The mail to the administrators could not be sent: %s", error)
