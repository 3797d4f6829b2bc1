"""ISO 19139, by INSPIRE's technical guidance for metadata, version 2."""

from datetime import date
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from catalogue.encodings.vocabularies import INSPIRE
from catalogue.encodings.xml import render_xml
from catalogue.metadata.description import MAIN_FORMATS, Description, speaking, uuid_of
from catalogue.metadata.series import own_licences
from catalogue.metadata.services import FEATURES, WMS, ServiceDescription
from themes.campaigns.languages import bibliographic_code
from themes.theme import WGS84_EPSG

MEDIA_TYPE = "application/vnd.iso.19139+xml"
CODE_LISTS = "http://standards.iso.org/iso/19139/resources/gmxCodelists.xml"
# Only where the portal's writers keep to one.
FORMAT_VERSIONS = {"csv": "RFC 4180"}


class Regulation(NamedTuple):
    uri: str
    published: date
    titles: dict[str, str]  # INSPIRE's validator compares them letter by letter


INTEROPERABILITY = Regulation(
    "http://data.europa.eu/eli/reg/2010/1089",
    date(2010, 12, 8),
    {
        "en": "Commission Regulation (EU) No 1089/2010 of 23 November 2010 implementing Directive "
        "2007/2/EC of the European Parliament and of the Council as regards interoperability of "
        "spatial data sets and services",
        "es": "Reglamento (UE) n o 1089/2010 de la Comisión de 23 de noviembre de 2010 por el que "
        "se aplica la Directiva 2007/2/CE del Parlamento Europeo y del Consejo en lo que se "
        "refiere a la interoperabilidad de los conjuntos y los servicios de datos espaciales",
    },
)
NETWORK_SERVICES = Regulation(
    "http://data.europa.eu/eli/reg/2009/976",
    date(2009, 10, 20),
    {
        "en": "Commission Regulation (EC) No 976/2009 of 19 October 2009 implementing Directive "
        "2007/2/EC of the European Parliament and of the Council as regards the Network Services",
        "es": "Reglamento (CE) n o 976/2009 de la Comisión de 19 de octubre de 2009 por el que se "
        "ejecuta la Directiva 2007/2/CE del Parlamento Europeo y del Consejo en lo que se refiere "
        "a los servicios de red",
    },
)


class Resource(NamedTuple):
    url: str
    protocol: str
    name: str
    function: str


def iso_xml(description: Description) -> str:
    """Of a campaign, which is a dataset, or of a theme, which is a series."""
    it, is_series = description, description.idtr is None
    with speaking(it.language):
        suffixes = dict.fromkeys(each.suffix for each in it.downloads())
        return render_xml(
            "iso/dataset.xml",
            **_common(it.language, INTEROPERABILITY, it.is_conformant),
            it=it,
            uuid=it.uuid,
            level="series" if is_series else "dataset",
            modified=it.modified,
            box=it.box.wrapped,
            epsgs=dict.fromkeys([*it.epsgs, WGS84_EPSG]),
            is_revised=is_series or it.version > 1,
            representations=sorted({"grid" if each.grid_name else "vector" for each in it.counts}),
            formats=[(MAIN_FORMATS[each], FORMAT_VERSIONS.get(each)) for each in suffixes],
            resources=_resources(it),
            licence=it.licence,
            conditions=it.licence_text,
        )


def service_xml(description: ServiceDescription) -> str:
    it, service = description, description.service
    with speaking(it.language):
        return render_xml(
            "iso/service.xml",
            **_common(it.language, NETWORK_SERVICES, None),
            it=it,
            uuid=uuid_of(it.url),
            level="service",
            issued=min((each.issued for each in it.series), default=None),
            modified=max((each.modified for each in it.series), default=None),
            box=it.box and it.box.wrapped,
            resources=[Resource(it.url, service.protocol, service.title, "information")],
            served=[
                (each, it.addresses.route("theme-metadata", theme.slug))
                for each in it.series
                for theme in each.counts
            ],
            conditions=own_licences(),
        )


def _common(language: str, regulation: Regulation, passes: bool | None) -> dict[str, Any]:
    explanations = {None: _("Not evaluated"), True: _("Conformant"), False: _("Not conformant")}
    return {
        "codes": CODE_LISTS,
        "inspire": INSPIRE,
        "language": bibliographic_code(language),
        "regulation": regulation,
        "regulation_title": regulation.titles.get(language, regulation.titles["en"]),
        "passes": passes,
        "explanation": explanations[passes],
        "words": {
            "geology": _("Geology"),
            "no_limitations": _("No limitations on public access"),
            "conditions_unknown": _("Conditions unknown"),
        },
    }


def _resources(it: Description) -> list[Resource]:
    page, file = "WWW:LINK-1.0-http--link", "WWW:DOWNLOAD-1.0-http--download"
    found = [Resource(it.url, page, it.title, "information")]
    for each in it.downloads():
        protocol, function = (file, "download") if each.is_direct else (page, "order")
        found.append(Resource(each.url, protocol, each.title, function))
    for theme in it.counts:  # a catalogue's viewer takes the name for the layer
        collection = it.addresses.route("ogc:collection", theme.slug)
        found.append(Resource(it.wms_url, WMS.protocol, theme.slug, "information"))
        found.append(Resource(collection, FEATURES.protocol, theme.slug, "download"))
    related = (*it.documents, *it.links)
    return found + [Resource(e.url, page, e.title or e.url, "information") for e in related]
