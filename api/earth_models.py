"""Models of the ground: a record's own, a visitor's trial layers, and the acts of curators."""

import base64
from dataclasses import asdict, replace
from typing import Any

from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import JSONParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.exports import StrictSerializer
from api.gravity.budget import rationed
from api.gravity.common import ComputingView, Number
from api.record import record_or_404
from api.shared.curators import IsPublisher
from api.shared.parameters import Parameters, json_body
from api.shared.views import DerivedView, conditional, json_response
from downloads.citation import Citation, cite
from downloads.writers.record_files import safe_name
from formats.measurements import plain
from themes.history import Actor
from themes.interpretation import Earth, presenting, publishing, trying
from themes.interpretation.query import models_on
from themes.models import RecordModel
from themes.query.filters import MAX_INTEGER
from themes.records.presentation import plots_and_warnings
from themes.records.stored import StoredRecord


def _link_or_404(links: list[RecordModel], model_id: int) -> RecordModel:
    for each in links:
        if each.model_id == model_id:
            return each
    raise Http404(_("The record has no such model."))


class ModelView(DerivedView):
    as_csv = False

    def get(self, request: Request, slug: str, record_id: int, model_id: int) -> HttpResponseBase:
        Parameters.of(request).refuse_filter()
        selection, record = record_or_404(slug, record_id)
        link = _link_or_404(links := models_on(record), model_id)

        def as_json() -> HttpResponse:
            content = presenting.model_json(link, is_preferred=link == links[0])
            table = ["".join(each.json_pieces()) for each in link.model.earth.table()]
            content["plots"], _warnings = plots_and_warnings(record, [link])
            return json_response(content, table=table, details=link.model.details)

        def as_csv() -> HttpResponse:
            file = presenting.stored_csv(record, link)
            response = HttpResponse(file.content, content_type="text/csv; charset=utf-8")
            disposition = content_disposition_header(True, safe_name(file.name))
            response["Content-Disposition"] = disposition or ""
            cite(response, Citation(selection, request.build_absolute_uri()).to_json())
            return response

        return conditional(request, selection.stamp, as_csv if self.as_csv else as_json)


def _numbers(limits: tuple[float, float], most: int, about: str) -> serializers.ListField:
    child = Number(*limits, "")
    child.allow_null = False
    return serializers.ListField(child=child, max_length=most, default=list, help_text=about)


class TrialSerializer(StrictSerializer):
    resistivities_ohm_m = _numbers(trying.RESISTIVITY_OHM_M, trying.MOST_LAYERS, "From the top.")
    thicknesses_m = _numbers(trying.THICKNESS_M, trying.MOST_LAYERS, "One fewer.")
    fit = serializers.BooleanField(default=False, help_text="Find the best layers near these.")
    model = serializers.IntegerField(
        default=None, help_text="Without layers: the model to start from. Else an automatic one."
    )

    def validate(self, attrs: dict[str, Any]) -> Any:
        if len(attrs["thicknesses_m"]) != max(len(attrs["resistivities_ohm_m"]) - 1, 0):
            message = _("Give a thickness for every layer but the last.")
            raise serializers.ValidationError({"thicknesses_m": message})
        return attrs


class TrialView(ComputingView):
    parser_classes = (JSONParser,)

    @extend_schema(
        operation_id="try_layers", request=TrialSerializer, responses=OpenApiTypes.OBJECT
    )
    def post(self, request: Request, slug: str, record_id: int) -> HttpResponse:
        """The response and the misfit of some layers under a sounding. Nothing is stored."""
        Parameters({}, list(request.query_params.dict().items())).refuse_filter()
        _selection, record = record_or_404(slug, record_id)
        modelled = record.dataset.theme.interpretation
        if not (modelled and modelled.trial):
            raise Http404(_("Layers cannot be tried on this theme."))
        asked = TrialSerializer(data=json_body(request))
        asked.is_valid(raise_exception=True)
        with rationed(request):
            earth, start = _tried(record, asked.validated_data)
            plots = modelled.plots(record, earth)
        about = {"KIND": "trial"}
        files = {".csv": presenting.model_csv(record, earth, about)} | dict(
            modelled.write(record, earth)
        )
        content = {
            "resistivities_ohm_m": earth.values,
            "thicknesses_m": earth.thicknesses_m,
            "misfit_percent": earth.misfit_percent,
            "misfit_errors": earth.misfit_errors,
            "poor_fit": bool(earth.is_poor),
            "doi_m": earth.doi_m,
            "summary": " ".join([*start, *presenting.figures_of(earth)]),
            "warnings": [presenting.poor_fit_warning()] * bool(earth.is_poor) + earth.warnings,
            "plots": [asdict(replace(each, title=_("Your layers"))) for each in plots],
            "files": [
                {
                    "name": safe_name(f"{record.file_stem}_trial{ending}"),
                    "label": ending.rpartition(".")[2].upper(),
                    "base64": base64.b64encode(each).decode(),
                }
                for ending, each in files.items()
            ],
        }
        return json_response(plain(content), details=earth.details.to_json())


def _tried(record: StoredRecord, given: dict[str, Any]) -> tuple[Earth, list[str]]:
    """With a word on where the layers came from, if they were not given."""
    if given["resistivities_ohm_m"]:
        layers = given["resistivities_ohm_m"], given["thicknesses_m"]
        return trying.tried(record, *layers, given["fit"]), []
    if given["model"] is None:
        earth, start = trying.started(record, None), _("These layers start from an automatic fit.")
    else:
        model = _link_or_404(models_on(record), given["model"]).model
        earth = trying.started(record, model.earth)
        start = _("These layers start from: {model}.").format(model=model)
    if given["fit"]:
        earth = trying.tried(record, earth.values, earth.thicknesses_m, fit=True)
    return earth, [start]


class ModelActSerializer(StrictSerializer):
    action = serializers.ChoiceField(list(publishing.ACTS))
    models = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=MAX_INTEGER), min_length=1
    )
    dry_run = serializers.BooleanField(default=False, help_text="Give the effect, and no more.")
    seen = serializers.CharField(default=None, help_text="The `mark` of a dry run's effect.")
    reason = serializers.CharField(default="", max_length=2000, help_text="For the history.")


class ModelActsView(APIView):
    parser_classes = (JSONParser,)
    permission_classes = (IsPublisher,)

    @extend_schema(
        operation_id="act_on_models", request=ModelActSerializer, responses=OpenApiTypes.OBJECT
    )
    def post(self, request: Request) -> Response:
        """Publish, withdraw, prefer or delete models. The answer is the effect."""
        Parameters({}, list(request.query_params.dict().items())).refuse_filter()
        asked = ModelActSerializer(data=json_body(request))
        asked.is_valid(raise_exception=True)
        how = dict(asked.validated_data)
        act, ids = publishing.ACTS[how.pop("action")], how.pop("models")
        try:
            return Response(act(ids, Actor.of(request), **how).to_json())
        except publishing.ActError as error:
            raise serializers.ValidationError({"models": str(error)}) from None
