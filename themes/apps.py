from django.apps import AppConfig
from django.utils.translation import gettext, gettext_lazy

import geodesy
from formats import i18n


class ThemesConfig(AppConfig):
    name = "themes"
    verbose_name = gettext_lazy("Archive")
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        i18n.translate_with(gettext)
        geodesy.translate_with(gettext)
