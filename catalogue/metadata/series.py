"""Describing a theme as a whole, which is what a WMS layer or an OGC collection shows."""

from collections.abc import Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from catalogue.metadata.addresses import Addresses
from catalogue.metadata.campaigns import line, public_dates
from catalogue.metadata.description import Box, Description, speaking, warnings_of
from catalogue.metadata.parties import parties
from themes.campaigns.licences import licence_key
from themes.models import Dataset
from themes.query.catalogue import extent_of
from themes.query.published import Published
from themes.site import current_site
from themes.theme import Theme


def series_description(
    theme: Theme, addresses: Addresses, published: Published
) -> Description | None:
    """None while it has no public data."""
    if not (datasets := published.selection(theme).datasets):
        return None
    key = ("series", theme.slug, current_site().stamp)
    kept = published.kept(key, lambda: _described(theme, datasets, published))
    return replace(kept, addresses=addresses, url=addresses.route("ogc:collection", theme.slug))


def _described(theme: Theme, datasets: Sequence[Dataset], published: Published) -> Description:
    """Without its addresses, which may depend on the request."""
    campaigns = list({each.campaign_id: each.campaign for each in datasets}.values())
    dates = public_dates(published)
    issued, revised, modified = zip(*(dates[each.pk] for each in campaigns), strict=True)
    is_synthetic = all(each.synthetic for each in campaigns)
    shares_licence = len({*map(licence_key, {each.licence for each in campaigns})}) == 1
    language = current_site().language
    with speaking(language):
        abstract = _("{theme}: all that is public in {portal}. Campaigns: {count}.")
        return Description(
            addresses=Addresses(""),
            idtr=None,
            url="",
            title=str(theme.title),
            language=language,
            parties=parties(is_synthetic=is_synthetic),
            counts={theme: sum(each.row_count for each in datasets)},
            box=Box.around(extent_of(datasets)),
            epsgs=sorted({each.epsg for each in datasets}),
            issued=min(issued),
            revised=max(revised),
            modified=max(modified),
            warnings=warnings_of(datasets),
            is_synthetic=is_synthetic,
            abstract=abstract.format(
                theme=theme.title, portal=current_site().name, count=len(campaigns)
            ),
            lineage=_("Gathered from the portal's campaigns. Each states its own lineage."),
            licence_text=line(campaigns[0].licence) if shares_licence else own_licences(),
            licence=campaigns[0].listed_licence if shares_licence else None,
        )


def own_licences() -> str:
    return _("Each campaign states its own licence.")
