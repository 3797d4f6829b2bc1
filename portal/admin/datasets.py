"""Datasets on the desk: looking one over, publishing it, withdrawing it."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from ingest.publishing.history import record
from ingest.publishing.removal import delete_draft
from ingest.report import Report
from portal.admin.pages import report_context
from themes.models import Dataset, Status
from themes.registry import all_themes


class ThemeFilter(admin.SimpleListFilter):
    title = _("theme")
    parameter_name = "theme_slug"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [(slug, str(theme.title)) for slug, theme in all_themes().items()]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Dataset]) -> QuerySet[Dataset]:
        return queryset.filter(theme_slug=self.value()) if self.value() else queryset


@admin.register(Dataset)
class DatasetAdmin(admin.ModelAdmin[Dataset]):
    change_form_template = "admin/desk/dataset.html"
    list_display = (
        "id",
        "campaign",
        "theme_title",
        "status",
        "release_date",
        "version",
        "row_count",
        "created_at",
    )
    list_display_links = ("id", "campaign")
    list_filter = ("status", ThemeFilter)
    list_select_related = ("campaign",)
    search_fields = ("campaign__name__holds", "=campaign__idtr", "files__name__holds")
    ordering = ("-id",)
    actions = ("publish", "withdraw")
    fields = ("release_date",)

    @admin.display(description=_("theme"), ordering="theme_slug")
    def theme_title(self, dataset: Dataset) -> str:
        return str(dataset.theme.title)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Dataset]:
        return super().get_queryset(request).defer("report")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False  # datasets come from uploads

    def has_delete_permission(self, request: HttpRequest, obj: Dataset | None = None) -> bool:
        return bool(obj and obj.status == Status.DRAFT and super().has_delete_permission(request))

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        counts = {gettext("records"): sum(each.row_count for each in objs)}
        return [str(each) for each in objs], counts, set(), []

    def delete_model(self, request: HttpRequest, obj: Dataset) -> None:
        delete_draft(obj)

    def save_model(self, request: HttpRequest, obj: Dataset, form: Any, change: bool) -> None:
        obj.save(update_fields=["release_date", "updated_at"])

    def render_change_form(
        self, request: HttpRequest, context: Any, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        dataset = context["original"]
        report = Report.from_json(dataset.report)
        context |= report_context(report) | {
            "title": f"{dataset.theme.title}: {dataset.campaign.name}",
            "subtitle": None,
            "is_public": Dataset.objects.public().filter(pk=dataset.pk).exists(),
            "is_current": Dataset.objects.current().filter(pk=dataset.pk).exists(),
            "versions": Dataset.objects.filter(series=dataset.series).defer("report"),
            "statistics": [
                (dataset.theme.fields[n], each) for n, each in report.statistics.items()
            ],
        }
        return super().render_change_form(request, context, *args, **kwargs)

    def response_change(self, request: HttpRequest, obj: Dataset) -> HttpResponse:
        for button, action in (("_publish", self.publish), ("_withdraw", self.withdraw)):
            if button in request.POST:
                action(request, Dataset.objects.filter(pk=obj.pk))
                return HttpResponseRedirect(request.path)
        return super().response_change(request, obj)

    def log_change(self, request: HttpRequest, obj: Dataset, message: Any) -> Any:
        if message:
            text = (
                gettext("Set the release date to {date}.")
                if obj.release_date
                else gettext("Removed the release date.")
            )
            record(request.user, obj, text.format(date=obj.release_date))

    @admin.action(description=_("Publish the selected datasets"), permissions=["change"])
    def publish(self, request: HttpRequest, datasets: QuerySet[Dataset]) -> None:
        chosen = datasets.exclude(status=Status.PUBLISHED)
        self._set_status(request, chosen, Status.PUBLISHED, gettext("Published dataset {dataset}."))

    @admin.action(description=_("Withdraw the selected datasets"), permissions=["change"])
    def withdraw(self, request: HttpRequest, datasets: QuerySet[Dataset]) -> None:
        chosen = datasets.filter(status=Status.PUBLISHED)
        self._set_status(request, chosen, Status.WITHDRAWN, gettext("Withdrew dataset {dataset}."))

    def _set_status(
        self, request: HttpRequest, datasets: QuerySet[Dataset], status: Status, text: str
    ) -> None:
        for dataset in datasets:
            dataset.set_status(status)
            record(request.user, dataset, text.format(dataset=dataset.pk))
            self.message_user(request, text.format(dataset=dataset.pk))
