from django.apps import AppConfig
from django.utils.translation import gettext, gettext_lazy

from themes.query.text import register_lookup
from translation import translate_with


class ThemesConfig(AppConfig):
    name = "themes"
    verbose_name = gettext_lazy("Archive")
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        translate_with(gettext)
        register_lookup()
