from importlib import import_module

from django.apps import AppConfig


class SigeofConfig(AppConfig):
    name = "sigeof"

    def ready(self) -> None:
        import_module("sigeof.celery")  # the floors below queue their tasks on the default app
