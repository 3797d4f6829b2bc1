"""What the campaigns still lack for each standard of metadata."""

from django.http import HttpRequest, HttpResponse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _

from catalogue.metadata.addresses import Addresses
from catalogue.metadata.campaigns import expected_description, expected_descriptions
from catalogue.metadata.gaps import campaign_gaps, gaps, site_gaps, standards
from catalogue.metadata.parties import parties
from ingest.roles import visible_to
from portal.admin.pages import curator_view, desk_page
from themes.models import Campaign


@curator_view
def gaps_page(request: HttpRequest) -> HttpResponse:
    campaigns, applying = list(visible_to(request.user).campaigns), standards()
    described = expected_descriptions(campaigns, Addresses.of(request))
    rows = []
    for each in campaigns:
        if (it := described.get(each.pk)) and (own := campaign_gaps(it)):
            cells = [[gap.text for gap in own if one in gap.standards] for one in applying]
            rows.append((each, it.title, cells))
    return desk_page(
        request,
        "gaps",
        _("Metadata"),
        standards=applying,
        of_site=site_gaps(parties(is_synthetic={e.synthetic for e in campaigns} == {True})),
        rows=rows,
        total=len(described),
    )


def gap_list(campaign: Campaign) -> str:
    """For the campaign's own form."""
    if campaign._state.adding or not (description := expected_description(campaign)):
        return _("Data")
    found = [(e.text, ", ".join(each.value for each in e.standards)) for e in gaps(description)]
    items = format_html_join("", '<div>{} <span class="quiet">· {}</span></div>', found)
    return format_html('<div id="gaps">{}</div>', items or _("Nothing"))
