"""ISO 19139. Its schemas do not check what INSPIRE asks for, so that is asserted here."""

import re

import pytest
from lxml import etree
from owslib.iso import MD_Metadata

from tests.archive import load
from tests.catalogue.standards import (
    STATIONS,
    assert_valid,
    finder,
    load_complete,
    load_from_demo,
    use_site,
)

pytestmark = pytest.mark.django_db

INSPIRE = "http://inspire.ec.europa.eu"
RESOURCE = "gmd:identificationInfo/*"
CITATION = f"{RESOURCE}/gmd:citation/*"
LIMITS = f"{RESOURCE}/gmd:resourceConstraints/gmd:MD_LegalConstraints"
REGULATION = (
    "reglamento (ue) n o 1089/2010 de la comisión de 23 de noviembre de 2010 por el que se aplica "
    "la directiva 2007/2/ce del parlamento europeo y del consejo en lo que se refiere a la "
    "interoperabilidad de los conjuntos y los servicios de datos espaciales"
)


def assert_any_record(find, level):
    assert find("gmd:language/*/@codeListValue") == ["spa"]
    assert find("gmd:hierarchyLevel/*/@codeListValue") == [level]
    assert find("//gmd:DQ_DataQuality/gmd:scope//gmd:level/*/@codeListValue") == [level]
    assert find("gmd:contact//gmd:role/*/@codeListValue") == ["pointOfContact"]
    for path in (
        *("gmd:fileIdentifier", "gmd:dateStamp", f"{CITATION}/gmd:title", "//gmd:abstract"),
        *("gmd:contact//gmd:organisationName", "gmd:contact//gmd:electronicMailAddress"),
        *(f"//gmd:pointOfContact//gmd:{each}" for each in ("organisationName", "role")),
        *("//gmd:pointOfContact//gmd:electronicMailAddress", "//gmd:explanation"),
        f"{CITATION}/gmd:date[.//@codeListValue='publication']//gco:Date",
        f"{LIMITS}[gmd:useConstraints/*/@codeListValue='otherRestrictions']/gmd:otherConstraints",
    ):
        assert len(find(path)) == 1, path
        assert find(path) != [""], path
    theme = f"//gmd:MD_Keywords[gmd:keyword/*/@xlink:href='{INSPIRE}/theme/ge']"
    assert find(f"{theme}/gmd:keyword | {theme}//gmd:title | {theme}//gco:Date") == [
        *("Geología", "GEMET - INSPIRE themes, version 1.0", "2008-06-01")
    ]
    assert len(find(LIMITS)) == 2
    assert find(
        f"{LIMITS}[gmd:accessConstraints/*/@codeListValue='otherRestrictions']//@xlink:href"
    ) == [f"{INSPIRE}/metadata-codelist/LimitationsOnPublicAccess/noLimitations"]
    edges = find("//gmd:EX_GeographicBoundingBox/*")
    assert [bool(re.fullmatch(r"-?\d+\.\d\d+", each)) for each in edges] == [True] * 4
    assert find("//gmd:transferOptions//gmd:URL")
    assert find("//gmd:pass/@gco:nilReason | //gmd:pass/*") == ["unknown"]


def assert_data_record(find, level):
    assert_any_record(find, level)
    assert find(f"{CITATION}/gmd:identifier//gmd:code")[0].startswith("http")
    assert find(f"{RESOURCE}/gmd:language/*/@codeListValue") == ["spa"]
    assert find("//gmd:topicCategory") == ["geoscientificInformation"]
    assert all(find("//gmd:lineage//gmd:statement") or [""])
    assert find("//gmd:specification//@xlink:href") == ["http://data.europa.eu/eli/reg/2010/1089"]
    assert find("//gmd:specification//gmd:title")[0].lower() == REGULATION
    assert find("//gmd:specification//gco:Date") == ["2010-12-08"]
    assert "http://www.opengis.net/def/crs/EPSG/0/4326" in find(
        "gmd:referenceSystemInfo//@xlink:href"
    )
    assert find("//gmd:spatialRepresentationType/*/@codeListValue") == ["vector"]
    assert len(find("//gmd:MD_Format/gmd:name")) == len(find("//gmd:MD_Format/gmd:version")) > 0


