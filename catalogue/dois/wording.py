"""How a DOI stands, in a curator's words."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from catalogue.dois.aims import Aim, Goal
from catalogue.dois.datacite import repository
from catalogue.dois.reserving import typed_doi
from catalogue.models import Doi, DoiState

PROBLEMS = {
    "unreachable": gettext_noop("DataCite did not answer as it should."),
    "busy": gettext_noop("DataCite asked the portal to slow down."),
    "login": gettext_noop("DataCite did not accept the account. The operator can mend that."),
    "refused": gettext_noop("DataCite refused the request."),
    "ignored": gettext_noop("DataCite accepted the request, but did not change the DOI's state."),
    "renamed": gettext_noop("The first name was taken, so the portal chose another."),
    "taken": gettext_noop(
        "At DataCite this DOI now leads elsewhere, so the portal leaves it alone."
    ),
}


def problem_of(doi: Doi) -> str:
    return f"{_(PROBLEMS[doi.error_code])} {doi.error_detail}".strip() if doi.error_code else ""


def notes_on(doi: Doi, aim: Aim) -> list[str]:
    """What it waits for, and what a curator might not expect."""
    account, typed = repository(), typed_doi(doi.campaign) if doi.campaign else ""
    is_followed = account and account.url == doi.service
    cases = [
        (
            not is_followed,
            _("The portal is not set up for {service}, so this DOI is not kept up to date.").format(
                service=doi.service
            ),
        ),
        (
            is_followed and aim.mark != doi.tried,
            _("A change is waiting. It is sent to DataCite within about a minute."),
        ),
        (doi.state == DoiState.UNSENT, _("Do not quote it until DataCite has confirmed it.")),
        (
            doi.state == DoiState.DRAFT and aim.goal is not Goal.FINDABLE,
            _("It can be quoted in a manuscript. It will resolve when the data become public."),
        ),
        (doi.is_on_test_system, _("It is on DataCite's test system, so citations never show it.")),
        (
            typed.lower() not in ("", doi.name),
            _(
                "The campaign has another DOI, {doi}, which citations keep. "
                "While it does, a reserved DOI is not made findable."
            ).format(doi=typed),
        ),
    ]
    return [text for applies, text in cases if applies]
