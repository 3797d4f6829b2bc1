"""Queued exports, for selections of any size."""

import uuid
from dataclasses import replace
from functools import partial
from typing import Any

from django.core.files.storage import default_storage
from django.http import Http404
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.authentication import SessionAuthentication
from rest_framework.parsers import JSONParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.jobs import JobSerializer, JobView, gone_message, job_response
from api.shared.files import file_response
from api.shared.parameters import Parameters, json_body, pairs_of_json
from api.shared.problems import problem
from api.shared.views import PublicView
from api.shared.visitors import client_of, origin_of
from catalogue.usage import count_download
from downloads import exports
from downloads.admission import submit
from downloads.citation import cite
from downloads.download import DIALECTS, OPTIONS, DownloadError
from downloads.registry import FORMATS
from downloads.tidy.choice import CHOICES
from jobs.models import State
from themes.query.filters import FilterError, select
from themes.registry import all_themes

MAX_SELECTIONS = 50
EXAMPLE = {
    "selections": [{"theme": min(all_themes()), "filter": {"sheet": "559"}}],
    "format": "gpkg",
}


class StrictSerializer(serializers.Serializer[Any]):
    """A misspelt `filter` must not export everything."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, dict) and (unknown := data.keys() - self.fields.keys()):
            raise serializers.ValidationError(dict.fromkeys(unknown, _("There is no such member.")))
        return super().to_internal_value(data)


class SelectionSerializer(StrictSerializer):
    theme = serializers.ChoiceField(list(all_themes()))
    filter = serializers.DictField(default=dict, help_text="The parameters of the theme's filter.")

    def validate(self, attrs: dict[str, Any]) -> Any:
        try:
            given = pairs_of_json(attrs["filter"])
            select(all_themes()[attrs["theme"]], given)
        except FilterError as error:
            raise serializers.ValidationError({"filter": error.faults}) from error
        return {"theme": attrs["theme"], "filter": given}


class ExportSerializer(StrictSerializer):
    selections = serializers.ListField(
        child=SelectionSerializer(), min_length=1, max_length=MAX_SELECTIONS
    )
    format = serializers.ChoiceField(list(FORMATS))
    dialect = serializers.ChoiceField(DIALECTS, required=False)
    tables = serializers.ChoiceField(CHOICES, required=False)
    epsg = serializers.IntegerField(min_value=1, max_value=999_999, required=False)

    def validate(self, attrs: dict[str, Any]) -> Any:
        filters = [(each["theme"], each["filter"]) for each in attrs["selections"]]
        options = {name: attrs[name] for name in OPTIONS if name in attrs}
        order = exports.Order(filters, attrs["format"], **options)
        try:
            for slug, _given in filters:
                FORMATS[order.suffix].check(all_themes()[slug], order.options)
        except DownloadError as error:
            raise serializers.ValidationError({"format": str(error)}) from error
        return order


class WithoutSession(APIView):
    """A cookie counts for nothing here, so no CSRF token is needed. A token still counts."""

    permission_classes = ()

    def get_authenticators(self) -> list[Any]:
        every = super().get_authenticators()
        return [each for each in every if not isinstance(each, SessionAuthentication)]


class ExportsView(WithoutSession):
    parser_classes = (JSONParser,)

    @extend_schema(
        operation_id="start_export",
        request=ExportSerializer,
        responses={202: JobSerializer},
        examples=[OpenApiExample("One sheet", EXAMPLE, request_only=True)],
    )
    def post(self, request: Request) -> Response:
        """Queue an export. The same query on the same data gives the earlier result."""
        Parameters({}, list(request.query_params.dict().items())).refuse_filter()
        asked = ExportSerializer(data=json_body(request))
        asked.is_valid(raise_exception=True)
        order = replace(asked.validated_data, origin=origin_of(request))
        job = submit(order, client_of(request), request.user)
        count_download(request, order.selections, order.suffix)
        return job_response(request, job, 202)


class ExportView(WithoutSession, JobView):
    pass


class ExportFileView(PublicView):
    @extend_schema(operation_id="download_export", responses={(200, "*/*"): OpenApiTypes.BINARY})
    def get(self, request: Request, id: uuid.UUID) -> HttpResponseBase:
        """The file of a finished export, whole or by `Range`."""
        Parameters.of(request).refuse_filter()
        job = exports.exports().filter(pk=id, state=State.DONE).first()
        if job is None:
            raise Http404(_("There is no such finished export."))
        if not exports.is_available(job):
            return problem(410, gone_message())
        open_file, file = partial(default_storage.open, exports.storage_key(job)), job.result
        response = file_response(
            request, open_file, file["name"], file["size_bytes"], job.pk.hex, file["media_type"]
        )
        cite(response, *file.get("citations", ()))
        return response
