"""The catalogue's filter, for its page and for the API."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import django_filters as filters
from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from formats.text.headings import heading_key
from themes.campaigns.licences import licence_key
from themes.models import Campaign, Document, DocumentWords
from themes.models.campaign import SEARCHED_WORDS
from themes.query import areas
from themes.query.catalogue import Entry, entries
from themes.query.filters import NOT_TEXT, FilterError, numbers
from themes.query.published import Published
from themes.query.text import LONGEST_SEARCH, plain
from themes.query.words import query_for, words_of
from themes.registry import all_themes

MOST_WORDS = 20
# In these, any part of a word is enough.
SEARCHED_WITHIN = ("idtr", "name", "title", "year", "client", "contractor")

Campaigns = QuerySet[Campaign]


class Facets:
    """What is looked up in memory, made once for all that is public."""

    def __init__(self, listed: Iterable[Entry]) -> None:
        self.texts: dict[int, str] = {}
        self.by_keyword: dict[str, set[int]] = defaultdict(set)
        self.by_licence: dict[str, set[int]] = defaultdict(set)
        self.by_theme: dict[str, set[int]] = defaultdict(set)
        self.keywords: Counter[str] = Counter()
        self.licences: dict[str, str] = {}  # the label of each key
        for entry in listed:
            self._add(entry.campaign, entry.counts)

    def _add(self, campaign: Campaign, slugs: Iterable[str]) -> None:
        texts = filter(None, (getattr(campaign, name) for name in SEARCHED_WITHIN))
        self.texts[campaign.pk] = " ".join(heading_key(str(each)) for each in texts)
        self.keywords.update(campaign.keywords)
        for each in campaign.keywords:
            self.by_keyword[plain(each)].add(campaign.pk)
        for each in slugs:
            self.by_theme[each].add(campaign.pk)
        if key := licence_key(campaign.licence):
            listed = campaign.listed_licence
            self.by_licence[key].add(campaign.pk)
            self.licences.setdefault(key, listed.label if listed else campaign.licence)


class AreaField(forms.CharField):
    def __init__(self, *, read: Any, **options: Any) -> None:
        super().__init__(**options)
        self.read = read

    def clean(self, value: Any) -> Any:
        try:
            return self.read(text) if (text := super().clean(value)) else None
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


class AreaFilter(filters.Filter):
    field_class = AreaField

    def filter(self, campaigns: Campaigns, _area: Any) -> Campaigns:
        return campaigns  # `CampaignFilter` applies the areas and the theme together


class YearFilter(filters.Filter):
    field_class = forms.IntegerField


def _themes() -> list[tuple[str, str]]:
    return [(each.slug, str(each.title)) for each in all_themes().values()]


class CampaignFilter(filters.FilterSet):
    """The help texts describe the API's parameters."""

    search = filters.CharFilter(
        label=_("Search"),
        method="by_words",
        max_length=10 * LONGEST_SEARCH,
        help_text="Words of the description or of its documents, whatever their case and accents.",
    )
    theme = filters.ChoiceFilter(
        label=_("Theme"),
        method="by_theme",
        choices=_themes,
        error_messages={"invalid_choice": _("There is no such theme.")},
        help_text="Only campaigns with data of this theme.",
    )
    bbox = AreaFilter(
        label=_("Area"),
        read=lambda text: areas.box(*numbers(text, 4)),
        help_text="With records within west, south, east and north, in degrees (EPSG:4326).",
    )
    polygon = AreaFilter(
        label=_("Area"),
        read=areas.polygon,
        help_text="With records within an outline in WKT or GeoJSON, longitude first.",
    )
    year__gte = YearFilter("year", "gte", label=_("From year"), help_text="Of this year or later.")
    year__lte = YearFilter("year", "lte", label=_("To year"), help_text="Of this year or earlier.")
    keyword = filters.CharFilter(
        label=_("Keyword"),
        method="by_keyword",
        help_text="One whole keyword, whatever its case and accents.",
    )
    licence = filters.CharFilter(
        label=_("Licence"),
        method="by_licence",
        help_text="A listed licence's label, SPDX id or URI, or the text of another.",
    )

    def __init__(self, given: Mapping[str, str], published: Published | None = None) -> None:
        super().__init__(given, Campaign.objects.all())
        self.published = published or Published.now()
        self.entries = entries(self.published)
        self.facets = self.published.kept("facets", lambda: Facets(self.entries.values()))

    def idtrs(self) -> list[int]:
        """Of the public campaigns that match, in order. Raises FilterError."""
        odd = [name for name in self.filters if NOT_TEXT.search(self.data.get(name, ""))]
        if odd:
            message = gettext("The value is empty or holds something that is not a character.")
            raise FilterError(dict.fromkeys(odd, message))
        if not self.is_valid():
            raise FilterError({name: " ".join(each) for name, each in self.errors.items()})
        found: Iterable[int] = self.entries
        if self.qs.query.has_filters():
            found = self.entries.keys() & set(self.qs.order_by().values_list("pk", flat=True))
        return sorted(self._within_areas(set(found)))

    def by_words(self, campaigns: Campaigns, _name: str, search: str) -> Campaigns:
        if len(terms := list(dict.fromkeys(search.split()))) > MOST_WORDS:
            # Some dozens of words can only be a pasted name or title.
            return campaigns.filter(pk__in=self._holding(terms))
        for term in terms:
            matches = Q(pk__in=self._holding([term]))
            if 0 < len(words := words_of(term)) <= MOST_WORDS:
                matches |= Q(*map(self._has_word, words))
            campaigns = campaigns.filter(matches)
        return campaigns

    def by_theme(self, campaigns: Campaigns, _name: str, slug: str) -> Campaigns:
        return campaigns.filter(pk__in=self.facets.by_theme.get(slug, ()))

    def by_keyword(self, campaigns: Campaigns, _name: str, keyword: str) -> Campaigns:
        key = plain(" ".join(keyword.split()))
        return campaigns.filter(pk__in=self.facets.by_keyword.get(key, ()))

    def by_licence(self, campaigns: Campaigns, _name: str, licence: str) -> Campaigns:
        return campaigns.filter(pk__in=self.facets.by_licence.get(licence_key(licence), ()))

    def _holding(self, terms: list[str]) -> list[int]:
        keys = [*map(heading_key, terms)]
        return [pk for pk, text in self.facets.texts.items() if all(key in text for key in keys)]

    def _has_word(self, word: str) -> Q:
        query = query_for(word)
        described = Campaign.objects.alias(words=SEARCHED_WORDS).filter(words=query)
        written = DocumentWords.objects.filter(vector=query).values("document")
        documented = self._documents.filter(pk__in=written)
        return Q(pk__in=described.values("pk")) | Q(pk__in=documented.values("campaign"))

    @cached_property
    def _documents(self) -> QuerySet[Document]:
        return Document.objects.public()

    def _within_areas(self, found: set[int]) -> set[int]:
        """By their records, since a campaign's extent may be mostly empty."""
        given = self.form.cleaned_data
        outlines = [given[name] for name in ("bbox", "polygon") if given[name] is not None]
        if not outlines:
            return found
        there: set[int] = set()
        for slug in [given["theme"]] if given["theme"] else all_themes():
            selection = self.published.selection(all_themes()[slug])
            for each in outlines:
                selection = selection.within(each)
            open_cases = found - there
            near = [each for each in selection.datasets if each.campaign_id in open_cases]
            there |= {each.campaign_id for each in selection.among(near).counts}
        return there
