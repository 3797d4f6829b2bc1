"""A curator's own token for the API, and the administrator's list of who has one."""

from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from rest_framework.authtoken import admin as shipped
from rest_framework.authtoken.models import TokenProxy

from ingest.tokens import made_at, make_token, revoke_token
from portal.admin.pages import desk_page, uploader_view
from themes.history import Actor


@uploader_view
def token_page(request: HttpRequest) -> HttpResponse:
    assert isinstance(request.user, User)
    user, key, is_stale = request.user, None, False
    if "create" in request.POST:
        # A reloaded page sends its form again, and must not replace the token that it showed.
        key = make_token(user, Actor.of(request), seen=request.POST.get("seen", ""))
        is_stale = key is None
    elif request.method == "POST":
        revoke_token(user, Actor.of(request))
        return redirect("desk:token")
    token = TokenProxy.objects.filter(user=user).first()
    return desk_page(
        request, "token", _("API token"), key=key, token=token, seen=made_at(user), stale=is_stale
    )


class _HolderForm(forms.Form):
    user = forms.ModelChoiceField(User.objects.filter(auth_token=None).order_by("username"))


admin.site.unregister(TokenProxy)


@admin.register(TokenProxy)
class TokenAdmin(shipped.TokenAdmin):
    """It names a token by its holder, never by its key."""

    list_display = ("user", "created")
    search_fields = ("user__username__holds",)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False  # a key must not pass to another account

    def get_object(self, request: HttpRequest, object_id: str, from_field: Any = None) -> Any:
        if token := super().get_object(request, object_id, from_field):
            token.key = token.user.username  # by which pages and the log call it
        return token

    def add_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        form = _HolderForm(request.POST or None)
        form.fields["user"].label = _("Account")
        key = (
            make_token(form.cleaned_data["user"], Actor.of(request), seen="")
            if form.is_valid()
            else None
        )
        return desk_page(request, "token_for", _("API token"), form=form, key=key)

    def has_add_permission(self, request: HttpRequest) -> bool:
        """Whoever holds a key acts as its account, so no permission is enough."""
        return bool(getattr(request.user, "is_superuser", False))

    def delete_model(self, request: HttpRequest, obj: TokenProxy) -> None:
        revoke_token(obj.user, Actor.of(request))
