"""Publishing and withdrawing on the desk: the effect first, then a tick for each risk."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from formats.errors import FormatError
from ingest.publishing import service
from ingest.publishing.effect import Effect
from ingest.roles import visible_to
from portal.admin.campaigns import dois
from portal.admin.pages import desk_page, staff_view
from themes.history import Actor, StaleError, last_event_id
from themes.models import Dataset, Status

DATASET_PAGE, DATASET_LIST = "admin:themes_dataset_change", "admin:themes_dataset_changelist"


class Choices(forms.Form):
    seen = forms.IntegerField(required=False)
    release_date = forms.DateField(required=False)
    reason = forms.CharField(
        label=_("Reason, for visitors to read"),
        required=False,
        widget=forms.Textarea(attrs={"rows": 2}),
    )
    no_trace = forms.BooleanField(
        label=_("Leave no trace: its pages answer as if it had never been"), required=False
    )
    all_versions = forms.BooleanField(label=_("Withdraw its other versions too"), required=False)

    @property
    def day(self) -> Any:
        """A form that has no such field keeps the date. Only an emptied field removes it."""
        return (
            self.cleaned_data["release_date"] if "release_date" in self.data else service.Keep.DATE
        )


def act_on(request: HttpRequest, dataset: Dataset) -> HttpResponse:
    """The buttons of a dataset's page."""
    if "_withdraw" in request.POST:
        return effect_page(request, "withdraw", [dataset])
    if "_publish" in request.POST or dataset.status == Status.PUBLISHED:
        return effect_page(request, "publish", [dataset])
    choices = Choices(request.POST)
    if not choices.is_valid():
        return _refused(request, [dataset], gettext("This is not a date."))
    try:
        if choices.day is not service.Keep.DATE:
            seen = choices.cleaned_data["seen"] or 0
            service.set_release_date(dataset, Actor.of(request), choices.day, seen=seen)
            messages.success(request, gettext("The release date was saved."))
    except StaleError as stale:
        return _refused(request, [dataset], str(stale))
    return _back([dataset])


@staff_view
def confirm(request: HttpRequest) -> HttpResponse:
    if not request.user.has_perm("themes.change_dataset"):
        raise PermissionDenied
    ids = [int(each) for each in request.POST.getlist("dataset") if each.isdecimal()]
    action = "withdraw" if request.POST.get("act") == "withdraw" else "publish"
    datasets = visible_to(request.user).datasets.filter(pk__in=ids)
    return effect_page(request, action, datasets, is_meant="_confirm" in request.POST)


def effect_page(
    request: HttpRequest, action: str, chosen: Iterable[Dataset], *, is_meant: bool = False
) -> HttpResponse:
    """The acts are always carried out, and rolled back unless they are meant and ticked."""
    datasets, choices = sorted(chosen, key=lambda each: each.pk), Choices(request.POST)
    if not datasets:
        return _refused(request, [], gettext("None of the selected datasets needs this."))
    if not choices.is_valid():
        return _refused(request, datasets, gettext("This is not a date."))
    ticks = set(request.POST.getlist("tick"))
    try:
        with transaction.atomic():
            service.take_turn()
            seen = last_event_id()
            if is_meant or "seen" in request.POST:
                for each in datasets:
                    service.refuse_stale_form(each, choices.cleaned_data["seen"] or 0)
            parts = [
                _part(each, _act(action, each, Actor.of(request), choices)) for each in datasets
            ]
            is_done = is_meant and all(ticks.issuperset(each["cautions"]) for each in parts)
            transaction.set_rollback(not is_done)
    except (StaleError, FormatError) as refusal:
        return _refused(request, datasets, str(refusal))
    if is_done:
        done = {
            "publish": _("Published dataset {dataset}."),
            "withdraw": _("Withdrew dataset {dataset}."),
        }
        for each in datasets:
            messages.success(request, done[action].format(dataset=each.pk))
        return _back(datasets)
    title = gettext("Publish") if action == "publish" else gettext("Withdraw")
    context = {"act": action, "parts": parts, "ticks": ticks, "choices": choices, "seen": seen}
    back = _back(datasets)["Location"]
    return desk_page(request, "effect", title, lacks_ticks=is_meant, back=back, **context)


def _act(action: str, dataset: Dataset, actor: Actor, choices: Choices) -> Effect:
    given = choices.cleaned_data
    if action == "publish":
        return service.publish(dataset, actor, release_date=choices.day)
    return service.withdraw(
        dataset,
        actor,
        reason=given["reason"],
        leaves_trace=not given["no_trace"],
        all_versions=given["all_versions"],
    )


def _part(dataset: Dataset, effect: Effect) -> dict[str, Any]:
    cautions = {f"{dataset.pk}:{code}": text for code, text in effect.cautions.items()}
    lines = [*effect.lines(), *dois.effect_lines(dataset)]
    return {"dataset": dataset, "lines": lines, "cautions": cautions}


def _refused(request: HttpRequest, datasets: list[Dataset], text: str) -> HttpResponse:
    messages.error(request, text)
    return _back(datasets)


def _back(datasets: list[Dataset]) -> HttpResponse:
    return redirect(DATASET_PAGE, datasets[0].pk) if len(datasets) == 1 else redirect(DATASET_LIST)
