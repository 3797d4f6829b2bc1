"""How much the public data are viewed and downloaded, with a chart and as CSV."""

import csv
from datetime import date
from typing import Any

from django import forms
from django.db.models import Q, QuerySet, Sum
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalogue.models import WHOLE_PORTAL, Kind, Usage
from catalogue.usage import store_tallies
from formats.tables.formulas import guard
from ingest.typed_numbers import WholeNumberField
from portal.admin.pages import desk_page, publisher_view
from themes.models import Campaign
from themes.models.campaign import MAX_IDTR
from themes.registry import all_themes

LISTED_CAMPAIGNS = 100
MONTH_WIDTH, CHART_HEIGHT = 80, 160  # in the units of the SVG


class UsageFilter(forms.Form):
    campaign = WholeNumberField(label="IDTR", required=False, min_value=0, max_value=MAX_IDTR)
    theme = forms.ChoiceField(
        label=_("Theme"),
        required=False,
        choices=lambda: [("", ""), *((slug, each.title) for slug, each in all_themes().items())],
    )
    year = WholeNumberField(label=_("Year"), required=False, min_value=2000, max_value=2200)

    def rows(self) -> QuerySet[Usage]:
        store_tallies()
        if not self.is_valid():
            return Usage.objects.none()
        lookups = {"campaign": "idtr", "theme": "theme_slug", "year": "month__year"}
        given = self.cleaned_data.items()
        return Usage.objects.filter(**{lookups[n]: v for n, v in given if v not in (None, "")})


@publisher_view
def usage_page(request: HttpRequest) -> HttpResponse:
    form = UsageFilter(request.GET)
    rows = form.rows()
    is_of_one = form.cleaned_data.get("campaign") is not None
    totals = rows if is_of_one else rows.filter(idtr=WHOLE_PORTAL)
    campaigns = _sums(rows.exclude(idtr=WHOLE_PORTAL), "idtr")
    named = Campaign.objects.in_bulk([each[0] for each in campaigns[:LISTED_CAMPAIGNS]])
    titles = {slug: str(each.title) for slug, each in all_themes().items()}
    titles[""] = gettext("Campaign pages")
    tables = {
        gettext("Campaign"): [(named.get(n, n), *e) for n, *e in campaigns[:LISTED_CAMPAIGNS]],
        gettext("Theme"): [(titles.get(n, n), *e) for n, *e in _sums(totals, "theme_slug")],
        gettext("Format"): _sums(totals.filter(kind=Kind.DOWNLOAD), "format"),
    }
    return desk_page(
        request,
        "usage",
        gettext("Usage"),
        groups=[(gettext("Filter"), list(form))],
        bars=_bars(totals, form.cleaned_data.get("year")),
        tables=tables,
        unlisted=max(len(campaigns) - LISTED_CAMPAIGNS, 0),
    )


@publisher_view
def usage_file(request: HttpRequest) -> HttpResponse:
    form = UsageFilter(request.GET)
    rows = form.rows().order_by("month", "idtr", "kind", "theme_slug", "format")
    if form.errors:
        return HttpResponse(form.errors.as_text(), "text/plain; charset=utf-8", status=400)
    response = HttpResponse("\ufeff", content_type="text/csv; charset=utf-8")
    response["Content-Disposition"] = content_disposition_header(True, "usage.csv") or ""
    names = dict(Campaign.objects.values_list("pk", "name"))
    writer = csv.writer(response)
    writer.writerow(["MONTH", "IDTR", "CAMPAIGN", "THEME", "KIND", "FORMAT", "COUNT"])
    for each in rows.exclude(idtr=WHOLE_PORTAL).iterator():
        about = [f"{each.month:%Y-%m}", each.idtr, guard(names.get(each.idtr, ""))]
        writer.writerow([*about, each.theme_slug, each.kind, each.format, each.count])
    return response


def _sums(rows: QuerySet[Usage], by: str) -> list[tuple[Any, int, int]]:
    """Views and downloads, the most downloaded first."""
    sums = {each: Sum("count", filter=Q(kind=each), default=0) for each in Kind.values}
    found = rows.values(by).annotate(**sums).order_by("-download", "-view", by)
    return list(found.values_list(by, "view", "download"))


def _bars(rows: QuerySet[Usage], year: int | None) -> list[dict[str, Any]]:
    """For the months of that year, or else the last twelve."""
    last = date(year, 12, 1) if year else timezone.localdate()
    end = last.year * 12 + last.month
    months = [date(each // 12, each % 12 + 1, 1) for each in range(end - 12, end)]
    counts = {month: pair for month, *pair in _sums(rows.filter(month__in=months), "month")}
    most = max((max(each) for each in counts.values()), default=1)
    return [
        {
            "month": month,
            "x": index * MONTH_WIDTH,
            "pair": [
                {"count": count, "height": round(CHART_HEIGHT * count / most)}
                for count in counts.get(month, (0, 0))
            ],
        }
        for index, month in enumerate(months)
    ]
