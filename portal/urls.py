from django.urls import include, path
from django.views.i18n import JavaScriptCatalog

from portal.record import record_page

urlpatterns = [
    path("", include("portal.map.urls")),
    path("jsi18n/", JavaScriptCatalog.as_view(), name="javascript-catalog"),
    path("themes/<slug:slug>/<int:record_id>/", record_page, name="record"),
]
