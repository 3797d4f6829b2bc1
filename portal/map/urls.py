from django.urls import path

from portal.map import views
from portal.tiles import views as tiles
from portal.wms.tiles import picture
from portal.wms.views import service

TILE = "tiles/<slug:slug>/<int:z>/<int:x>/<int:y>"

urlpatterns = [
    path("", views.page, name="map"),
    path("map/search/", views.search),
    path("map/position/", views.position),
    path("map/sheets/", views.sheets),
    path("map/areas/", views.areas),
    path("map/outline/", views.outline),
    path("map/archive/", views.archive),
    path("map/<slug:slug>/followed/", views.followed),
    path("map/<slug:slug>/scale/", views.scale),
    path("map/<slug:slug>/table/", views.table),
    path(f"{TILE}.mvt", tiles.vector, name="tile"),
    path(f"{TILE}.f32", tiles.raster),
    path(f"{TILE}.png", picture),
    path("wms", service, name="wms"),
    path("wms/", service),
]
