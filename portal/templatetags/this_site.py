"""Tags, not a context processor, so that pages drawn without a request have them too."""

from django import template
from django.utils.html import json_script

from portal import site
from portal.map.territory import description
from themes.site import current_site

register = template.Library()
register.simple_tag(current_site)
register.simple_tag(site.page_links)
register.simple_tag(site.logo_url)


@register.simple_tag
def territory_script() -> str:
    return json_script(description(), "territory")
