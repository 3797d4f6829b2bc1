"""A dataset's private links: making, listing and revoking them."""

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from formats.errors import FormatError
from ingest.depositing import private_links
from ingest.typed_numbers import WholeNumberField
from portal.admin.pages import dataset_or_404, desk_page, publisher_view
from themes import locks
from themes.history import Actor
from themes.models import Dataset
from themes.site import current_site


class LinkForm(forms.Form):
    partner = forms.CharField(
        label=_("Who it is for"), help_text=_("The history names them so."), max_length=200
    )
    days = WholeNumberField(
        label=_("Days until it expires"),
        initial=private_links.USUAL_DAYS,
        min_value=1,
        max_value=private_links.MOST_DAYS,
    )


@publisher_view
def link_list(request: HttpRequest, dataset_id: int) -> HttpResponse:
    dataset = dataset_or_404(request, dataset_id)
    if "revoke" in request.POST:
        for each in dataset.private_links.all():
            if str(each.pk) == request.POST["revoke"]:
                private_links.revoke_link(each, Actor.of(request))
                messages.success(request, gettext("The link was revoked."))
        return redirect("desk:links", dataset.pk)
    form = LinkForm(request.POST or None)
    address = _make(request, dataset, form) if form.is_valid() else None
    return desk_page(
        request,
        "private_links",
        gettext("Private links"),
        dataset=dataset,
        address=address,
        links=list(dataset.private_links.all()),
        may_be_shared=private_links.may_be_shared(dataset),
        groups=[(gettext("New link"), list(LinkForm() if address else form))],
    )


@transaction.atomic
def _make(request: HttpRequest, dataset: Dataset, form: LinkForm) -> str | None:
    """A reloaded page sends its form again, and must not make a second link."""
    locks.hold(f"links of {dataset.pk}")
    if request.POST.get("seen") != str(dataset.private_links.count()):
        text = gettext("No link was made, because this page was reloaded or out of date.")
        messages.warning(request, text)
        return None
    try:
        key = private_links.make_link(dataset, Actor.of(request), **form.cleaned_data)
    except FormatError as refusal:
        messages.error(request, str(refusal))
        return None
    door = request.build_absolute_uri(current_site().url(reverse("shared:door")))
    return f"{door}#{key}"
