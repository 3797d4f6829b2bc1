"""Models on the desk: computing them in bulk, reviewing them, and publishing them."""

from collections import defaultdict
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.core.exceptions import BadRequest
from django.core.paginator import Paginator
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from ingest.typed_numbers import WholeNumberField
from jobs.models import Job, State
from portal.admin.pages import desk_page, job_or_404, publisher_view
from processing.forms import selection_in
from processing.interpreting import (
    Summary,
    interpret,
    interpret_job,
    interpreted_themes,
    queue_interpretation,
)
from themes.history import Actor
from themes.interpretation import presenting, publishing
from themes.interpretation.query import WORST_FIRST, ranked
from themes.models import Dataset, EarthModel, ModelKind, RecordModel, Status
from themes.query.filters import MAX_INTEGER, FilterError
from themes.query.selection import Selection
from themes.records.presentation import plots_and_warnings
from themes.records.stored import stored_records
from themes.registry import all_themes

PAGE_SIZE = 100
ACTIONS = {
    "publish": gettext_lazy("Publish"),
    "prefer": gettext_lazy("Prefer"),
    "withdraw": gettext_lazy("Withdraw"),
    "delete": gettext_lazy("Delete drafts"),
}


class InterpretForm(forms.Form):
    theme = forms.ChoiceField(
        label=gettext_lazy("Theme"),
        choices=lambda: [(slug, str(each.title)) for slug, each in interpreted_themes().items()],
    )
    selection = forms.CharField(
        label=gettext_lazy("Only these records: a filter, or the map's address"),
        help_text="campaign=56&year__gte=1990",
        required=False,
    )

    def clean(self) -> None:
        slug, text = self.cleaned_data.get("theme"), self.cleaned_data.get("selection", "")
        if slug:
            try:
                typed = text if "?" in text or "://" in text else f"{slug}?{text}"
                self.cleaned_data["filter"] = selection_in(typed, (slug,))[1]
            except FilterError as error:
                self.add_error("selection", str(error))


class Choice(forms.Form):
    """Which models are listed."""

    theme = forms.ChoiceField(
        label=gettext_lazy("Theme"),
        choices=lambda: [
            ("", ""),
            *((slug, str(t.title)) for slug, t in all_themes().items() if t.interpretation),
        ],
        required=False,
    )
    status = forms.ChoiceField(
        label=gettext_lazy("State"), choices=[("", ""), *Status.choices], required=False
    )
    kind = forms.ChoiceField(
        label=gettext_lazy("Kind"), choices=[("", ""), *ModelKind.choices], required=False
    )
    campaign = WholeNumberField(label="IDTR", min_value=0, max_value=MAX_INTEGER, required=False)
    record = WholeNumberField(label="ID", min_value=0, max_value=MAX_INTEGER, required=False)
    job = forms.UUIDField(widget=forms.HiddenInput, required=False)

    def links(self, request: HttpRequest) -> QuerySet[RecordModel]:
        """One for each model: on the record that is asked for, or else on its best version."""
        if not self.is_valid():
            return RecordModel.objects.none()
        given = self.cleaned_data
        columns = {
            "theme": "model__theme_slug",
            "status": "model__status",
            "kind": "model__kind",
            "campaign": "dataset__campaign",
            "record": "record_id",
        }
        chosen = {column: given[n] for n, column in columns.items() if given[n] not in ("", None)}
        links = RecordModel.objects.filter(**chosen)
        if given["job"]:
            links = links.filter(
                model__in=job_or_404(request, given["job"]).result.get("models", ())
            )
        return links if given["record"] else _one_each(links)


def _one_each(links: QuerySet[RecordModel]) -> QuerySet[RecordModel]:
    """On the current version if it has the model, or else on the latest that does."""
    current = Q(dataset__in=Dataset.objects.current())
    others = RecordModel.objects.filter(model=OuterRef("model"))
    better = others.filter(current | Q(dataset__gt=OuterRef("dataset")))
    return links.filter(current | ~Exists(better))


@publisher_view
def interpret_page(request: HttpRequest) -> HttpResponse:
    form = InterpretForm(request.POST or None, initial=request.GET.dict())
    lines = []
    if form.is_valid():
        asked = (
            all_themes()[form.cleaned_data["theme"]],
            form.cleaned_data["filter"],
            Actor.of(request),
        )
        summary = interpret(*asked, dry_run=True)
        if not summary.selected:
            form.add_error("selection", _("The selection holds no records."))
        elif "count" in request.POST:
            lines = summary.lines()
        else:
            return redirect("desk:job", queue_interpretation(*asked, request.user).pk)
    groups = [(_("Records"), list(form))]
    return desk_page(request, "interpret", _("Automatic models"), groups=groups, lines=lines)


