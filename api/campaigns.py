"""The catalogue of campaigns. One that has no public dataset does not exist here."""

from typing import Any
from urllib.parse import urlencode

from django.db.models import prefetch_related_objects
from django.http import Http404
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request

from api.shared.parameters import Parameters
from api.shared.problems import WithdrawnError
from api.shared.views import PublicView, tagged_json
from themes.models import Campaign, Dataset, Georeference
from themes.query.catalogue import (
    counts_by_theme,
    current_ids,
    extent_of,
    matching,
    public_campaigns,
)
from themes.query.filters import FilterError
from themes.registry import all_themes
from themes.versions.fate import last_withdrawn

DEFAULT_PAGE_SIZE, LARGEST_PAGE = 100, 1000


class GeoreferenceSerializer(serializers.ModelSerializer[Georeference]):
    class Meta:
        model = Georeference
        fields = ["crs", "operation", "accuracy_m"]


class DatasetSerializer(serializers.ModelSerializer[Dataset]):
    theme = serializers.CharField(source="theme_slug")
    count = serializers.IntegerField(source="row_count")
    current = serializers.SerializerMethodField()
    extent = serializers.ListField(child=serializers.FloatField(), source="extent.extent")
    georeferences = GeoreferenceSerializer(many=True)
    warnings = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Dataset
        fields = [
            *("id", "theme", "series", "version", "current", "count", "epsg", "extent"),
            *("georeferences", "warnings", "created_at", "note"),
        ]

    def get_current(self, dataset: Dataset) -> bool:
        return dataset.pk in self.context["current"]


class CampaignSerializer(serializers.ModelSerializer[Campaign]):
    citation = serializers.CharField()
    counts = serializers.SerializerMethodField(help_text="Current records, by theme.")
    extent = serializers.SerializerMethodField(help_text="West, south, east, north.")
    url = serializers.SerializerMethodField()

    class Meta:
        model = Campaign
        fields = [
            *("idtr", "name", "title", "year", "client", "contractor", "licence", "contact"),
            *("doi", "citation", "region", "synthetic", "counts", "extent", "url"),
        ]

    def get_counts(self, campaign: Any) -> dict[str, int]:
        return counts_by_theme(self._current(campaign))

    def get_extent(self, campaign: Any) -> list[float]:
        return extent_of(self._current(campaign))

    def get_url(self, campaign: Campaign) -> str:
        path = reverse("api:campaign", args=[campaign.pk])
        return str(self.context["request"].build_absolute_uri(path))

    def _current(self, campaign: Any) -> list[Dataset]:
        return [each for each in campaign.shown if each.pk in self.context["current"]]


class CampaignDetailSerializer(CampaignSerializer):
    datasets = DatasetSerializer(many=True, source="shown")

    class Meta(CampaignSerializer.Meta):
        fields = [*CampaignSerializer.Meta.fields, "datasets"]


class CampaignPageSerializer(serializers.Serializer[Any]):
    count = serializers.IntegerField()
    next = serializers.CharField(allow_null=True)
    results = CampaignSerializer(many=True)


def _context(request: Request) -> dict[str, Any]:
    return {"request": request, "current": current_ids()}


class CampaignsView(PublicView):
    @extend_schema(
        operation_id="list_campaigns",
        responses=CampaignPageSerializer,
        parameters=[
            OpenApiParameter("search", description="Words of the IDTR, names, title or year."),
            OpenApiParameter("theme", description="Only campaigns with data of this theme."),
            OpenApiParameter(
                "page_size", {"type": "integer", "minimum": 1, "maximum": LARGEST_PAGE}
            ),
            OpenApiParameter("cursor", {"type": "integer", "minimum": 0}),
        ],
    )
    def get(self, request: Request) -> HttpResponseBase:
        """The campaigns that have public data, by IDTR."""
        given = Parameters.of(request, ("search", "theme", "page_size", "cursor"))
        given.refuse_filter()
        size = given.integer("page_size", DEFAULT_PAGE_SIZE, 1, LARGEST_PAGE)
        first = given.integer("cursor", 0, 0)
        slug = given.options.get("theme")
        if slug is not None and slug not in all_themes():
            raise FilterError({"theme": _("There is no such theme.")})
        campaigns = public_campaigns(theme_slug=slug) if slug else public_campaigns()
        found = matching(campaigns, given.options.get("search", ""))
        left = [idtr for idtr in found if idtr >= first]
        following = None
        if len(left) > size:
            query = urlencode(given.options | {"cursor": str(left[size])})
            following = request.build_absolute_uri(f"?{query}")
        results = campaigns.filter(pk__in=left[:size])
        page = {"count": len(found), "next": following, "results": results}
        return tagged_json(request, CampaignPageSerializer(page, context=_context(request)).data)


class CampaignView(PublicView):
    @extend_schema(operation_id="get_campaign", responses=CampaignDetailSerializer)
    def get(self, request: Request, idtr: int) -> HttpResponseBase:
        """One campaign, with every public version of its datasets."""
        Parameters.of(request).refuse_filter()
        campaign = public_campaigns().filter(pk=idtr).first()
        if campaign is None and (
            gone := last_withdrawn(Dataset.objects.filter(campaign__idtr=idtr))
        ):
            raise WithdrawnError(gone.withdrawal)
        if campaign is None:
            raise Http404(_("There is no such campaign."))
        prefetch_related_objects([campaign], "shown__georeferences")
        content = CampaignDetailSerializer(campaign, context=_context(request)).data
        return tagged_json(request, content)
