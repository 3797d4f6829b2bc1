"""The processing tools: what they take, running one, and the files that a run wrote."""

import uuid
from typing import Any

from django.http import Http404
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.parsers import FormParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.jobs import JobSerializer, job_response
from api.shared.curators import IsCurator, require_valid
from api.shared.files import file_response
from api.shared.parameters import Parameters
from api.shared.views import PublicView
from ingest.roles import visible_to
from processing.forms import ToolForm
from processing.parameters import describe
from processing.registry import all_tools
from processing.tasks import outputs_of
from processing.tool import Tool
from themes.history import Actor
from themes.models import StoredFile

JSON_TYPES = {float: "number", int: "integer", bool: "boolean", str: "string"}


def _description(tool: Tool) -> dict[str, Any]:
    return {
        "slug": tool.slug,
        "title": str(tool.title),
        "summary": str(tool.summary),
        "inputs": [
            {
                "name": each.name,
                "label": str(each.label),
                "required": each.is_required,
                "themes": each.themes,
            }
            for each in tool.inputs
        ],
        "parameters": [
            {
                "name": each.name,
                "label": str(each.label),
                "type": JSON_TYPES[each.type],
                "list": each.is_list,
                "unit": each.unit,
                "choices": each.choices,
                "range": each.valid,
                "required": each.is_required,
                "default": each.default,
            }
            for each in describe(tool.parameters)
        ],
        "fields": [{"name": f.name, "label": str(f.label), "unit": f.unit} for f in tool.fields],
        "outputs": {name: str(label) for name, label in tool.outputs.items()},
    }


def _tool_or_404(request: Request, slug: str) -> Tool:
    Parameters({}, list(request.query_params.dict().items())).refuse_filter()
    if slug not in all_tools():
        raise Http404(_("There is no such tool."))
    return all_tools()[slug]


class ToolsView(PublicView):
    @extend_schema(
        operation_id="list_tools", responses={200: {"type": "array", "items": {"type": "object"}}}
    )
    def get(self, request: Request) -> Response:
        """Every tool, with its inputs, parameters and outputs."""
        Parameters.of(request).refuse_filter()
        return Response([_description(each) for each in all_tools().values()])


class ToolView(APIView):
    parser_classes = (MultiPartParser, FormParser)

    def get_permissions(self) -> list[Any]:
        return [IsCurator()] if self.request.method == "POST" else []

    @extend_schema(operation_id="get_tool", responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, slug: str) -> Response:
        """One tool."""
        return Response(_description(_tool_or_404(request, slug)))

    @extend_schema(
        operation_id="run_tool",
        request={"multipart/form-data": OpenApiTypes.OBJECT},
        responses={202: JobSerializer},
    )
    def post(self, request: Request, slug: str) -> Response:
        """Queue a run. The parts are the tool's inputs and parameters, by name."""
        form = ToolForm(_tool_or_404(request, slug), request.POST, request.FILES)
        require_valid(form)
        return job_response(request, form.queue(request.user, Actor.of(request)), 202)


class JobFileView(APIView):
    permission_classes = (IsCurator,)

    @extend_schema(operation_id="download_job_file", responses={(200, "*/*"): OpenApiTypes.BINARY})
    def get(self, request: Request, id: uuid.UUID, name: str) -> HttpResponseBase:
        """A file that a tool's run wrote, by the name in the job's `result.files`."""
        job = visible_to(request.user).jobs.filter(pk=id).first()
        for each in outputs_of(job) if job else ():
            if each["name"] == name:
                file = StoredFile.objects.get(pk=each["sha256"])
                return file_response(request, file.open, name, file.size_bytes, file.sha256)
        raise Http404(_("The job has no such file."))
