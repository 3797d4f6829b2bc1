"""The administrator's list of depositors, with the form that makes or changes one."""

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from formats.errors import FormatError
from ingest.depositing.accounts import depositors, save_depositor
from ingest.forms import IdsField
from ingest.models import Assignment
from portal.admin.pages import desk_page, staff_view
from themes.history import Actor


class DepositorForm(forms.Form):
    name = forms.CharField(label=_("User name"), max_length=150)
    email = forms.EmailField(label=_("Mail address"), required=False)
    campaigns = IdsField(
        label=_("Assigned campaigns"),
        help_text=_("Numbers, separated by commas. Public campaigns need not be assigned."),
        required=False,
    )


@staff_view
def depositor_list(request: HttpRequest) -> HttpResponse:
    if not getattr(request.user, "is_superuser", False):
        raise PermissionDenied
    assigned: dict[int, list[str]] = {}
    for holder, idtr in Assignment.objects.values_list("depositor", "idtr"):
        assigned.setdefault(holder, []).append(str(idtr))
    chosen = depositors().filter(username=request.GET.get("name", "").replace("\0", "")).first()
    form, password = DepositorForm(request.POST or None), None
    if chosen:
        campaigns = ", ".join(assigned.get(chosen.pk, ()))
        form.initial = {"name": chosen.username, "email": chosen.email, "campaigns": campaigns}
        form.fields["name"].disabled = True
    if form.is_valid():
        password = _save(request, form, is_new=not chosen)
        if not (form.errors or password):
            messages.success(request, gettext("The depositor was saved."))
            return redirect("desk:depositors")
    return desk_page(
        request,
        "depositors",
        gettext("Depositors"),
        rows=[(each, ", ".join(assigned.get(each.pk, ()))) for each in depositors()],
        groups=[(chosen or gettext("New depositor"), list(form))],
        form=form,
        password=password,
    )


def _save(request: HttpRequest, form: DepositorForm, *, is_new: bool) -> str | None:
    name, email, campaigns = (form.cleaned_data[each] for each in ("name", "email", "campaigns"))
    if is_new and depositors().filter(username=name).exists():
        form.add_error("name", gettext("There is already a depositor of this name."))
        return None
    try:
        return save_depositor(name, Actor.of(request), email=email, campaigns=campaigns)
    except FormatError as refusal:
        form.add_error(None, str(refusal))
        return None
