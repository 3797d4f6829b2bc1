"""A campaign's documents on the desk. Each act shows its effect first."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from formats.errors import FormatError
from ingest.documents import service
from ingest.documents.uploading import DocumentsForm
from ingest.roles import visible_to
from portal.admin.pages import desk_page, publisher_view
from portal.admin.preview import attachment
from themes.history import Actor
from themes.models import Document

TITLES = {
    "publish": gettext_lazy("Publish"),
    "withdraw": gettext_lazy("Withdraw"),
    "delete": gettext_lazy("Delete"),
}


@publisher_view
def documents_page(request: HttpRequest, idtr: int) -> HttpResponse:
    campaign = get_object_or_404(visible_to(request.user).campaigns, pk=idtr)
    is_sent = request.method == "POST"
    form = DocumentsForm(campaign, *((request.POST, request.FILES) if is_sent else ()))
    if form.is_valid():
        try:
            for document, is_new in form.save(request.user, Actor.of(request)):
                text = _("Added the document {name}.") if is_new else _("{name} was already there.")
                messages.success(request, text.format(name=document.name))
        except FormatError as refusal:
            messages.error(request, str(refusal))
        return redirect("desk:documents", idtr)
    public = set(campaign.documents.public().values_list("pk", flat=True))
    rows = [(each, each.pk in public) for each in campaign.documents.select_related("file")]
    title = _("Documents of {campaign}").format(campaign=campaign.label)
    asked = request.GET.get("sources_of", "")
    offered = campaign.datasets.filter(pk=int(asked[:18])).first() if asked.isdecimal() else None
    return desk_page(
        request, "documents", title, campaign=campaign, rows=rows, form=form, offered=offered
    )


@publisher_view
def document(request: HttpRequest, idtr: int, document_id: int) -> HttpResponseBase:
    """Its bytes, or an act on it."""
    campaign = get_object_or_404(visible_to(request.user).campaigns, pk=idtr)
    found: Document = get_object_or_404(campaign.documents, pk=document_id)
    if request.method != "POST":
        return attachment(found)
    if (action := request.POST.get("act")) not in TITLES:
        raise Http404
    is_meant, was = "_confirm" in request.POST, request.POST.get("was", "")
    try:
        effect = service.act(action, found, Actor.of(request), dry_run=not is_meant, was=was)
    except FormatError as refusal:
        messages.error(request, str(refusal))
        return redirect("desk:documents", idtr)
    if not is_meant:
        return desk_page(
            request, "document_act", str(TITLES[action]), effect=effect, document=found
        )
    messages.success(request, effect["text"])
    return redirect("desk:documents", idtr)
