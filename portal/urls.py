from django.urls import include, path
from django.views.generic import TemplateView
from django.views.i18n import JavaScriptCatalog

from portal import site
from portal.campaigns import campaign_page
from portal.catalogue import catalogue
from portal.record import readings_file, record_page

urlpatterns = [
    path("", include("portal.map.urls")),
    path("jsi18n/", JavaScriptCatalog.as_view(), name="javascript-catalog"),
    path("site/logo", site.logo, name="site-logo"),
    path("site/colours.css", site.colours, name="site-colours"),
    *(path(f"site/{kind}/", site.page, {"name": kind}, f"site-{kind}") for kind in site.TITLES),
    path("campaigns/", catalogue, name="catalogue"),
    path("campaigns/<int:idtr>/", campaign_page, name="campaign"),
    path("", include("portal.metadata")),
    path("shared/", include("portal.private_link")),
    path("section/", TemplateView.as_view(template_name="portal/section.html"), name="section"),
    path("themes/<slug:slug>/<int:record_id>/", record_page, name="record"),
    path("themes/<slug:slug>/<int:record_id>/readings.csv", readings_file, name="readings"),
]
