"""What a download says of itself, so that it can be cited and made again."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote, urlencode

from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext as _

from themes.models import Campaign
from themes.query.saved import SAVED, save
from themes.query.selection import Selection
from themes.site import current_site

LONGEST_QUERY = 1500  # characters; any proxy takes an address with these, also in a header
# Proxies refuse an answer whose headers pass 4 KB.
LONGEST_HEADER = {"Link": 2500, "Sigeof-As-Of": 100, "Sigeof-Datasets": 500}


@dataclass(frozen=True)
class Citation:
    selection: Selection
    address: str  # empty where the selection was not pinned, as a draft's is not

    @property
    def as_of(self) -> str:
        moment = self.selection.as_of
        return moment.isoformat().replace("+00:00", "Z") if moment else ""

    def lines(self) -> list[str]:
        selection = self.selection
        versions = [
            _("{id} (version {version})").format(id=each.pk, version=each.version)
            for each in selection.counts
        ]
        found = [_("Datasets: {list}.").format(list=", ".join(versions))] if versions else []
        if selection.query is None:
            return found
        query = "; ".join(
            f"{name}={text[:LONGEST_QUERY]}{'…' * (len(text) > LONGEST_QUERY)}"
            for name, text in selection.query or ()
        )
        opening = _("{theme}, from {portal}, as published at {time}. Records: {count}.").format(
            theme=selection.theme.title,
            portal=current_site().name,
            time=self.as_of,
            count=selection.count,
        )
        return [
            opening,
            _("Query: {query}.").format(query=query or _("all records")),
            *found,
            _("The same records are at {address}").format(address=self.address),
        ]

    def to_json(self) -> dict[str, Any]:
        selection = self.selection
        return {
            "theme": selection.theme.slug,
            "query": dict(selection.query or ()),
            "as_of": self.as_of or None,
            "address": self.address or None,
            "count": selection.count,
            "datasets": [
                {"id": each.pk, "version": each.version, "campaign": each.campaign_id, "count": n}
                for each, n in selection.counts.items()
            ],
            "credits": credits_of(selection),
            "warnings": selection.warnings,
            "text": " ".join(self.lines()),
        }


def citation_of(
    selection: Selection,
    origin: str = "",
    suffix: str = "gpkg",
    options: Sequence[tuple[str, str]] = (),
) -> Citation:
    """Its address is that of the download in this format, with these options. Beyond the theme's
    limit there is no such download, so it is that of the records, page by page.

    `origin` is the scheme and host that were asked, for a site that states no address."""
    bare, theme = Citation(selection, ""), selection.theme
    if selection.query is None:
        return bare
    path = reverse("api:download", args=[theme.slug, suffix])
    is_bounded = suffix in theme.formats  # grids made on demand have bounds of their own
    if is_bounded and theme.limit is not None and selection.count > theme.limit:
        path, options = reverse("ogc:items", args=[theme.slug]), ()
    pairs = list(selection.query)
    if len(urlencode(pairs, quote_via=quote)) > LONGEST_QUERY and (key := save(pairs)):
        pairs = [(SAVED, key)]
    pairs += [*options, ("as_of", bare.as_of)]
    query = urlencode(pairs, safe=":", quote_via=quote)
    return Citation(selection, f"{current_site().address or origin}{path}?{query}")


def cite(response: HttpResponseBase, *citations: dict[str, Any]) -> None:
    """Each is a `Citation` as JSON. A header that would be too long is left out, never cut."""
    values = {
        "Link": [f'<{each["address"]}>; rel="cite-as"' for each in citations if each["address"]],
        "Sigeof-As-Of": [each["as_of"] for each in citations if each["as_of"]],
        "Sigeof-Datasets": [
            f"{dataset['id']};version={dataset['version']}"
            for each in citations
            for dataset in each["datasets"]
        ],
    }
    for name, items in values.items():
        if 0 < len(text := ", ".join(dict.fromkeys(items))) <= LONGEST_HEADER[name]:
            response[name] = text


def credits_of(selection: Selection) -> list[str]:
    """A citation and a licence for each campaign."""
    campaigns = dict.fromkeys(each.campaign for each in selection.counts)
    return [credit_of(each) for each in campaigns]


def credit_of(campaign: Campaign) -> str:
    return f"{campaign.citation} {_licence(campaign)}"


def _licence(campaign: Campaign) -> str:
    if campaign.licence:
        said = _("Licence: {licence}.").format(licence=campaign.licence.rstrip("."))
        return f"{said} {campaign.licence_uri}".strip()
    return _("No licence is stated: ask the data's owner before passing them on.")
