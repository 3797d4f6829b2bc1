"""The theme registry, for clients."""

from typing import Any

from django.http.response import HttpResponseBase
from django.urls import reverse
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request

from api.shared.parameters import Parameters
from api.shared.views import PublicView, tagged_json, theme_or_404
from themes.fields import Kind
from themes.registry import all_themes
from themes.theme import Symbol, Theme


class FieldSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    unit = serializers.CharField(allow_blank=True)
    type = serializers.ChoiceField([each.value for each in Kind], source="kind.value")
    range = serializers.ListField(child=serializers.FloatField(), source="valid", allow_null=True)
    measured = serializers.BooleanField()


class DashSerializer(serializers.Serializer[Any]):
    field = serializers.CharField()
    value = serializers.JSONField()
    label = serializers.CharField()  # type: ignore[assignment]


class SymbolSerializer(serializers.Serializer[Any]):
    shape = serializers.CharField()
    colour = serializers.CharField()
    colour_by = serializers.CharField(allow_blank=True)
    class_breaks = serializers.ListField(child=serializers.FloatField())
    dashed_where = serializers.SerializerMethodField()

    @extend_schema_field(DashSerializer(allow_null=True))
    def get_dashed_where(self, symbol: Symbol) -> dict[str, Any] | None:
        if not symbol.dashed_where:
            return None
        field, value, label = symbol.dashed_where
        return {"field": field, "value": value, "label": str(label)}


class CrsRuleSerializer(serializers.Serializer[Any]):
    epsg = serializers.IntegerField(help_text="Of the table's coordinates.")
    by_region = serializers.DictField(child=serializers.IntegerField())
    shapefile_by_region = serializers.DictField(
        child=serializers.IntegerField(), help_text="Elsewhere, Shapefiles are in EPSG:4326."
    )


class ThemeSerializer(serializers.Serializer[Any]):
    slug = serializers.CharField()
    title = serializers.CharField()
    rank = serializers.IntegerField()
    limit = serializers.IntegerField(allow_null=True)
    geometry_type = serializers.ChoiceField(["Point", "LineString"])
    epsg = serializers.IntegerField(source="crs.in_territory.epsg")
    crs = CrsRuleSerializer(source="crs.in_territory")
    symbol = SymbolSerializer()
    formats = serializers.ListField(child=serializers.CharField())
    grid_values = serializers.SerializerMethodField(help_text="For download.tif and download.nc.")
    tables = serializers.ListField(child=serializers.CharField())
    table = serializers.SerializerMethodField()
    shapefile = serializers.SerializerMethodField()
    url = serializers.SerializerMethodField()

    def get_fields(self) -> dict[str, Any]:
        # A serializer has an attribute of this name itself.
        return super().get_fields() | {"fields": serializers.SerializerMethodField("list_fields")}

    @extend_schema_field(FieldSerializer(many=True))
    def list_fields(self, theme: Theme) -> Any:
        return FieldSerializer(theme.fields.values(), many=True).data

    def get_grid_values(self, theme: Theme) -> list[str]:
        return [each.name for each in theme.grid_values]

    def get_table(self, theme: Theme) -> list[str]:
        return [each.name for each in theme.table]

    def get_shapefile(self, theme: Theme) -> list[str]:
        return [each.name for each in theme.shapefile]

    def get_url(self, theme: Theme) -> str:
        path = reverse("api:theme", args=[theme.slug])
        return str(self.context["request"].build_absolute_uri(path))


class ThemesView(PublicView):
    @extend_schema(operation_id="list_themes", responses=ThemeSerializer(many=True))
    def get(self, request: Request) -> HttpResponseBase:
        """Every theme, with its limit, EPSG rules, formats and fields."""
        Parameters.of(request).refuse_filter()
        themes = ThemeSerializer(all_themes().values(), many=True, context={"request": request})
        return tagged_json(request, themes.data)


class ThemeView(PublicView):
    @extend_schema(operation_id="get_theme", responses=ThemeSerializer)
    def get(self, request: Request, slug: str) -> HttpResponseBase:
        """One theme."""
        Parameters.of(request).refuse_filter()
        theme = ThemeSerializer(theme_or_404(slug), context={"request": request})
        return tagged_json(request, theme.data)
