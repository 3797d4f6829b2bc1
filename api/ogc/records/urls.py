from django.urls import path
from django.views.generic import TemplateView

from api.ogc.records import definition, views
from themes.site import current_site

app_name = "records"

docs = TemplateView.as_view(template_name="api/docs.html")
about = {"title": f"{current_site().name} OGC API Records", "schema": "records:definition"}
COLLECTION = f"collections/{definition.COLLECTION_ID}"

urlpatterns = [
    path("", views.LandingView.as_view(), name="landing"),
    path("api", definition.DefinitionView.as_view(), name="definition"),
    path("api.html", docs, about, name="docs"),
    path("conformance", views.ConformanceView.as_view(), name="conformance"),
    path("collections", views.CollectionsView.as_view(), name="collections"),
    path(COLLECTION, views.CollectionView.as_view(), name="collection"),
    path(f"{COLLECTION}/items", views.ItemsView.as_view(), name="items"),
    path(f"{COLLECTION}/items/<int:idtr>", views.ItemView.as_view(), name="item"),
]