def job_context(job: Job) -> dict[str, Any]:
    """What a job's page says of the models that it made."""
    context: dict[str, Any] = {}
    if job.state == State.DONE and job.task == interpret_job.name:
        context["interpreted"] = Summary(**job.result)
    if job.state == State.DONE and job.result.get("models"):
        context["models_url"] = f"{reverse('desk:models')}?job={job.pk}"
    return context


@publisher_view
def model_list(request: HttpRequest) -> HttpResponse:
    choice = Choice(request.GET)
    links = choice.links(request).select_related("model").order_by(*WORST_FIRST)
    page = Paginator(links.defer("model__details"), PAGE_SIZE).get_page(request.GET.get("page"))
    query = urlencode({name: text for name, text in request.GET.items() if name != "page"})
    context = {"choice": choice, "page": page, "rows": _rows(list(page)), "query": query}
    return desk_page(request, "models", _("Models"), actions=ACTIONS, **context)


def _rows(links: list[RecordModel]) -> list[dict[str, Any]]:
    ids = defaultdict(list)
    names: dict[tuple[str, int], str] = {}
    for each in links:
        ids[each.model.theme_slug].append(each.record_id)
    for slug, own in ids.items():
        theme = all_themes()[slug]
        assert theme.native, "only these themes have models"
        rows = theme.model.objects.filter(pk__in=own).values_list("id", theme.native.name.column)
        names |= {(slug, pk): name for pk, name in rows}
    around = RecordModel.objects.filter(
        dataset__in={each.dataset_id for each in links},
        record_id__in={each.record_id for each in links},
    )
    firsts: dict[tuple[int, int], int] = {}
    for pk, dataset_id, record_id in ranked(around).values_list("pk", "dataset", "record_id"):
        firsts.setdefault((dataset_id, record_id), pk)
    return [
        {
            "link": each,
            "name": names[each.model.theme_slug, each.record_id],
            "quantity": _(each.model.quantity),
            "is_preferred": each.pk in firsts.values(),
        }
        for each in links
    ]


@publisher_view
def model_page(request: HttpRequest, model_id: int) -> HttpResponse:
    model = get_object_or_404(EarthModel, pk=model_id)
    link = _one_each(model.links.all()).get()
    selection = Selection(link.dataset.theme, (link.dataset,)).where(Q(id=link.record_id))
    (record,), (row,) = stored_records(selection), _rows([link])
    plots, warnings = plots_and_warnings(record, [link])
    context = {
        "row": row,
        "model": model,
        "plots": plots,
        "warnings": warnings,
        "figures": presenting.figures_of(model),
        "parameters": presenting.parameter_text(model),
    }
    return desk_page(request, "model", f"{row['name']}: {model}", actions=ACTIONS, **context)


@publisher_view
def act_page(request: HttpRequest) -> HttpResponse:
    """The effect first. The act follows only if its effect is still the one that was shown."""
    given = request.POST
    if (action := given.get("action", "")) not in ACTIONS:
        return redirect("desk:models")
    query = QueryDict(given.get("query", ""))
    back = f"{reverse('desk:models')}?{query.urlencode()}"
    ids, actor = _ids(request, query), Actor.of(request)
    act, how = publishing.ACTS[action], {"reason": given.get("reason", "")[:2000].replace("\0", "")}
    if not ids:
        messages.warning(request, _("Tick at least one model."))
        return redirect(back)
    try:
        effect = act(ids, actor, dry_run=True)
        if given.get("seen") == effect.mark and (given.get("confirmed") or not effect.cautions):
            messages.success(request, " ".join(act(ids, actor, seen=effect.mark, **how).lines()))
            return redirect(back)
    except publishing.ActError as error:
        messages.error(request, str(error))
        return redirect(back)
    context = {
        "effect": effect,
        "is_stale": given.get("seen", effect.mark) != effect.mark,
        "ids": ",".join(map(str, ids)),
        "query": query.urlencode(),
        "back": back,
    }
    return desk_page(request, "models_act", str(ACTIONS[action]), **context, **how)


def _ids(request: HttpRequest, query: QueryDict) -> list[int]:
    if request.POST.get("all"):
        return sorted(Choice(query).links(request).values_list("model", flat=True))
    texts = [part for each in request.POST.getlist("ids") for part in each.split(",")]
    if not all(each.isascii() and each.isdigit() and len(each) < 19 for each in texts):
        raise BadRequest
    return sorted(set(map(int, texts)))
