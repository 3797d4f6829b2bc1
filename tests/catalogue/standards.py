"""The published schemas and shapes, and campaigns to try them on."""

from dataclasses import replace
from functools import cache

import pyshacl
import rdflib
from lxml import etree

from sigeof.demo import loading
from tests.archive import load
from tests.shared_data import real_file

SITE = """
address = "https://datos.example.org"
[publisher]
name = "Servicio <Geológico> & de Ejemplo"
identifier = "http://datos.gob.es/recurso/sector-publico/org/Organismo/E00000000"
ror = "https://ror.org/00example"
[contact]
email = "datos@example.org"
[catalogue]
licence = "CC0 1.0"
"""
COMPLETE = {
    "name": "Faja Pirítica",
    "title": "Gravimetría de la Faja",
    "year": 1996,
    "abstract": "Estaciones sobre sulfuros masivos.",
    "lineage": "Medido con gravímetro.",
    "creators": "Uno, A. (Instituto) 0000-0002-1825-0097; Sondeos, S.A.",
    "keywords": "sulfuros; Bouguer",
    "start_date": "1996-05-20",
    "end_date": "1997-02",
    "licence": "CC BY 4.0",
    "links": "Informe https://example.org/informe",
    "line_spacing_m": 250,
}
STATIONS = "lon,lat,A1\n-6.5,37.5,1\n-6.25,37.75,2\n"
XSDS = {
    "iso": "iso19139/plugins/profiles/apiso/schemas/ogc/iso/19139/20070417/gmx/gmx.xsd",
    "datacite": "datacite/kernel-4.7/metadata.xsd",
}
SHAPES = {
    "DCAT-AP": "dcat-ap/3.0.1",
    "high-value": "dcat-ap/3.0.0-hvd",
    "DCAT-AP-ES": "dcat-ap-es",
}
NAMESPACES = {
    **{each: f"http://www.isotc211.org/2005/{each}" for each in ("gmd", "gco", "gmx", "srv")},
    "gml": "http://www.opengis.net/gml/3.2",
    "xlink": "http://www.w3.org/1999/xlink",
    "d": "http://datacite.org/schema/kernel-4",
    "s": "http://www.sitemaps.org/schemas/sitemap/0.9",
}


def use_site(settings, folder, text=SITE):
    settings.SIGEOF_SITE = folder / f"site-{len(text)}.toml"  # a file is read only once
    settings.SIGEOF_SITE.write_text(text, encoding="utf-8")


def load_complete(campaign=1, **options):
    fields = COMPLETE | options.pop("fields", {})
    return load("gravity", STATIONS, campaign=campaign, campaign_fields=fields, **options)


def load_from_demo(slug):
    """The theme's first demo campaign, as `sigeof demo` loads it but smaller. Gives its IDTR."""
    demo = next(each for each in loading.all_campaigns() if each.theme == slug)
    loading.load(replace(demo, site=replace(demo.site, count=4), has_models=False))
    return loading.idtr_of(demo)


def finder(xml):
    """A function from an XPath to the texts that it finds."""
    tree = etree.fromstring(xml.encode() if isinstance(xml, str) else xml)
    return lambda path: [
        each if isinstance(each, str) else "".join(each.itertext()).strip()
        for each in tree.xpath(path, namespaces=NAMESPACES)
    ]


def assert_valid(xml, standard):
    _schema(standard).assertValid(etree.fromstring(xml.encode() if isinstance(xml, str) else xml))


@cache
def _schema(standard):
    path = real_file(f"standards/{XSDS[standard]}")
    return etree.XMLSchema(etree.parse(path, etree.XMLParser(no_network=True)))


def assert_conforms(graph, profile):
    conforms, _graph, report = pyshacl.validate(
        graph, shacl_graph=_shapes(profile), do_owl_imports=False, allow_warnings=True
    )
    assert conforms, report


@cache
def _shapes(profile):
    shapes = rdflib.Graph()
    for path in real_file(f"standards/{SHAPES[profile]}").rglob("*.ttl"):
        shapes.parse(path)
    return shapes
