"""Models, wells and crossings along a line."""

from typing import Any

import shapely
from django.http import Http404, HttpResponse
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request

from api.gravity.budget import rationed
from api.gravity.common import ComputingView, LineField, Number, numbers_field
from api.shared.views import json_response
from api.subsurface.common import SIZE_PX, DrawnSerializer, download, ends_in, read
from processing.subsurface import listing
from processing.subsurface.drawing import Look, draw, usual_depth_m
from processing.subsurface.section import section_along
from processing.subsurface.slices import DEEPEST_M
from processing.subsurface.sources import section_themes

MOST_VERTICES = 26  # each has a letter
PAGE_PX = (1190, 700)  # as wide as A3
MEDIA_TYPES = {"pdf": "application/pdf", "svg": "image/svg+xml", "csv": "text/csv; charset=utf-8"}


class SectionLineSerializer(DrawnSerializer):
    line = LineField(MOST_VERTICES, help_text="Its vertices: lon,lat,lon,lat,... in WGS 84.")
    half_width = Number(1, 100_000, "Of the band, in metres. By default a twentieth of the line.")
    log = serializers.CharField(default="", max_length=80, help_text="By default the commonest.")
    depth = Number(1, DEEPEST_M, "To which it is drawn, in metres. By default by what most reach.")


def _table(child: serializers.Field, about: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.ListField(child=child), help_text=about)


class SectionModelSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    kind = serializers.CharField()
    automatic = serializers.BooleanField()
    poor_fit = serializers.BooleanField()
    stale = serializers.BooleanField()
    misfit_percent = serializers.FloatField(allow_null=True)
    doi_m = serializers.FloatField(allow_null=True)
    quantity = serializers.CharField()
    unit = serializers.CharField()
    top_m = numbers_field("Of each layer, below the ground.")
    bottom_m = numbers_field("Null for a half-space.")
    distance_m = numbers_field("Of each column. A sounding has one.")
    elevation_m = serializers.ListField(child=serializers.FloatField(), allow_null=True)
    values = _table(serializers.FloatField(allow_null=True), "By column, then by layer.")
    resolved = _table(serializers.BooleanField(), "The top is above the depth of investigation.")


class SectionItemSerializer(serializers.Serializer[Any]):
    theme = serializers.CharField()
    id = serializers.IntegerField()
    name = serializers.CharField(allow_blank=True)
    campaign = serializers.IntegerField()
    url = serializers.URLField(help_text="The record's page.")
    kind = serializers.CharField(help_text="column, profile, well or crossing.")
    distance_m = serializers.FloatField(help_text="Along the line.")
    offset_m = serializers.FloatField(help_text="From the line; positive to its right.")
    elevation_m = serializers.FloatField(allow_null=True, help_text="Of the ground.")
    height_from = serializers.CharField(allow_null=True, help_text="record or dem.")
    model = SectionModelSerializer(required=False)
    well = serializers.DictField(required=False, help_text="bottom_m, rocks and log.")
    crossings_m = serializers.ListField(child=serializers.FloatField(), required=False)


class SubsurfaceSectionSerializer(serializers.Serializer[Any]):
    length_m = serializers.FloatField()
    half_width_m = serializers.FloatField()
    vertices_m = numbers_field("The distance of each vertex.")
    as_of = serializers.DateTimeField(allow_null=True)
    items = SectionItemSerializer(many=True)
    traces = serializers.ListField(
        child=serializers.DictField(), help_text="theme, label, unit, distance_m and values."
    )
    ground = serializers.ListField(
        child=numbers_field(), allow_null=True, help_text="Distance and height, from the DEM."
    )
    logs = serializers.ListField(child=serializers.CharField())
    log = serializers.CharField(allow_blank=True)
    depth_m = serializers.FloatField()
    themes = serializers.ListField(child=serializers.CharField(), help_text="What `omit` takes.")
    band = serializers.DictField(help_text="Its outline, roughly, in GeoJSON.")
    svg = serializers.CharField(required=False, help_text="The drawing, if `size` is given.")
    warnings = serializers.ListField(child=serializers.CharField())


class SectionView(ComputingView):
    @extend_schema(
        operation_id="subsurface_section",
        parameters=[SectionLineSerializer],
        responses=SubsurfaceSectionSerializer,
    )
    def get(self, request: Request) -> HttpResponse:
        """The public models, wells and crossings along a line, in order.

        It also takes the filter that all themes share, such as `campaign` and `as_of`.
        """
        options, selections = read(request, SectionLineSerializer)
        ends, route = ends_in(options), options["line"]
        with rationed(request):
            section = section_along(selections, route, options["half_width"], options["log"])
            found = listing.as_json(section, _site(request))
            found["depth_m"] = options["depth"] or usual_depth_m(section.items)
            found["themes"] = [each.slug for each in section_themes()]
            found["band"] = shapely.geometry.mapping(route.area(section.half_width_m))
            if options["size"]:
                width, height = options["size"]
                look = Look(max(width, SIZE_PX[0]), height, options["depth"], ends)
                found["svg"] = draw(section, look).svg()
        return json_response(found)


class SectionFileView(ComputingView):
    @extend_schema(
        operation_id="download_subsurface_section",
        parameters=[
            OpenApiParameter("suffix", str, OpenApiParameter.PATH, enum=list(MEDIA_TYPES)),
            SectionLineSerializer,
        ],
        responses={(200, each.split(";")[0]): OpenApiTypes.BINARY for each in MEDIA_TYPES.values()},
    )
    def get(self, request: Request, suffix: str) -> HttpResponse:
        """The same section, drawn or as a table."""
        if suffix not in MEDIA_TYPES:
            raise Http404(
                _("A section comes as: {formats}.").format(formats=", ".join(MEDIA_TYPES))
            )
        options, selections = read(request, SectionLineSerializer)
        (width, height), site = options["size"] or PAGE_PX, _site(request)
        address = f"{site}/#{_map_state(request)}"
        look = Look(
            max(width, SIZE_PX[0]), height, options["depth"], ends_in(options), site, address
        )
        with rationed(request):
            line, half_width_m, log = (options[name] for name in ("line", "half_width", "log"))
            section = section_along(selections, line, half_width_m, log)
            if suffix == "csv":
                content = listing.as_csv(section)
            else:
                sheet = draw(section, look)
                content = sheet.pdf() if suffix == "pdf" else sheet.svg().encode()
        return download(content, MEDIA_TYPES[suffix], f"section.{suffix}")


def _site(request: Request) -> str:
    return request.build_absolute_uri("/").rstrip("/")


def _map_state(request: Request) -> str:
    """The same section as the map page keeps it in its address."""
    keys = {name: f"section.{name}" for name in SectionLineSerializer().fields} | {
        "line": "section"
    }
    pairs = [(keys.get(n, n), str(text)) for n, text in request.query_params.items() if n != "size"]
    return urlencode(pairs).replace("%2C", ",")
