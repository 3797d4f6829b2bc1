from django.apps import AppConfig
from django.db.models.signals import post_delete, post_save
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
        self._follow_datasets()

    def _follow_datasets(self) -> None:
        from themes.interpretation import following
        from themes.query.summaries.lines import list_lines
        from themes.versions.signals import stored

        stored.connect(list_lines)
        stored.connect(following.on_stored)
        post_save.connect(following.on_saved, self.get_model("Dataset"))
        post_delete.connect(following.on_deleted, self.get_model("Dataset"))
