"""A curator's own token for the API."""

from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from rest_framework.authtoken.models import Token

from portal.admin.pages import curator_view, desk_page


@curator_view
def token_page(request: HttpRequest) -> HttpResponse:
    assert isinstance(request.user, User)
    own, key = Token.objects.filter(user=request.user), ""
    if request.method == "POST":
        own.delete()
        if "create" in request.POST:
            key = Token.objects.create(user=request.user).key
    return desk_page(request, "token", _("API token"), key=key, token=own.first())
