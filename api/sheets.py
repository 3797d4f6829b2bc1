"""The maps and images of a 1:50,000 sheet."""

from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from django.http import FileResponse, Http404
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.exceptions import ParseError
from rest_framework.request import Request

from api.shared.parameters import Parameters
from api.shared.views import PublicView, conditional, tagged_json
from api.shared.visitors import client_of
from geodesy import GeodesyError
from processing.tools.sheet_map.channels import AIRBORNE, BOUGUER
from processing.tools.sheet_map.offers import Offer, dems_of, named_sheet, offers
from processing.tools.sheet_map.sheet import Sheet
from processing.tools.sheet_map.store import open_map, version_of

LABEL = OpenApiParameter("label", str, "path", description="Such as 559, 571B or H-938.")
CHOICES = [
    OpenApiParameter("channel", str, enum=[BOUGUER, *AIRBORNE]),
    OpenApiParameter("dataset", int, description="Where several hold the channel."),
    OpenApiParameter("grid", str, description="Where the dataset holds several."),
]
RELIEF = OpenApiParameter("relief", bool, description="Open over shaded relief, instead of flat.")


class SheetMapSerializer(serializers.Serializer[Any]):
    theme = serializers.CharField()
    channel = serializers.CharField()
    title = serializers.CharField()
    survey = serializers.CharField(allow_blank=True, help_text="Empty where all are joined.")
    dataset = serializers.IntegerField(allow_null=True)
    count = serializers.IntegerField(help_text="Values in the sheet.")
    pdf = serializers.URLField()
    images = serializers.URLField(allow_null=True, help_text="Only grids have them.")


class SheetSerializer(serializers.Serializer[Any]):
    sheet = serializers.CharField()
    name = serializers.CharField(allow_blank=True)
    has_relief = serializers.BooleanField(help_text="Whether an installed DEM reaches it.")
    maps = SheetMapSerializer(many=True)


class SheetView(PublicView):
    @extend_schema(operation_id="list_sheet_maps", parameters=[LABEL], responses=SheetSerializer)
    def get(self, request: Request, label: str) -> HttpResponseBase:
        """The maps that a 1:50,000 sheet's published data allow."""
        Parameters.of(request).refuse_filter()
        sheet = _sheet_or_404(label)
        maps = [_describe(request, each) for each in offers(sheet)]
        about = {"sheet": sheet.label, "name": sheet.name, "has_relief": bool(dems_of(sheet))}
        return tagged_json(request, about | {"maps": maps})


class SheetMapView(PublicView):
    @extend_schema(
        operation_id="download_sheet_map",
        parameters=[LABEL, *CHOICES, RELIEF],
        responses={(200, "application/pdf"): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, label: str) -> HttpResponseBase:
        """A sheet's map, in layers. While another is drawn, the answer is 429 and `Retry-After`."""
        given = Parameters.of(request, [each.name for each in (*CHOICES, RELIEF)])
        offer = _chosen(given, offers(_sheet_or_404(label)))
        if (over_relief := given.flag(RELIEF.name)) and not dems_of(offer.sheet):
            raise Http404(_("No installed DEM reaches this sheet, so its map is flat."))
        return _file(request, replace(offer, over_relief=over_relief), "pdf")


class SheetImagesView(PublicView):
    @extend_schema(
        operation_id="download_sheet_images",
        parameters=[LABEL, *CHOICES],
        responses={(200, "application/zip"): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, label: str) -> HttpResponseBase:
        """A grid's PNG images and legends for a sheet, georeferenced in ED50 / UTM 30N."""
        given = Parameters.of(request, [each.name for each in CHOICES])
        offer = _chosen(given, [each for each in offers(_sheet_or_404(label)) if each.has_images])
        return _file(request, offer, "zip")


def _sheet_or_404(label: str) -> Sheet:
    try:
        return named_sheet(label)
    except GeodesyError as error:
        raise Http404(str(error)) from error


def _query(offer: Offer) -> dict[str, str]:
    dataset = str(offer.dataset.pk) if offer.dataset else ""
    every = {"channel": offer.channel, "dataset": dataset, "grid": offer.grid}
    return {name: value for name, value in every.items() if value}


def _describe(request: Request, offer: Offer) -> dict[str, Any]:
    def url(route: str) -> str:
        path = reverse(route, args=[offer.sheet.label.split("/")[0]])
        return request.build_absolute_uri(f"{path}?{urlencode(_query(offer))}")

    campaign = offer.dataset.campaign.name if offer.dataset else ""
    return {
        "theme": offer.whole.theme.slug,
        "channel": offer.channel,
        "title": offer.title,
        "survey": ": ".join(dict.fromkeys(filter(None, [campaign, offer.grid]))),
        "dataset": offer.dataset and offer.dataset.pk,
        "count": offer.count,
        "pdf": url("api:sheet-map"),
        "images": url("api:sheet-images") if offer.has_images else None,
    }


def _chosen(given: Parameters, offered: list[Offer]) -> Offer:
    given.refuse_filter()
    wanted = {name: text for name, text in given.options.items() if name != RELIEF.name}
    found = [each for each in offered if wanted.items() <= _query(each).items()]
    if not found:
        raise Http404(_("The sheet has no such published data."))
    if len(found) > 1:
        queries = "; ".join(urlencode(_query(each)) for each in found[:20])
        raise ParseError(_("Choose one of these: {queries}.").format(queries=queries))
    return found[0]


def _file(request: Request, offer: Offer, suffix: str) -> HttpResponseBase:
    def respond() -> HttpResponseBase:
        name = f"{offer.channel}_{offer.sheet.code}.{suffix}"
        stream = open_map(offer, suffix, client_of(request))
        return FileResponse(stream, as_attachment=True, filename=name)

    return conditional(request, version_of(offer, suffix), respond)
