from django.urls import path
from django.views.generic import TemplateView

from api.ogc import collections, definition, items, properties
from themes.site import current_site

app_name = "ogc"

docs = TemplateView.as_view(template_name="api/docs.html")
fields = properties.PropertiesView.as_view()
COLLECTION = "collections/<slug:slug>"

urlpatterns = [
    path("", collections.LandingView.as_view(), name="landing"),
    path("api", definition.DefinitionView.as_view(), name="definition"),
    path(
        "api.html",
        docs,
        {"title": f"{current_site().name} OGC API", "schema": "ogc:definition"},
        name="docs",
    ),
    path("conformance", collections.ConformanceView.as_view(), name="conformance"),
    path("collections", collections.CollectionsView.as_view(), name="collections"),
    path(COLLECTION, collections.CollectionView.as_view(), name="collection"),
    path(f"{COLLECTION}/items", items.ItemsView.as_view(), name="items"),
    path(f"{COLLECTION}/items/<int:record_id>", items.ItemView.as_view(), name="item"),
    path(f"{COLLECTION}/schema", fields, {"shape": properties.returnables}, name="schema"),
    path(f"{COLLECTION}/queryables", fields, {"shape": properties.queryables}, name="queryables"),
    path(
        f"{COLLECTION}/feature-schema", fields, {"shape": properties.feature}, name="feature-schema"
    ),
]
