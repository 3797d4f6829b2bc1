"""The curator's desk. Importing a module registers its pages."""

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from portal.admin import campaigns, datasets, jobs, token  # noqa: F401

admin.site.site_header = admin.site.site_title = _("SIGEOF curator's desk")
admin.site.index_title = _("Desk")
admin.site.index_template = "admin/desk/index.html"
