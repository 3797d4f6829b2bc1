"""The published Bouguer anomaly along a line."""

from dataclasses import replace
from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request

from api.gravity.budget import rationed
from api.gravity.common import ComputingView, LineField, Number, SectionField, listed, numbers_field
from api.shared.parameters import Parameters
from api.shared.views import json_response
from formats.profiles import gravity_section
from geophysics.gravity.reduction import DENSITY_RANGE_G_CM3, STANDARD_DENSITY_G_CM3
from processing.tools.profile.from_archive import archive_profile
from themes.methods.gravity import THEME
from themes.query.filters import select


class GravityLineSerializer(serializers.Serializer[Any]):
    line = LineField(2, help_text="Start and end: lon,lat,lon,lat in WGS 84.")
    density = Number(*DENSITY_RANGE_G_CM3, "Reduction density, g/cm³.", STANDARD_DENSITY_G_CM3)
    method = serializers.ChoiceField(["windows", "projection"], default="windows")
    half_width = Number(1, 100_000, "Of the band, in metres. By default a twentieth of the line.")
    window = Number(1, 1_000_000, "In metres. By default for some two stations to a window.")
    gradient = Number(-1e3, 1e3, "Of the regional, in mGal/km. By default fitted.")
    level = Number(-1e3, 1e3, "Of the regional at the start, in mGal. By default fitted.")


class GravityProfileSerializer(serializers.Serializer[Any]):
    length_m = serializers.FloatField()
    azimuth_deg = serializers.FloatField()
    half_width_m = serializers.FloatField()
    window_m = serializers.FloatField(allow_null=True)
    density_g_cm3 = serializers.FloatField(help_text="2.67 if no station has a height.")
    gradient_mgal_km = serializers.FloatField()
    level_mgal = serializers.FloatField()
    stations = serializers.IntegerField()
    stations_without_height = serializers.IntegerField(help_text="These stay at density 2.67.")
    band = serializers.ListField(child=numbers_field(), help_text="Its outline, as lon, lat.")
    lon = numbers_field()
    lat = numbers_field()
    distance_m = numbers_field()
    count = serializers.ListField(child=serializers.IntegerField())
    bouguer_mgal = numbers_field("Null in an empty window.")
    regional_mgal = numbers_field()
    residual_mgal = numbers_field()
    height_m = numbers_field()
    section = SectionField(help_text="With the residual, and no bodies.")
    warnings = serializers.ListField(child=serializers.CharField())


class ProfileView(ComputingView):
    @extend_schema(
        operation_id="gravity_profile",
        parameters=[GravityLineSerializer],
        responses=GravityProfileSerializer,
    )
    def get(self, request: Request) -> HttpResponse:
        """Bouguer anomaly, regional, residual and height along a line.

        It also takes the filter of the theme `gravity`, such as `campaign`.
        """
        given = Parameters.of(request, list(GravityLineSerializer().fields))
        asked = GravityLineSerializer(data=given.options)
        asked.is_valid(raise_exception=True)
        options, route = asked.validated_data, asked.validated_data["line"]
        with rationed(request):
            found = archive_profile(
                select(THEME, given.filter),
                route,
                density_g_cm3=options["density"],
                by_windows=options["method"] == "windows",
                half_width_m=options["half_width"],
                window_m=options["window"],
                gradient_mgal_km=options["gradient"],
                level_mgal=options["level"],
            )
        profile = found.profile
        lon, lat = route.at(profile.distance_m)
        ends = tuple(map(float, given.options["line"].split(",")))
        section = replace(profile.section(found.density_g_cm3), line=ends)
        return json_response(
            {
                "length_m": route.length_m,
                "azimuth_deg": route.azimuth_deg,
                "half_width_m": found.half_width_m,
                "window_m": found.window_m,
                "density_g_cm3": found.density_g_cm3,
                "gradient_mgal_km": profile.gradient_mgal_km,
                "level_mgal": profile.level_mgal,
                "stations": int(profile.counts.sum()),
                "stations_without_height": found.without_height,
                "band": route.legs[0].band(found.half_width_m).round(6).tolist(),
                "lon": listed(lon, 7),
                "lat": listed(lat, 7),
                "distance_m": listed(profile.distance_m, 2),
                "count": profile.counts.tolist(),
                "bouguer_mgal": listed(profile.anomaly_mgal),
                "regional_mgal": listed(profile.regional_mgal),
                "residual_mgal": listed(profile.residual_mgal),
                "height_m": listed(profile.height_m, 2),
                "section": gravity_section.to_json(section),
                "warnings": found.warnings,
            }
        )
