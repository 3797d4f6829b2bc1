"""The history on the desk. It takes the place of the log that Django's admin keeps."""

from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from ingest.roles import visible_to
from portal.admin.pages import desk_page, staff_view
from themes.history import sentence
from themes.models import Dataset
from themes.models.dataset import release_due

PAGE_SIZE = 100


class WithHistory(admin.ModelAdmin[Any]):
    """For a model whose changes the services record."""

    def history_view(self, request: HttpRequest, object_id: str, *_more: Any) -> HttpResponse:
        found = self.get_object(request, object_id)
        if found is None or not self.has_view_or_change_permission(request, found):
            raise PermissionDenied
        return redirect(f"{reverse('desk:history')}?{self.opts.model_name}={found.pk}")

    def _log_nothing(self, *_arguments: Any) -> Any:
        return None

    log_addition = log_change = log_deletions = _log_nothing  # type: ignore[assignment]


@staff_view
def history_page(request: HttpRequest) -> HttpResponse:
    if not admin.site.get_model_admin(Dataset).has_view_permission(request):
        raise PermissionDenied
    release_due()
    about = {name: request.GET[name] for name in ("campaign", "dataset") if request.GET.get(name)}
    if not all(each.isdecimal() for each in about.values()):
        raise Http404
    events = visible_to(request.user).events.filter(
        **{f"{name}_id": int(each) for name, each in about.items()}
    )
    page = Paginator(events.order_by("-id"), PAGE_SIZE).get_page(request.GET.get("page"))
    rows = [(each, sentence(each)) for each in page]
    return desk_page(request, "history", _("History"), rows=rows, page=page, about=about)
