from django.contrib import admin
from django.urls import include, path

from sigeof.monitoring.health import healthz

urlpatterns = [
    path("admin/", include("portal.admin.urls")),
    path("admin/", admin.site.urls),
    path("i18n/", include("django.conf.urls.i18n")),
    path("healthz", healthz, name="healthz"),
    path("", include("api.urls")),
    path("", include("portal.urls")),
]
