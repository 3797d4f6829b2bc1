"""The catalogue of campaigns. One that has no public dataset does not exist here."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from django.db.models import prefetch_related_objects
from django.http import Http404
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request

from api.shared.files import file_response
from api.shared.parameters import Parameters
from api.shared.problems import WithdrawnError
from api.shared.views import PublicView, tagged_json
from themes.campaigns.description import FIELDS
from themes.models import Campaign, Dataset, Document, Georeference
from themes.query.campaign_filter import CampaignFilter, YearFilter
from themes.query.catalogue import Entry, documents_of, entries, public_campaigns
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
    digitised = serializers.BooleanField(
        source="is_digitised", help_text="It has points read off a scanned map, not measured."
    )
    warnings = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Dataset
        fields = [
            *("id", "theme", "series", "version", "current", "count", "epsg", "extent"),
            *("georeferences", "digitised", "warnings", "created_at", "note"),
        ]

    def get_current(self, dataset: Dataset) -> bool:
        return dataset in self.context["entries"][dataset.campaign_id].datasets


class DocumentSerializer(serializers.ModelSerializer[Document]):
    size_bytes = serializers.IntegerField(source="file.size_bytes")
    sha256 = serializers.CharField(source="file_id")
    source_of = serializers.SerializerMethodField(help_text="The dataset that was made from it.")
    url = serializers.SerializerMethodField()

    class Meta:
        model = Document
        fields = ["id", "name", "title", "size_bytes", "sha256", "source_of", "url"]

    def get_source_of(self, document: Document) -> int | None:
        return document.dataset_id if document.is_source else None

    def get_url(self, document: Document) -> str:
        path = reverse("api:document", args=[document.campaign_id, document.pk])
        return str(self.context["request"].build_absolute_uri(path))


class CreatorSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    affiliation = serializers.CharField(allow_blank=True)
    orcid = serializers.CharField(allow_blank=True)


class RelatedLinkSerializer(serializers.Serializer[Any]):
    title = serializers.CharField(allow_blank=True)
    url = serializers.CharField()


class CampaignSerializer(serializers.ModelSerializer[Campaign]):
    creators = CreatorSerializer(many=True)
    keywords = serializers.ListField(child=serializers.CharField())
    links = RelatedLinkSerializer(many=True)
    licence_uri = serializers.CharField(allow_blank=True, help_text="Of a listed licence.")
    citation = serializers.CharField()
    counts = serializers.SerializerMethodField(help_text="Current records, by theme.")
    extent = serializers.SerializerMethodField(help_text="West, south, east, north.")
    documents = serializers.SerializerMethodField()
    url = serializers.SerializerMethodField()

    class Meta:
        model = Campaign
        fields = [
            *("idtr", *FIELDS, "licence_uri", "citation", "region", "synthetic"),
            *("counts", "extent", "documents", "url"),
        ]

    def get_counts(self, campaign: Campaign) -> dict[str, int]:
        return dict(self.context["entries"][campaign.pk].counts)

    def get_extent(self, campaign: Campaign) -> list[float]:
        return list(self.context["entries"][campaign.pk].extent)

    @extend_schema_field(DocumentSerializer(many=True))
    def get_documents(self, campaign: Campaign) -> Any:
        own = self.context["documents"][campaign.pk]
        return DocumentSerializer(own, many=True, context=self.context).data if own else []

    def get_url(self, campaign: Campaign) -> str:
        path = reverse("api:campaign", args=[campaign.pk])
        return str(self.context["request"].build_absolute_uri(path))


class CampaignDetailSerializer(CampaignSerializer):
    datasets = DatasetSerializer(many=True, source="shown")

    class Meta(CampaignSerializer.Meta):
        fields = [*CampaignSerializer.Meta.fields, "datasets"]


class CampaignPageSerializer(serializers.Serializer[Any]):
    count = serializers.IntegerField()
    next = serializers.CharField(allow_null=True)
    results = CampaignSerializer(many=True)


def _context(request: Request, shown: Mapping[int, Entry]) -> dict[str, Any]:
    return {"request": request, "entries": shown, "documents": documents_of(shown)}


class CampaignsView(PublicView):
    @extend_schema(
        operation_id="list_campaigns",
        responses=CampaignPageSerializer,
        parameters=[
            *(
                OpenApiParameter(
                    name,
                    int if isinstance(each, YearFilter) else str,
                    description=each.extra["help_text"],
                )
                for name, each in CampaignFilter.base_filters.items()
            ),
            OpenApiParameter(
                "page_size", {"type": "integer", "minimum": 1, "maximum": LARGEST_PAGE}
            ),
            OpenApiParameter("cursor", {"type": "integer", "minimum": 0}),
        ],
    )
    def get(self, request: Request) -> HttpResponseBase:
        """The campaigns that have public data, by IDTR."""
        given = Parameters.of(request, (*CampaignFilter.base_filters, "page_size", "cursor"))
        given.refuse_filter()
        size = given.integer("page_size", DEFAULT_PAGE_SIZE, 1, LARGEST_PAGE)
        first = given.integer("cursor", 0, 0)
        chosen = CampaignFilter(given.options)
        found = chosen.idtrs()
        left = [idtr for idtr in found if idtr >= first]
        following = None
        if len(left) > size:
            query = urlencode(given.options | {"cursor": str(left[size])})
            following = request.build_absolute_uri(f"?{query}")
        shown = {idtr: chosen.entries[idtr] for idtr in left[:size]}
        results = [each.campaign for each in shown.values()]
        page = {"count": len(found), "next": following, "results": results}
        content = CampaignPageSerializer(page, context=_context(request, shown)).data
        return tagged_json(request, content)


class CampaignView(PublicView):
    @extend_schema(operation_id="get_campaign", responses=CampaignDetailSerializer)
    def get(self, request: Request, idtr: int) -> HttpResponseBase:
        """One campaign, with every public version of its datasets."""
        Parameters.of(request).refuse_filter()
        entry = entries().get(idtr)
        campaign = public_campaigns().filter(pk=idtr).first() if entry else None
        if entry is None or campaign is None:
            if gone := last_withdrawn(Dataset.objects.filter(campaign__idtr=idtr)):
                raise WithdrawnError(gone.withdrawal)
            raise Http404(_("There is no such campaign."))
        prefetch_related_objects([campaign], "shown__georeferences")
        content = CampaignDetailSerializer(campaign, context=_context(request, {idtr: entry})).data
        return tagged_json(request, content)


class DocumentView(PublicView):
    @extend_schema(operation_id="get_document", responses={(200, "*/*"): bytes})
    def get(self, request: Request, idtr: int, document_id: int) -> HttpResponseBase:
        """One of a campaign's documents, whole or by byte range."""
        Parameters.of(request).refuse_filter()
        document = Document.objects.filter(pk=document_id, campaign__idtr=idtr).public().first()
        if document is None:
            raise Http404(_("There is no such document."))
        file = document.file
        return file_response(request, file.open, document.name, file.size_bytes, file.sha256)
