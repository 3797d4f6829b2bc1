"""Citations, the sitemap, the desk's list of what is lacking, and hostile text in all of them."""

import json
import re
from urllib.robotparser import RobotFileParser

import pytest
from rdflib import DCTERMS, Graph, Literal

from portal import metadata
from tests.archive import load
from tests.catalogue.standards import (
    STATIONS,
    assert_conforms,
    assert_valid,
    finder,
    load_complete,
    load_from_demo,
    use_site,
)
from tests.people import curator, signed_in
from themes.models import Campaign, Status

pytestmark = pytest.mark.django_db

HOSTILE = (
    '</a><b c="&amp;">]]> }{{ x }}\\ and % $\r\nER  - \nTY  - BOOK\x01\x0b\x85\u2028\uffff@misc{z,'
)
AS_LINE = '</a><b c="&amp;">]]> }{{ x }}\\ and % $ ER - TY - BOOK @misc{z,'


def test_the_page_offers_the_citation_for_reference_managers(client, settings, tmp_path):
    use_site(settings, tmp_path)
    load_complete(fields={"doi": "10.1234/faja_1"})
    page = client.get("/campaigns/1/").text
    assert all(f'href="{each}"' in page for each in metadata.FILES)
    assert client.get("/campaigns/1/citation.bib").text == (
        "@misc{idtr1v1,\n"
        "  author = {Uno, A. and {Sondeos, S.A.}},\n"
        "  title = {{Gravimetría de la Faja}},\n"
        "  year = {1996},\n"
        "  publisher = {{Servicio \\textless{}Geológico\\textgreater{} \\& de Ejemplo}},\n"
        "  howpublished = {Servicio \\textless{}Geológico\\textgreater{} \\& de Ejemplo},\n"
        "  version = {1},\n"
        "  note = {IDTR 1. Versión 1},\n"
        "  abstract = {Estaciones sobre sulfuros masivos.},\n"
        "  doi = {10.1234/faja_1},\n"
        "  url = {https://doi.org/10.1234/faja_1},\n"
        "}\n"
    )
    lines = client.get("/campaigns/1/citation.ris").text.split("\r\n")
    assert lines[:3] == ["TY  - DATA", "AU  - Uno, A.", "AU  - Sondeos, S.A."]
    assert {"PY  - 1996", "ET  - 1", "PB  - Servicio <Geológico> & de Ejemplo"} < set(lines)
    (item,) = client.get("/campaigns/1/citation.json").json()
    assert item["author"] == [{"family": "Uno", "given": "A."}, {"literal": "Sondeos, S.A."}]
    assert (item["type"], item["version"], item["DOI"]) == ("dataset", "1", "10.1234/faja_1")


def test_hostile_text_in_every_field_stays_text(client, settings, tmp_path):
    def shape():
        found = [client.get(each).content for each in records]
        return [re.findall(rb"<[\w:]+", each) for each in found]

    def type_everywhere(text, odd):
        texts = ("name", "abstract", "lineage", "client", "contractor", "contact", "licence")
        Campaign.objects.update(
            **dict.fromkeys(texts, text),
            title=f"{text}.",
            keywords=[text],
            creators=[{"name": f"A, {text}", "affiliation": text, "orcid": ""}],
            links=[{"title": text, "url": f"https://example.org/{odd}"}],
            doi=f"10.1234/{odd}",
        )

    use_site(settings, tmp_path)
    load_complete()
    records = ["/campaigns/1/iso19139.xml", "/campaigns/1/datacite.xml", "/catalogue/dcat.rdf"]
    records += ["/catalogue/iso/", "/catalogue/iso/themes/gravity.xml"]
    type_everywhere("plain", "plain")
    plain = shape()
    type_everywhere(HOSTILE, '<b>"}{\\&\x01|')
    assert shape() == plain

    iso, datacite, rdf, _index, series = (client.get(each).content for each in records)
    assert finder(iso)("//gmd:citation/*/gmd:title") == [AS_LINE]
    assert finder(series)("//gmd:otherConstraints")[1] == AS_LINE
    assert finder(datacite)("//d:affiliation") == [AS_LINE]
    graph = Graph().parse(data=rdf, format="xml")
    turtle = Graph().parse(data=client.get("/catalogue/dcat.ttl").content, format="turtle")
    assert all((None, DCTERMS.title, Literal(AS_LINE, "es")) in each for each in (graph, turtle))

    bibtex = client.get("/campaigns/1/citation.bib").text
    for field in bibtex.splitlines()[1:-1]:
        while (inner := re.sub(r"\{[^{}]*\}", "", field)) != field:
            field = inner
        assert re.fullmatch(r"  \w+ = ,", field)
    assert not re.search(r"(?<!\\)[%$&]", bibtex.partition("url =")[0])
    assert "author = {{A, " in bibtex  # or its "and" would make two of it
    tags = [each[:6] for each in client.get("/campaigns/1/citation.ris").text.splitlines()]
    assert all(re.fullmatch("[A-Z]{2}  - ", each) for each in tags)
    assert (tags.count("TY  - "), tags.count("ER  - ")) == (1, 1)
    assert json.loads(client.get("/campaigns/1/citation.json").text)[0]["title-short"] == AS_LINE
    record = client.get("/ogc/records/collections/campaigns/items/1").json()
    assert record["properties"]["title"] == AS_LINE
    Campaign.objects.update(lineage="")
    assert "<b c=" not in signed_in(curator()).get("/admin/metadata/").text

    assert_valid(iso, "iso")
    assert_valid(datacite, "datacite")
    assert_conforms(graph, "DCAT-AP")


def test_robots_are_led_to_the_public_campaigns(client, monkeypatch):
    def listed():
        robots.parse(client.get("/robots.txt").text.splitlines())
        sitemaps = dict.fromkeys(robots.site_maps())
        return [url for each in sitemaps for url in finder(client.get(each).content)("//s:loc")]

    load("gravity", STATIONS)
    load("gravity", STATIONS, campaign=2, release_date="2199-01-01")
    load("gravity", STATIONS, campaign=3).set_status(Status.WITHDRAWN)
    robots = RobotFileParser()
    pages = [f"http://testserver/{each}" for each in ("", "campaigns/", "campaigns/1/")]
    assert listed() == pages
    assert all(robots.can_fetch("any", each) for each in pages)
    assert not robots.can_fetch("any", "/api/v1/themes/gravity/download.csv")
    monkeypatch.setattr(metadata, "SITEMAP_SIZE", 2)
    assert listed() == pages


def test_the_desk_shows_what_is_lacking_before_a_campaign_is_public(settings, tmp_path):
    desk = signed_in(curator())
    load_from_demo("ves")
    assert "publisher.name" not in desk.get("/admin/metadata/").text
    load_complete(publish=False)
    assert "publisher.name" in desk.get("/admin/metadata/").text
    load_complete(2, fields={"lineage": ""})
    use_site(settings, tmp_path)
    page = desk.get("/admin/metadata/").context
    ((campaign, _name, cells),) = page["rows"]
    assert (campaign.pk, cells, page["of_site"]) == (2, [["A lineage"], [], [], [], []], [])
    forms = [desk.get(f"/admin/themes/campaign/{each}/change/").text for each in (1, 2)]
    assert ["A lineage" in each for each in forms] == [False, True]
