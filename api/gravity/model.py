"""Computing, fitting and drawing a visitor's section."""

from typing import Any

from django.http import Http404, HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.parsers import JSONParser
from rest_framework.request import Request

from api.exports import StrictSerializer
from api.gravity.budget import rationed
from api.gravity.common import ComputingView, Number, SectionField, listed, numbers_field
from api.shared.parameters import Parameters, json_body
from api.shared.views import json_response
from formats.errors import FormatError, Problem
from formats.profiles import gravity_section
from processing.tools.model.drawing import section_dxf, section_svg
from processing.tools.model.section import Model, fit, fit_warnings

MAX_STATIONS, MAX_BODIES, MAX_VERTICES = 2000, 50, 500
MAX_PAIRS = 500_000  # of station and edge
FIT_SECONDS = 2.0
IGNORED_CUT = 0.5  # an outcrop is drawn by running a body up into the air
DRAWINGS = {"svg": (section_svg, "image/svg+xml"), "dxf": (section_dxf, "image/vnd.dxf")}


class GravitySectionOnlySerializer(StrictSerializer):
    section = SectionField()


class GravityModelSerializer(GravitySectionOnlySerializer):
    fit = serializers.BooleanField(default=False, help_text="Fit what is free, for up to 2 s.")
    noise_mgal = Number(1e-4, 100, "By default a fiftieth of the anomaly's range.")
    max_shift_m = Number(0.01, 1e6, "Of a vertex. By default a quarter of the profile.")
    smoothing = Number(0, 1000, "The stiffness of the outlines.", 1.0)


class GravityResponseSerializer(serializers.Serializer[Any]):
    section = SectionField()
    computed_mgal = numbers_field("At each station, the offset included.")
    rms_mgal = serializers.FloatField(allow_null=True)
    warnings = serializers.ListField(child=serializers.CharField())


def _asked(request: Request, kind: type[StrictSerializer]) -> tuple[Model, dict[str, Any]]:
    Parameters({}, list(request.query_params.dict().items())).refuse_filter()
    asked = kind(data=json_body(request))
    asked.is_valid(raise_exception=True)
    options = dict(asked.validated_data)
    section = options.pop("section")
    model = Model(section)
    if (
        len(section.stations) > MAX_STATIONS
        or len(section.bodies) > MAX_BODIES
        or sum(len(each.vertices) for each in section.bodies) > MAX_VERTICES
        or model.exceeds(MAX_PAIRS)
    ):
        message = _(
            "A section here may have {stations} stations, {bodies} bodies, {vertices} vertices "
            "and {pairs} pairs of station and edge."
        ).format(stations=MAX_STATIONS, bodies=MAX_BODIES, vertices=MAX_VERTICES, pairs=MAX_PAIRS)
        raise FormatError(Problem(message, _("The command sigeof process model takes more.")))
    return model, options


class ModelView(ComputingView):
    parser_classes = (JSONParser,)

    @extend_schema(
        operation_id="gravity_model",
        request=GravityModelSerializer,
        responses=GravityResponseSerializer,
    )
    def post(self, request: Request) -> HttpResponse:
        """The attraction of 2D and 2.5D polygon bodies, and their fit to a profile."""
        with rationed(request):
            model, options = _asked(request, GravityModelSerializer)
            warnings = []
            if options.pop("fit"):
                model, found = fit(model, max_seconds=FIT_SECONDS, **options)
                warnings = fit_warnings(found)
            return json_response(
                {
                    "section": gravity_section.to_json(model.with_offset()),
                    "computed_mgal": listed(model.computed_mgal, 6),
                    "rms_mgal": model.rms_mgal,
                    "warnings": warnings + model.warnings(IGNORED_CUT),
                }
            )


class DrawingView(ComputingView):
    parser_classes = (JSONParser,)

    @extend_schema(
        operation_id="gravity_drawing",
        parameters=[OpenApiParameter("suffix", str, "path", enum=list(DRAWINGS))],
        request=GravitySectionOnlySerializer,
        responses={(200, "*/*"): OpenApiTypes.BINARY},
    )
    def post(self, request: Request, suffix: str) -> HttpResponse:
        """A section under its anomaly, as a drawing."""
        if suffix not in DRAWINGS:
            raise Http404(_("The drawings are: {suffixes}.").format(suffixes=", ".join(DRAWINGS)))
        draw, media_type = DRAWINGS[suffix]
        with rationed(request):
            content = draw(_asked(request, GravitySectionOnlySerializer)[0])
        disposition = f'attachment; filename="section.{suffix}"'
        return HttpResponse(content, media_type, headers={"Content-Disposition": disposition})
