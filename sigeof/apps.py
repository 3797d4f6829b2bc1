from importlib import import_module
from urllib.parse import urlsplit

from django.apps import AppConfig, apps
from django.conf import settings

from formats.limits import set_limits
from geodesy.territory import use_territory
from sigeof.without_pandas import keep_arrow_from_importing_pandas

keep_arrow_from_importing_pandas()  # here, before any other application is imported


class SigeofConfig(AppConfig):
    name = "sigeof"

    def import_models(self) -> None:
        """Before any other application's, since the themes' declarations depend on the site."""
        from themes.site import current_site

        use_territory(current_site().territory)
        if host := urlsplit(current_site().address).hostname:
            settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, host]
        super().import_models()

    def ready(self) -> None:
        set_limits(settings.SIGEOF_FILE_LIMITS)
        if apps.is_installed("jobs"):  # the floors below queue their tasks on the default app
            import_module("sigeof.celery")
