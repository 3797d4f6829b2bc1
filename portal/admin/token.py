"""A curator's own token for the API."""

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from rest_framework.authtoken.models import Token

from portal.admin.pages import curator_view, desk_page


@curator_view
def token_page(request: HttpRequest) -> HttpResponse:
    own, key = Token.objects.filter(user_id=request.user.pk), ""
    if request.method == "POST":
        own.delete()
        if "create" in request.POST:
            key = Token.objects.create(user_id=request.user.pk).key
    return desk_page(request, "token", _("API token"), key=key, token=own.first())
