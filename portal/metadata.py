"""Metadata for catalogues, reference managers and search engines."""

from collections.abc import Callable
from typing import NamedTuple

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import conditional_page, require_safe

from catalogue.encodings.citations import bibtex, csl_json, ris
from catalogue.encodings.datacite import datacite_xml
from catalogue.encodings.iso import iso_xml, service_xml
from catalogue.metadata.addresses import ISO_FILE, Addresses
from catalogue.metadata.campaigns import line, public_dates, public_description
from catalogue.metadata.description import Description
from catalogue.metadata.pages import DEFAULT_SIZE, LARGEST_SIZE, catalogue_page
from catalogue.metadata.series import series_description
from catalogue.metadata.services import SERVICES, service_description
from portal.responses import View, refusing_as_problem, theme_of
from themes.models.campaign import MAX_IDTR
from themes.query.catalogue import entries
from themes.query.filters import FilterError
from themes.query.published import Published
from themes.registry import all_themes
from themes.site import current_site

XML = "application/xml"
RDF_SYNTAXES = {"rdf": ("xml", "application/rdf+xml"), "ttl": ("turtle", "text/turtle")}
SITEMAP_SIZE = 45_000  # the protocol allows 50,000 addresses to a file
# Pages without end, and files that cost work to make.
NOT_CRAWLED = ("/admin/", "/shared/", "/tiles/", "/wms", "/api/v1/themes/", "/ogc/collections/*/")


class File(NamedTuple):
    label: str
    write: Callable[[Description], str]
    media_type: str


CITATIONS = {
    "citation.bib": File("BibTeX", bibtex, "application/x-bibtex"),
    "citation.ris": File("RIS", ris, "application/x-research-info-systems"),
    "citation.json": File("CSL-JSON", csl_json, "application/vnd.citationstyles.csl+json"),
}
RECORDS = {
    ISO_FILE: File("ISO 19139", iso_xml, XML),
    "datacite.xml": File("DataCite", datacite_xml, XML),
}
FILES = RECORDS | CITATIONS


def for_machines(view: View) -> View:
    checked = require_safe(gzip_page(conditional_page(refusing_as_problem(view))))

    def wrapper(request: HttpRequest, **arguments: object) -> HttpResponse:
        response = checked(request, **arguments)
        response["Access-Control-Allow-Origin"] = "*"
        return response

    return wrapper


@for_machines
def campaign_file(request: HttpRequest, idtr: int, file: str) -> HttpResponse:
    if not (description := public_description(idtr, Addresses.of(request).root)):
        raise Http404(_("There is no such campaign."))
    response = _text(FILES[file].write(description), FILES[file].media_type)
    name = f"IDTR_{description.idtr}_{file}"
    response["Content-Disposition"] = content_disposition_header(file in CITATIONS, name) or ""
    return response


@for_machines
def theme_record(request: HttpRequest, slug: str) -> HttpResponse:
    if not (series := series_description(theme_of(slug), Addresses.of(request), Published.now())):
        raise Http404(_("This theme has no public data."))
    return _text(iso_xml(series), XML)


@for_machines
def service_record(request: HttpRequest, service: str) -> HttpResponse:
    if service not in SERVICES:
        raise Http404(_("There is no such service."))
    return _text(service_xml(service_description(SERVICES[service], Addresses.of(request))), XML)


@for_machines
def campaign_index(request: HttpRequest) -> HttpResponse:
    addresses, listed = Addresses.of(request), entries().items()
    return _index([(addresses.metadata(pk), line(each.campaign.label)) for pk, each in listed])


@for_machines
def service_index(request: HttpRequest) -> HttpResponse:
    """The services, and the themes that they serve."""
    route, published = Addresses.of(request).route, Published.now()
    themes = (each for each in all_themes().values() if published.selection(each).datasets)
    services = [(route("service-metadata", key), each.title) for key, each in SERVICES.items()]
    return _index(services + [(route("theme-metadata", e.slug), str(e.title)) for e in themes])


@for_machines
def dcat(request: HttpRequest, syntax: str) -> HttpResponse:
    from catalogue.encodings.dcat import dcat_document  # rdflib is slow to import

    if (high_value := request.GET.get("high_value", "false")) not in ("true", "false"):
        raise FilterError({"high_value": _("Give true or false.")})
    page = catalogue_page(
        Addresses.of(request),
        request.path,
        cursor=_number(request, "cursor", 0, 0, MAX_IDTR),
        size=_number(request, "page_size", DEFAULT_SIZE, 1, LARGEST_SIZE),
        only_high_value=high_value == "true",
    )
    name, media_type = RDF_SYNTAXES[syntax]
    return _text(dcat_document(page, name), media_type)


@for_machines
def sitemap(request: HttpRequest) -> HttpResponse:
    addresses, dates = Addresses.of(request), sorted(public_dates(Published.now()).items())
    pages = [(addresses.home, ""), (addresses.route("catalogue"), "")]
    pages += [(addresses.route("campaign", pk), f"{e.modified:%Y-%m-%d}") for pk, e in dates]
    start = (_number(request, "page", 1, 1, _sitemap_count()) - 1) * SITEMAP_SIZE
    context = {"pages": pages[start : start + SITEMAP_SIZE]}
    return render(None, "catalogue/sitemap.xml", context, XML)


@for_machines
def robots(request: HttpRequest) -> HttpResponse:
    first = Addresses.of(request).route("sitemap")
    sitemaps = [first, *(f"{first}?page={n + 1}" for n in range(1, _sitemap_count()))]
    lines = ["User-agent: *", *(f"Disallow: {each}" for each in NOT_CRAWLED), ""]
    return _text("\n".join([*lines, *(f"Sitemap: {each}" for each in sitemaps), ""]), "text/plain")


def _sitemap_count() -> int:
    return (len(entries()) + 1) // SITEMAP_SIZE + 1


def _index(records: list[tuple[str, str]]) -> HttpResponse:
    context = {"title": f"{current_site().name}: ISO 19139", "records": records}
    return render(None, "catalogue/index.html", context)


def _text(content: str | bytes, media_type: str) -> HttpResponse:
    return HttpResponse(content, f"{media_type}; charset=utf-8")


def _number(request: HttpRequest, name: str, default: int, least: int, most: int) -> int:
    text = request.GET.get(name, str(default))
    if not (text.isascii() and text.isdigit() and len(text) < 19 and least <= int(text) <= most):
        message = _("Give a whole number from {least} to {most}.")
        raise FilterError({name: message.format(least=least, most=most)})
    return int(text)


urlpatterns = [
    *(path(f"campaigns/<int:idtr>/{each}", campaign_file, {"file": each}) for each in FILES),
    path("catalogue/iso/", campaign_index, name="iso-index"),
    path("catalogue/iso/services/", service_index, name="service-index"),
    path("catalogue/iso/services/<slug:service>.xml", service_record, name="service-metadata"),
    path("catalogue/iso/themes/<slug:slug>.xml", theme_record, name="theme-metadata"),
    *(path(f"catalogue/dcat.{e}", dcat, {"syntax": e}, f"dcat-{e}") for e in RDF_SYNTAXES),
    path("sitemap.xml", sitemap, name="sitemap"),
    path("robots.txt", robots, name="robots"),
]
