"""The list of jobs: a curator's own, or everyone's for an administrator."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from ingest.roles import visible_to
from jobs.models import Job


@admin.register(Job)
class JobAdmin(admin.ModelAdmin[Job]):
    list_display = ("title", "state", "owner", "created_at", "finished_at")
    list_filter = ("state",)
    list_select_related = ("owner",)
    search_fields = ("title__holds",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Job]:
        return visible_to(request.user).jobs.defer("arguments", "result")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Job | None = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Job | None = None) -> bool:
        return False

    def change_view(
        self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        if job := self.get_object(request, object_id):
            return redirect("desk:job", job.pk)
        raise Http404
