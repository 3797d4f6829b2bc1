"""Datasets on the desk: looking one over, publishing it, withdrawing it."""

from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.db.models.fields.json import KT
from django.db.models.functions import Coalesce
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from formats.errors import FormatError
from ingest.models import Submission
from ingest.publishing.service import delete_draft
from ingest.report import Report
from ingest.roles import is_depositor, may_submit, may_upload, visible_to
from portal.admin.depositing.submissions import dataset_context
from portal.admin.history import WithHistory
from portal.admin.pages import report_context
from portal.admin.publishing import act_on, effect_page
from themes.history import Actor, campaign_change_lines, last_event_id
from themes.models import Dataset, Status
from themes.query.text import holds_words
from themes.registry import all_themes
from themes.versions.differences import differences


class ThemeFilter(admin.SimpleListFilter):
    title = _("theme")
    parameter_name = "theme_slug"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [(slug, str(theme.title)) for slug, theme in all_themes().items()]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Dataset]) -> QuerySet[Dataset]:
        return queryset.filter(theme_slug=self.value()) if self.value() else queryset


@admin.register(Dataset)
class DatasetAdmin(WithHistory):
    change_form_template = "admin/desk/dataset.html"
    list_display = (
        "id",
        "campaign_title",
        "theme_title",
        "status",
        "release_date",
        "version",
        "row_count",
        "created_at",
    )
    list_display_links = ("id", "campaign_title")
    list_filter = ("status", ThemeFilter)
    list_select_related = ("campaign",)
    search_fields = (
        "campaign__name__holds",
        "=campaign__idtr",
        "files__name__holds",
    )
    ordering = ("-id",)
    actions = ("publish", "withdraw")
    fields = ("release_date",)

    @admin.display(description=_("campaign"), ordering="campaign")
    def campaign_title(self, dataset: Dataset) -> str:
        return f"{dataset.campaign_id} {dataset.campaign_name}"

    @admin.display(description=_("theme"), ordering="theme_slug")
    def theme_title(self, dataset: Dataset) -> str:
        mark = f" ({gettext('digitised')})" if dataset.is_digitised else ""
        return f"{dataset.theme.title}{mark}"

    def get_queryset(self, request: HttpRequest) -> QuerySet[Dataset]:
        return visible_to(request.user).datasets.defer("report")

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> Any:
        found, has_repeats = super().get_search_results(request, queryset, search_term)
        if not search_term.strip():
            return found, has_repeats
        waiting = Coalesce(KT("campaign_fields__name"), KT("campaign_defaults__name"))
        return found | queryset.filter(holds_words(waiting, search_term)), has_repeats

    def has_view_permission(self, request: HttpRequest, obj: Dataset | None = None) -> bool:
        """Whoever uploads sees what came of it. `get_queryset` keeps the rest from them."""
        return may_upload(request.user) or super().has_view_permission(request, obj)

    def has_module_permission(self, request: HttpRequest) -> bool:
        return is_depositor(request.user) or super().has_module_permission(request)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False  # datasets come from uploads

    def has_delete_permission(self, request: HttpRequest, obj: Dataset | None = None) -> bool:
        if not obj or obj.status != Status.DRAFT or Submission.objects.waiting().beside(obj):
            return False
        if is_depositor(request.user) and may_submit(request.user, obj):
            # Unless a curator has worked on it.
            built_on = Dataset.objects.filter(replaces=obj).exclude(created_by=obj.created_by)
            return not (built_on.exists() or obj.private_links.exists())
        return super().has_delete_permission(request)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        counts = {gettext("records"): sum(each.row_count for each in objs)}
        return [str(each) for each in objs], counts, set(), []

    def delete_model(self, request: HttpRequest, obj: Dataset) -> None:
        try:
            delete_draft(obj, Actor.of(request))
        except FormatError as refusal:  # it was submitted meanwhile
            raise PermissionDenied(str(refusal)) from None

    def change_view(self, request: HttpRequest, object_id: str, *more: Any, **named: Any) -> Any:
        if request.method != "POST":
            return super().change_view(request, object_id, *more, **named)
        dataset = self.get_object(request, object_id)
        if dataset is None or not self.has_change_permission(request, dataset):
            raise PermissionDenied
        return act_on(request, dataset)

    def render_change_form(
        self, request: HttpRequest, context: Any, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        seen, dataset = last_event_id(), context["original"]
        dataset.refresh_from_db()  # so that the page is no older than `seen`
        report, itself = Report.from_json(dataset.report), Dataset.objects.filter(pk=dataset.pk)
        versions = visible_to(request.user).datasets.filter(series=dataset.series)
        context |= report_context(report) | {
            "title": f"{dataset.theme.title}: {dataset.campaign_name}",
            "subtitle": None,
            "seen": seen,
            "release_date": dataset.embargo() or dataset.release_date,
            "is_public": itself.public().exists(),
            "is_current": itself.current().exists(),
            "waiting": campaign_change_lines(dataset.campaign.changes_by(dataset.waiting_fields())),
            "differences": dataset.replaces and differences(dataset, dataset.replaces),
            "versions": versions.defer("report"),
            "statistics": [
                (dataset.theme.fields[n], each) for n, each in report.statistics.items()
            ],
        }
        context |= dataset_context(request, dataset)
        return super().render_change_form(request, context, *args, **kwargs)

    @admin.action(description=_("Publish the selected datasets"), permissions=["change"])
    def publish(self, request: HttpRequest, datasets: QuerySet[Dataset]) -> HttpResponse:
        return effect_page(request, "publish", datasets.exclude(status=Status.PUBLISHED))

    @admin.action(description=_("Withdraw the selected datasets"), permissions=["change"])
    def withdraw(self, request: HttpRequest, datasets: QuerySet[Dataset]) -> HttpResponse:
        return effect_page(request, "withdraw", datasets.filter(status=Status.PUBLISHED))
