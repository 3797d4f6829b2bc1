"""DOIs on the desk: the list of them all, and one campaign's."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from catalogue.dois import reserving
from catalogue.dois.aims import Goal, aims_of
from catalogue.dois.datacite import repository
from catalogue.dois.wording import notes_on, problem_of
from catalogue.metadata.campaigns import expected_description
from catalogue.metadata.gaps import Standard, gaps
from catalogue.models import Doi, DoiState
from formats.errors import FormatError
from ingest.roles import visible_to
from portal.admin.pages import desk_page, publisher_view
from themes.history import Actor
from themes.models import Campaign, Dataset, Status

PAGE_SIZE = 100


@publisher_view
def doi_list(request: HttpRequest) -> HttpResponse:
    """Those with a problem come first."""
    dois = Doi.objects.exclude(state=DoiState.DELETED).select_related("campaign")
    page = Paginator(dois.order_by("-failures", "-pk"), PAGE_SIZE).get_page(request.GET.get("page"))
    rows = [(each, problem_of(each)) for each in page]
    return desk_page(request, "dois", _("DOIs"), page=page, rows=rows, why_off=_why_off())


@publisher_view
def doi_page(request: HttpRequest, idtr: int) -> HttpResponse:
    campaign = get_object_or_404(visible_to(request.user).campaigns, pk=idtr)
    doi = Doi.objects.filter(campaign=campaign).first()
    if request.method == "POST":
        try:
            _act(request, campaign, doi)
        except FormatError as refusal:
            messages.error(request, str(refusal))
        return redirect("desk:doi", idtr)
    expected = expected_description(campaign)
    context: dict[str, Any] = {
        "campaign": campaign,
        "doi": doi,
        "why_off": _why_off(),
        "typed": reserving.typed_doi(campaign),
        "is_public": campaign.datasets.current().exists(),
        "gaps": gaps(expected, Standard.DATACITE) if expected else [],
    }
    if doi:
        context |= {"notes": notes_on(doi, *aims_of([doi])), "problem": problem_of(doi)}
    return desk_page(
        request, "doi", _("DOI of {campaign}").format(campaign=campaign.label), **context
    )


def effect_lines(dataset: Dataset) -> list[str]:
    """What the act just carried out on this dataset means for its campaign's DOI."""
    doi = Doi.objects.filter(campaign=dataset.campaign_id).first()
    if not (doi and repository()):
        return []
    (aim,) = aims_of([doi])
    is_findable = doi.state == DoiState.FINDABLE
    if aim.goal is Goal.FINDABLE and not aim.is_ready and not doi.may_be_public:
        text = _("The DOI {doi} stays reserved. Its page on the desk says what it waits for.")
    elif aim.goal is Goal.FINDABLE and not is_findable:
        text = _("The DOI {doi} becomes findable at DataCite, and can then never be deleted.")
    elif aim.goal is Goal.RESERVED and dataset.status == Status.PUBLISHED:
        text = _("The DOI {doi} becomes findable on the release date.")
    elif aim.goal is not Goal.FINDABLE and is_findable:
        text = _("The DOI {doi} leaves DataCite's search. Its page says that the data are gone.")
    else:
        return []
    return [text.format(doi=doi.name)]


def _act(request: HttpRequest, campaign: Campaign, doi: Doi | None) -> None:
    action = request.POST.get("act")
    if action == "reserve":
        reserving.reserve(campaign, Actor.of(request))
    elif action not in ("give-up", "again"):
        raise Http404
    elif not doi or doi.name != request.POST.get("doi"):
        messages.error(request, _("Nothing was done, because the DOI has changed. Look again."))
    elif action == "give-up":
        reserving.give_up(doi, Actor.of(request))
        messages.success(request, _("Gave up the DOI {doi}.").format(doi=doi.name))
    else:
        reserving.send_again(doi)
        messages.success(request, _("It will be sent again within about a minute."))


def _why_off() -> str:
    if not settings.SIGEOF_DATACITE:
        return _("DOIs are off. The operator turns them on with an account at DataCite.")
    if not repository():
        return _("DOIs are off until the operator gives the portal's address in the site's file.")
    return ""
