"""The API's front door and its description."""

import json

from django.http.response import HttpResponseBase
from django.urls import reverse
from drf_spectacular.generators import SchemaGenerator
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request

from api.shared.views import DerivedView, tagged_json

ROUTES = ("themes", "counts", "campaigns", "exports", "schema", "docs")
WMS_CAPABILITIES = "SERVICE=WMS&REQUEST=GetCapabilities"


class IndexView(DerivedView):
    def get(self, request: Request) -> HttpResponseBase:
        links = {name: request.build_absolute_uri(reverse(f"api:{name}")) for name in ROUTES}
        links["ogc_features"] = request.build_absolute_uri("/ogc/")
        links["wms"] = request.build_absolute_uri(f"{reverse('wms')}?{WMS_CAPABILITIES}")
        return tagged_json(request, links)


class SchemaView(DerivedView):
    def get(self, request: Request) -> HttpResponseBase:
        document = SchemaGenerator().get_schema(public=True)
        return tagged_json(request, json.loads(JSONRenderer().render(document)))
