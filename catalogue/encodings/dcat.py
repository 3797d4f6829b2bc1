"""A page of the catalogue in DCAT-AP 3, with the high-value profile and DCAT-AP-ES.

Every linked resource is typed here, since validators load no vocabulary. None is a blank node, so
that the same data give the same bytes.
"""

from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.utils.encoding import iri_to_uri
from django.utils.translation import gettext as _
from rdflib import Graph, Literal, Namespace, URIRef
from rdflib.namespace import DCAT, DCTERMS, FOAF, GEO, RDF, RDFS, SKOS, XSD

from catalogue.encodings import vocabularies as terms
from catalogue.encodings.vocabularies import AUTHORITY, Concept
from catalogue.metadata.description import Box, Description, Download, speaking
from catalogue.metadata.pages import Page
from catalogue.metadata.parties import DIR3, STAND_IN, Parties
from catalogue.metadata.series import own_licences
from catalogue.metadata.services import FEATURES, WMS, Service
from geodesy.territory import territory
from themes.campaigns.languages import LANGUAGES
from themes.campaigns.licences import Licence
from themes.site import current_site

DCATAP = Namespace("http://data.europa.eu/r5r/")
HYDRA = Namespace("http://www.w3.org/ns/hydra/core#")
VCARD = Namespace("http://www.w3.org/2006/vcard/ns#")
PREFIXES: dict[str, Any] = {"dct": DCTERMS, "dcatap": DCATAP, "hydra": HYDRA, "vcard": VCARD}
LEGAL_RESOURCE = URIRef("http://data.europa.eu/eli/ontology#LegalResource")
VERSION = URIRef(f"{DCAT}version")  # of DCAT 3, which rdflib does not list
DATE_TYPES = {4: XSD.gYear, 7: XSD.gYearMonth, 10: XSD.date}  # by length


def dcat_document(page: Page, syntax: str) -> bytes:
    """`syntax` is one of rdflib's, such as xml or turtle."""
    return _Catalogue(page).graph.serialize(format=syntax, encoding="utf-8")


