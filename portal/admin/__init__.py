"""The curator's desk. Importing a module registers its pages."""

from django.contrib import admin
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from portal.admin import campaigns, datasets, jobs, token  # noqa: F401
from themes.site import current_site

admin.site.site_header = admin.site.site_title = format_lazy(
    _("{portal} curator's desk"), portal=current_site().name
)
admin.site.index_title = _("Desk")
admin.site.index_template = "admin/desk/index.html"
