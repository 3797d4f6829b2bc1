"""A campaign's metadata on the desk."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils import timezone

from themes.models import Campaign, Dataset


class DatasetInline(admin.TabularInline[Dataset, Campaign]):
    model = Dataset
    fields = readonly_fields = ("theme_slug", "status", "release_date", "version", "row_count")
    show_change_link = True
    can_delete = False
    max_num = 0


@admin.register(Campaign)
class CampaignAdmin(admin.ModelAdmin[Campaign]):
    list_display = ("idtr", "name", "year", "client", "licence", "region")
    list_display_links = ("idtr", "name")
    list_filter = ("region", "synthetic")
    search_fields = ("name__holds", "title__holds", "client__holds", "contractor__holds", "=idtr")
    inlines = (DatasetInline,)
    exclude = ("utm_epsg",)

    def get_readonly_fields(self, request: HttpRequest, obj: Campaign | None = None) -> list[str]:
        """The stored coordinates depend on the region."""
        if obj is None:
            return []
        return ["idtr", "region"] if obj.datasets.exists() else ["idtr"]

    def save_model(self, request: HttpRequest, obj: Campaign, form: Any, change: bool) -> None:
        obj.save()
        obj.datasets.update(updated_at=timezone.now())  # their records show the campaign's name
