from importlib import import_module

from django.apps import AppConfig, apps
from django.conf import settings

from formats.limits import set_limits
from sigeof.without_pandas import keep_arrow_from_importing_pandas

keep_arrow_from_importing_pandas()  # here, before any other application is imported


class SigeofConfig(AppConfig):
    name = "sigeof"

    def ready(self) -> None:
        set_limits(settings.SIGEOF_FILE_LIMITS)
        if apps.is_installed("jobs"):  # the floors below queue their tasks on the default app
            import_module("sigeof.celery")
