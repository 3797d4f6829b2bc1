"""The curator's desk. Importing a module registers its pages."""

from django.contrib import admin
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from django.utils.translation import gettext_noop

from portal.admin import campaigns, datasets, jobs, token  # noqa: F401
from themes.site import current_site

admin.site.site_header = admin.site.site_title = format_lazy(
    _("{portal} curator's desk"), portal=current_site().name
)
admin.site.index_title = _("Desk")
admin.site.index_template = "admin/desk/index.html"

# Django's own, listed so that our Spanish replaces its masculine one: "El campaña".
REWORDED = (
    gettext_noop("The {name} “{obj}” was added successfully."),
    gettext_noop("The {name} “{obj}” was added successfully. You may add another {name} below."),
    gettext_noop("The {name} “{obj}” was changed successfully."),
    gettext_noop("The {name} “{obj}” was changed successfully. You may edit it again below."),
    gettext_noop("The {name} “{obj}” was changed successfully. You may add another {name} below."),
    gettext_noop("The %(name)s “%(obj)s” was deleted successfully."),
)
