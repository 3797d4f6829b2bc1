"""Dossiers: everything about an area, queued as an export is."""

from typing import Any

from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.parsers import JSONParser
from rest_framework.request import Request
from rest_framework.response import Response

from api.exports import StrictSerializer, WithoutSession
from api.jobs import JobSerializer, job_response
from api.shared.parameters import Parameters, json_body, pairs_of_json
from api.shared.visitors import client_of, origin_of
from catalogue.usage import count_download
from processing.dossier.order import Order, submit
from themes.query.filters import COMMON_PARAMETERS, FilterError

EXAMPLE = {"filter": {"near": COMMON_PARAMETERS["near"].example}, "documents": False}


class DossierSerializer(StrictSerializer):
    filter = serializers.DictField(
        help_text="The filter's parameters. One named `slug.name` applies to that theme alone."
    )
    documents = serializers.BooleanField(default=False, help_text="Add the campaigns' documents.")

    def validate(self, attrs: dict[str, Any]) -> Any:
        try:
            origin = self.context["origin"]
            order = Order(pairs_of_json(attrs["filter"]), attrs["documents"], origin)
            order.selections  # noqa: B018
        except FilterError as error:
            raise serializers.ValidationError({"filter": error.faults}) from error
        return order


class DossiersView(WithoutSession):
    parser_classes = (JSONParser,)

    @extend_schema(
        operation_id="start_dossier",
        request=DossierSerializer,
        responses={202: JobSerializer},
        examples=[OpenApiExample("Around a point", EXAMPLE, request_only=True)],
    )
    def post(self, request: Request) -> Response:
        """Queue an area's dossier: a ZIP with a GeoPackage, grids, native files and a report in
        the language of `Accept-Language`. The job is polled and cancelled as an export is."""
        Parameters({}, list(request.query_params.dict().items())).refuse_filter()
        asked = DossierSerializer(data=json_body(request), context={"origin": origin_of(request)})
        asked.is_valid(raise_exception=True)
        job = submit(asked.validated_data, client_of(request), request.user)
        count_download(request, asked.validated_data.selections, "dossier")
        return job_response(request, job, 202)
