"""The curators' queue, a depositor's own deliveries, and the buttons that move one between them."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import Prefetch
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from formats.errors import FormatError
from ingest.depositing import submissions
from ingest.depositing.private_links import may_be_shared
from ingest.models import Stage, Submission
from ingest.roles import is_publisher, may_submit, visible_to
from portal.admin.pages import dataset_or_404, desk_page, uploader_view
from portal.admin.publishing import DATASET_PAGE, effect_page
from themes.history import Actor, StaleError
from themes.models import Dataset, Status

PAGE_SIZE = 100


class Words(forms.Form):
    text = forms.CharField(required=False, max_length=submissions.MOST_CHARACTERS)
    seen = forms.IntegerField(required=False)


@uploader_view
def queue_page(request: HttpRequest) -> HttpResponse:
    datasets, page = visible_to(request.user).datasets, request.GET.get("page")
    if not is_publisher(request.user):
        latest = Prefetch("submissions", Submission.objects.order_by("-id"), "latest_first")
        own = datasets.filter(created_by=request.user.pk).lean().prefetch_related(latest)  # type: ignore[attr-defined]
        shown = Paginator(own.order_by("-id"), PAGE_SIZE).get_page(page)
        return desk_page(request, "deliveries", _("Your deliveries"), page=shown)
    found = submissions.submissions_of(datasets)
    answered = found.exclude(stage=Stage.SUBMITTED).order_by("-answered_at")
    return desk_page(
        request,
        "submissions",
        _("Submissions"),
        waiting=found.filter(stage=Stage.SUBMITTED),
        page=Paginator(answered, PAGE_SIZE).get_page(page),
    )


@uploader_view
@require_POST
def act(request: HttpRequest, dataset_id: int) -> HttpResponse:
    dataset, words = dataset_or_404(request, dataset_id), Words(request.POST)
    chosen = request.POST.get("act", "")
    is_own = may_submit(request.user, dataset)
    if not (is_own if chosen in ("submit", "recall") else is_publisher(request.user)):
        raise PermissionDenied
    if chosen == "accept":
        return effect_page(request, "publish", [dataset])
    try:
        if words.is_valid():
            messages.success(request, _carry_out(request, chosen, dataset, words.cleaned_data))
        else:
            messages.error(request, " ".join(map(str, next(iter(words.errors.values())))))
    except (FormatError, StaleError) as refusal:
        messages.error(request, str(refusal))
    return redirect(DATASET_PAGE, dataset.pk)


def _carry_out(request: HttpRequest, chosen: str, dataset: Dataset, given: dict[str, Any]) -> str:
    actor = Actor.of(request)
    if chosen == "submit":
        url = submissions.page_url_of(dataset, request)
        submissions.submit(dataset, actor, message=given["text"], page_url=url)
        return _("The delivery was submitted.")
    if chosen == "recall":
        submissions.recall(dataset, actor)
        return _("The delivery was taken back.")
    if chosen != "return":
        raise PermissionDenied
    submissions.send_back(dataset, actor, comment=given["text"], seen=given["seen"] or 0)
    return _("The delivery was returned to its depositor.")


def dataset_context(request: HttpRequest, dataset: Dataset) -> dict[str, Any]:
    """For a dataset's page. Comments on earlier versions say what this one had to mend."""
    versions = visible_to(request.user).datasets.filter(series=dataset.series)
    rounds = list(submissions.submissions_of(versions))
    waiting = next((each for each in rounds if each.stage == Stage.SUBMITTED), None)
    is_own, is_judge = may_submit(request.user, dataset), is_publisher(request.user)
    is_waiting = bool(waiting and waiting.dataset_id == dataset.pk)
    is_accepted = any(e.dataset_id == dataset.pk and e.stage == Stage.ACCEPTED for e in rounds)
    return {
        "rounds": rounds,
        "is_frozen": bool(is_own and waiting),
        "may_submit": is_own and dataset.status == Status.DRAFT and not (waiting or is_accepted),
        "may_recall": is_own and is_waiting,
        "may_answer": is_judge and is_waiting,
        "may_share": is_judge and (may_be_shared(dataset) or dataset.private_links.exists()),
        "most_characters": submissions.MOST_CHARACTERS,
    }