class _Catalogue:
    def __init__(self, page: Page) -> None:
        self.graph = Graph("SimpleMemory")  # it keeps the order
        for prefix, names in PREFIXES.items():
            self.graph.bind(prefix, names, override=True, replace=True)
        self.page, self.addresses = page, page.addresses
        self.uri = self.addresses.route("dcat-rdf")
        self.themes = [*terms.THEMES, *(terms.SPANISH_THEMES if territory().is_spain else ())]
        self._catalogue()
        self._paging()

    def _node(self, uri: str, kind: URIRef, *statements: tuple[URIRef, Any]) -> URIRef:
        node = URIRef(uri)
        self._say(node, (RDF.type, kind), *statements)
        return node

    def _say(self, node: URIRef, *statements: tuple[URIRef, Any]) -> None:
        """A value may be a list of them, or None."""
        for predicate, value in statements:
            for each in value if isinstance(value, list) else [value]:
                if each is not None:
                    self.graph.add((node, predicate, each))

    def _catalogue(self) -> None:
        page, name = self.page, current_site().name
        languages = [current_site().language, *dict(settings.LANGUAGES)]
        catalogue = self._node(
            self.uri,
            DCAT.Catalog,
            (DCTERMS.title, _said(lambda: f"{name}: {_('Geophysical data')}")),
            (DCTERMS.description, _said(lambda: _("The public campaigns of geophysical data."))),
            (DCTERMS.publisher, self._publisher(page.parties)),
            (FOAF.homepage, self._document(self.addresses.home)),
            (DCTERMS.language, [*map(self._language, languages)]),
            (DCTERMS.license, self._licence(page.parties.licence)),
            (DCTERMS.issued, _moment(page.issued)),
            (DCTERMS.modified, _moment(page.modified)),
            (DCAT.themeTaxonomy, [*map(self._scheme, self.themes)]),
        )
        services = [self._service(FEATURES), self._service(WMS)]
        datasets = [self._dataset(each) for each in page.descriptions]
        self._say(catalogue, (DCAT.dataset, datasets), (DCAT.service, services))
        for each in services:
            self._say(each, (DCAT.servesDataset, datasets))
            if any(description.is_high_value for description in page.descriptions):
                self._mark_high_value(each)

    def _paging(self) -> None:
        """CKAN follows `next`, and its older versions and datos.gob.es `nextPage`."""
        page = self.page
        self._node(
            page.url,
            HYDRA.PagedCollection,
            (HYDRA.totalItems, Literal(page.total)),
            (HYDRA.itemsPerPage, Literal(page.size)),
            (HYDRA.first, URIRef(page.first_url)),
            (HYDRA.firstPage, Literal(page.first_url)),
            (HYDRA.next, URIRef(page.next_url) if page.next_url else None),
            (HYDRA.nextPage, Literal(page.next_url) if page.next_url else None),
        )

    def _service(self, service: Service) -> URIRef:
        address = service.address(self.addresses)
        definition, manual = address, address  # a WMS's capabilities are both
        if service is FEATURES:
            definition, manual = map(self.addresses.route, ("ogc:definition", "ogc:docs"))
        rights = (RDFS.label, _said(own_licences))
        return self._node(
            f"{self.uri}#{service.kind}",
            DCAT.DataService,
            (DCTERMS.title, _said(lambda: service.title)),
            (DCTERMS.description, _said(lambda: str(service.abstract))),
            (DCAT.endpointURL, URIRef(address.partition("?")[0])),
            (DCAT.endpointDescription, URIRef(definition)),
            (DCTERMS.conformsTo, self._node(service.standard, DCTERMS.Standard)),
            (FOAF.page, self._document(manual)),
            (DCTERMS.rights, self._node(f"{self.uri}#rights", DCTERMS.RightsStatement, rights)),
            *self._of_any_resource(self.page.parties),
        )

    def _of_any_resource(self, parties: Parties) -> list[tuple[URIRef, Any]]:
        return [
            (DCTERMS.publisher, self._publisher(parties)),
            (DCAT.contactPoint, self._contact(parties)),
            (DCAT.theme, [*map(self._concept, self.themes)]),
            (DCTERMS.accessRights, self._node(terms.PUBLIC, DCTERMS.RightsStatement)),
        ]

    def _dataset(self, it: Description) -> URIRef:
        # The abstract has one language. In the portal's others, the summary stands in for it.
        accounts = {str(each.language): each for each in _said(it.summary)}
        with speaking(it.language):
            accounts[it.language] = Literal(it.account(), it.language)
        spacing = it.line_spacing_m and Literal(Decimal(f"{it.line_spacing_m:f}"))
        dataset = self._node(
            it.url,
            DCAT.Dataset,
            (DCTERMS.identifier, [Literal(each) for each in (it.url, it.doi_url) if each]),
            (DCTERMS.title, [Literal(it.title, language) for language in accounts]),
            (DCTERMS.description, [*accounts.values()]),
            (DCAT.keyword, [Literal(each, it.language) for each in it.keywords]),
            *((DCAT.keyword, _said(theme.title.__str__)) for theme in it.counts),
            (DCTERMS.creator, self._creators(it)),
            (DCTERMS.issued, _moment(it.issued)),
            (DCTERMS.modified, _moment(it.modified)),
            (VERSION, Literal(str(it.version))),
            (DCTERMS.language, [*map(self._language, accounts)]),
            (DCTERMS.spatial, self._places(it)),
            (DCTERMS.temporal, self._period(it)),
            (DCAT.spatialResolutionInMeters, spacing),
            (DCTERMS.provenance, self._provenance(it)),
            (DCAT.landingPage, self._document(it.url)),
            (FOAF.page, [self._document(each.url) for each in it.documents]),
            (DCTERMS.relation, [URIRef(each.url) for each in it.links]),
            (DCAT.distribution, [self._distribution(it, each) for each in it.downloads()]),
            *self._of_any_resource(it.parties),
        )
        if it.is_high_value:
            self._mark_high_value(dataset)
        return dataset

    def _distribution(self, it: Description, download: Download) -> URIRef:
        media_type = f"http://www.iana.org/assignments/media-types/{download.media_type}"
        file_type = f"{AUTHORITY}file-type/{terms.FILE_TYPES[download.suffix]}"
        rights = None
        if it.licence_text and not it.licence:
            label = (RDFS.label, Literal(it.licence_text, it.language))
            rights = self._node(f"{it.url}#rights", DCTERMS.RightsStatement, label)
        return self._node(
            f"{it.url}#{download.theme.slug}.{download.suffix}",
            DCAT.Distribution,
            (DCTERMS.title, _said(lambda: download.title)),
            (DCAT.accessURL, URIRef(download.url)),
            (DCAT.downloadURL, URIRef(download.url) if download.is_direct else None),
            (DCAT.mediaType, self._node(media_type, DCTERMS.MediaType)),
            (DCTERMS.format, self._node(file_type, DCTERMS.MediaTypeOrExtent)),
            (DCTERMS.license, self._licence(it.licence)),
            (DCTERMS.rights, rights),
            (DCATAP.applicableLegislation, self._law() if it.is_high_value else None),
        )

    def _mark_high_value(self, node: URIRef) -> None:
        categories = [*map(self._concept, terms.HIGH_VALUE_CATEGORIES)]
        self._say(
            node, (DCATAP.applicableLegislation, self._law()), (DCATAP.hvdCategory, categories)
        )

    def _law(self) -> URIRef:
        return self._node(terms.HIGH_VALUE_LAW, LEGAL_RESOURCE)

    def _publisher(self, parties: Parties) -> URIRef:
        """Where no organisation is named, it is the portal itself."""
        known, names = parties.publisher, _said(lambda: parties.name)
        uri = known and (known.identifier or known.ror or known.url)
        code = Literal(uri.removeprefix(DIR3)) if uri and uri.startswith(DIR3) else None
        uri = iri_to_uri(uri or f"{self.uri}#publisher")
        return self._node(uri, FOAF.Agent, (FOAF.name, names), (DCTERMS.identifier, code))

    def _contact(self, parties: Parties) -> URIRef | None:
        if not (contact := parties.contact):
            return None
        return self._node(
            f"{self.uri}#{'demo' if parties.publisher == STAND_IN.publisher else 'contact'}",
            VCARD.Kind,
            (VCARD.fn, _said(lambda: contact.name or parties.name)),
            (VCARD["organization-name"], _said(lambda: parties.name)),
            (VCARD.hasEmail, URIRef(iri_to_uri(f"mailto:{contact.email}"))),
        )

    def _creators(self, it: Description) -> list[URIRef]:
        return [
            self._node(
                f"{it.url}#creator-{number}",
                FOAF.Agent,
                (RDF.type, FOAF.Person if each.is_person else FOAF.Organization),
                (FOAF.name, _said(each.name.__str__)),
                (DCTERMS.identifier, Literal(each.orcid_url) if each.orcid else None),
            )
            for number, each in enumerate(it.creators, 1)
        ]

    def _places(self, it: Description) -> list[URIRef]:
        boxes = {f"{it.url}#extent": it.box}
        boxes |= {terms.SPAIN: Box(*terms.SPAIN_BOX)} if it.is_in_spain else {}
        return [self._node(uri, DCTERMS.Location, (DCAT.bbox, _wkt(e))) for uri, e in boxes.items()]

    def _period(self, it: Description) -> URIRef | None:
        ends = [
            (predicate, Literal(day, datatype=DATE_TYPES[len(day)], normalize=False))
            for predicate, day in ((DCAT.startDate, it.start), (DCAT.endDate, it.end))
            if day
        ]
        return self._node(f"{it.url}#period", DCTERMS.PeriodOfTime, *ends) if ends else None

    def _provenance(self, it: Description) -> URIRef | None:
        if not it.lineage:
            return None
        label = (RDFS.label, Literal(it.lineage, it.language))
        return self._node(f"{it.url}#lineage", DCTERMS.ProvenanceStatement, label)

    def _licence(self, licence: Licence | None) -> URIRef | None:
        if licence is None:
            return None
        match, code = terms.LICENCE_CODES[licence.spdx]
        listed = (SKOS[match], URIRef(f"{AUTHORITY}licence/{code}"))
        title = (DCTERMS.title, Literal(licence.name, "en"))
        return self._node(licence.uri, DCTERMS.LicenseDocument, title, listed)

    def _concept(self, concept: Concept) -> URIRef:
        uri, label, language = concept.term
        scheme = (SKOS.inScheme, self._scheme(concept))
        return self._node(uri, SKOS.Concept, (SKOS.prefLabel, Literal(label, language)), scheme)

    def _scheme(self, concept: Concept) -> URIRef:
        uri, title, language = concept.scheme
        return self._node(uri, SKOS.ConceptScheme, (DCTERMS.title, Literal(title, language)))

    def _language(self, code: str) -> URIRef:
        return self._node(
            f"{AUTHORITY}language/{LANGUAGES[code].upper()}", DCTERMS.LinguisticSystem
        )

    def _document(self, url: str) -> URIRef:
        return self._node(url, FOAF.Document)


def _said(words: Callable[[], str]) -> list[Literal]:
    """In each of the portal's languages. A name is the same in all."""
    found = []
    for language, _name in settings.LANGUAGES:
        with speaking(language):
            found.append(Literal(words(), language))
    return found


def _moment(moment: datetime | None) -> Literal | None:
    return None if moment is None else Literal(moment.replace(microsecond=0))


def _wkt(box: Box) -> Literal:
    corners = ", ".join(f"{lon:.5f} {lat:.5f}" for lon, lat in box.ring)
    return Literal(f"POLYGON(({corners}))", datatype=GEO.wktLiteral)