def links_of(client, index):
    return etree.HTML(client.get(index).content).xpath("//a/@href")


def test_the_demo_alone_has_all_that_inspire_asks_for_and_says_that_it_is_synthetic(client):
    idtr = load_from_demo("ves")
    (campaign,) = links_of(client, "/catalogue/iso/")
    view, download, series = links_of(client, "/catalogue/iso/services/")
    assert campaign == f"http://testserver/campaigns/{idtr}/iso19139.xml"
    for url, level in ((campaign, "dataset"), (series, "series")):
        find = finder(client.get(url).content)
        assert_data_record(find, level)
        assert "sintéticos" in find("//gmd:abstract")[0]
        assert all("synthetic" in each for each in find("//gmd:organisationName"))
        assert find("//gmd:individualName") == []
    for url, kind in ((view, "view"), (download, "download")):
        find = finder(client.get(url).content)
        assert_any_record(find, "service")
        assert find("//srv:serviceType") == [kind]
        assert find("//srv:operatesOn/@xlink:href") == [f"{series}#resource"]
    assert_valid(client.get(campaign).content, "iso")
    assert_valid(client.get(series).content, "iso")
    assert_valid(client.get(f"/campaigns/{idtr}/datacite.xml").content, "datacite")


def test_owslib_reads_back_what_the_curator_gave(client, settings, tmp_path):
    use_site(settings, tmp_path)
    load_complete(fields={"doi": "10.1234/faja"})
    xml = client.get("/campaigns/1/iso19139.xml", headers={"Accept-Language": "es"}).content
    assert xml == client.get("/campaigns/1/iso19139.xml").content
    assert_data_record(finder(xml), "dataset")
    record = MD_Metadata(etree.fromstring(xml))
    (it,) = record.identification
    assert (it.title, it.alternatetitle) == ("Faja Pirítica", "Gravimetría de la Faja")
    box = [float(each) for each in (it.bbox.minx, it.bbox.miny, it.bbox.maxx, it.bbox.maxy)]
    assert box == [-6.5, 37.5, -6.25, 37.75]
    assert (it.temporalextent_start, it.temporalextent_end) == ("1996-05-20", "1997-02")
    assert (it.distance, record.dataquality.lineage) == (["250"], "Medido con gravímetro.")
    assert record.contact[0].organization == "Servicio <Geológico> & de Ejemplo"
    files = [each.url for each in record.distribution.online if "DOWNLOAD" in each.protocol]
    assert {client.get(each).status_code for each in files} == {200}
    assert_valid(xml, "iso")


def test_what_is_not_known_is_left_empty_even_beside_the_demo(client):
    load_from_demo("ves")
    load("gravity", STATIONS)
    xml = client.get("/campaigns/1/iso19139.xml").content
    find = finder(xml)
    assert find("gmd:contact/@gco:nilReason | //gmd:statement/@gco:nilReason") == ["missing"] * 2
    assert find("//gmd:CI_ResponsibleParty | //gmd:temporalElement | //gmd:distance") == []
    assert find(f"{LIMITS}[gmd:useConstraints]//@xlink:href")[0].endswith("/conditionsUnknown")
    assert b"example.org" not in client.get("/catalogue/iso/services/wms.xml").content
    assert_valid(xml, "iso")


def test_conformity_and_language_are_the_curators_word(client):
    load_complete(fields={"conformity": "conforme"})
    load_complete(2, fields={"conformity": "Not conformant", "language": "de"})
    first, second = (finder(client.get(f"/campaigns/{n}/iso19139.xml").content) for n in (1, 2))
    assert (first("//gmd:pass"), second("//gmd:pass")) == (["true"], ["false"])
    assert second("gmd:language/*/@codeListValue") == ["ger"]


def test_an_empty_portal_has_a_service_record_and_empty_lists(client):
    assert finder(client.get("/catalogue/iso/services/wms.xml").content)("//srv:serviceType")
    assert links_of(client, "/catalogue/iso/") == []
    assert client.get("/catalogue/dcat.rdf").status_code == 200
    for url in ("services/csw.xml", "themes/gravity.xml", "themes/none.xml"):
        assert client.get(f"/catalogue/iso/{url}").status_code == 404
