"""The models on a record's page."""

from typing import Any
from urllib.parse import urlencode

from django.http import Http404, HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from ingest.roles import is_curator, is_publisher
from processing.registry import all_tools
from themes.interpretation import trying
from themes.interpretation.presenting import drawn_by_default, parameter_text
from themes.models import RecordModel
from themes.records.stored import StoredRecord


def drawn_models(request: HttpRequest, links: list[RecordModel]) -> list[RecordModel]:
    if "model" not in request.GET:
        return drawn_by_default(links)
    if asked := [each for each in links if str(each.model_id) == request.GET["model"]]:
        return asked
    raise Http404


def models_context(
    request: HttpRequest, record: StoredRecord, links: list[RecordModel], drawn: list[RecordModel]
) -> dict[str, Any] | None:
    modelled = record.dataset.theme.interpretation
    if not (modelled and (links or modelled.tool)):
        return None
    pinned = {"as_of": request.GET["as_of"]} if record.as_of else {}
    rows = [
        {
            "link": each,
            "is_drawn": each in drawn,
            "query": urlencode({"model": each.model_id, **pinned}),
            "quantity": _(each.model.quantity),
            "parameters": parameter_text(each.model),
        }
        for each in links
    ]
    trial = modelled.trial and {
        "url": reverse("api:trial", args=[record.dataset.theme_slug, record.row.pk]),
        "model": drawn[0].model_id if drawn else None,
        "most_layers": trying.MOST_LAYERS,
        "resistivity_ohm_m": trying.RESISTIVITY_OHM_M,
        "thickness_m": trying.THICKNESS_M,
    }
    return {"rows": rows, "trial": trial, "desk_links": _desk_links(request, record, modelled.tool)}


def _desk_links(request: HttpRequest, record: StoredRecord, tool: str) -> list[tuple[str, str]]:
    slug, found = record.dataset.theme_slug, []
    if tool and is_curator(request.user):
        name = next(each.name for each in all_tools()[tool].inputs if slug in each.themes)
        query = urlencode({f"{name}_selection": f"{slug}?ids={record.row.pk}"})
        found.append((_("Compute a model"), f"{reverse('desk:tool', args=[tool])}?{query}"))
    if is_publisher(request.user):
        query = urlencode({"theme": slug, "record": record.row.pk})
        found.append((_("Review its models"), f"{reverse('desk:models')}?{query}"))
    return found
