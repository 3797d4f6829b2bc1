"""The DCAT catalogue, as a harvester walks it and as the three profiles' shapes judge it."""

from dataclasses import replace

import pytest
from rdflib import DCTERMS, RDF, Graph, Namespace

from catalogue.metadata.campaigns import public_description
from catalogue.metadata.gaps import gaps
from tests.archive import load
from tests.catalogue.standards import (
    SHAPES,
    SITE,
    STATIONS,
    assert_conforms,
    load_complete,
    load_from_demo,
    use_site,
)
from themes.models import Status
from themes.registry import all_themes

pytestmark = pytest.mark.django_db

DCAT = Namespace("http://www.w3.org/ns/dcat#")
HYDRA = Namespace("http://www.w3.org/ns/hydra/core#")
DCATAP = Namespace("http://data.europa.eu/r5r/")


def graph_at(client, url="/catalogue/dcat.rdf"):
    response = client.get(url)
    return Graph().parse(data=response.content, format=response["Content-Type"].split(";")[0])


def idtrs(subjects):
    return {int(each.split("/")[-2]) for each in subjects if "/campaigns/" in each}


def datasets(graph):
    return idtrs(graph.subjects(RDF.type, DCAT.Dataset))


def test_the_demo_alone_lacks_nothing_and_passes_every_profile(client):
    idtr = load_from_demo("ves")
    graph = graph_at(client)
    assert (datasets(graph), gaps(public_description(idtr))) == ({idtr}, [])
    for profile in SHAPES:
        assert_conforms(graph, profile)


def test_only_a_permissive_licence_makes_a_campaign_high_value(client, settings, tmp_path):
    use_site(settings, tmp_path)
    for idtr, licence in enumerate(("CC BY 4.0", "CC BY-NC 4.0", "ODbL 1.0", "Ask first", ""), 1):
        load_complete(idtr, fields={"licence": licence})
    whole, marked = graph_at(client), graph_at(client, "/catalogue/dcat.ttl?high_value=true")
    assert idtrs(whole.subjects(DCATAP.applicableLegislation)) == {1} == datasets(marked)
    assert idtrs(whole.subjects(DCATAP.hvdCategory)) == {1}
    assert idtrs(whole.subjects(DCTERMS.license)) == {1, 2, 3}
    assert idtrs(whole.subjects(DCTERMS.rights)) == {4}
    files = marked.objects(None, DCAT.downloadURL)
    assert {client.get(str(each)).status_code for each in files} == {200}
    use_site(settings, tmp_path, SITE + "high_value = false\n")
    assert (None, DCATAP.applicableLegislation, None) not in graph_at(client)
    assert_conforms(whole, "DCAT-AP")
    assert_conforms(marked, "high-value")
    assert_conforms(marked, "DCAT-AP-ES")


def test_a_withdrawal_during_a_harvest_hides_no_other_campaign(client):
    loaded = [load("gravity", STATIONS, campaign=each) for each in (1, 2, 3)]
    assert client.head("/catalogue/dcat.rdf")["Content-Type"].startswith("application/rdf+xml")
    first = graph_at(client, "/catalogue/dcat.rdf?page_size=2")
    page = first.value(None, RDF.type, HYDRA.PagedCollection)
    assert (datasets(first), first.value(page, HYDRA.totalItems).value) == ({1, 2}, 3)
    loaded[0].set_status(Status.WITHDRAWN)
    last = graph_at(client, str(first.value(page, HYDRA.next)))
    assert datasets(last) == {3}
    assert (None, HYDRA.next, None) not in last
    for query in ("page_size=0", "page_size=201", "cursor=-1", "cursor=²", "high_value=yes"):
        assert client.get(f"/catalogue/dcat.rdf?{query}").status_code == 400
    assert_conforms(first, "DCAT-AP")  # with nothing but a number and some stations


def test_over_the_limit_the_link_leads_to_the_page_that_queues_an_export(db):
    load_complete()
    gravity = all_themes()["gravity"]
    large = replace(public_description(1), counts={gravity: gravity.limit + 1})
    assert {(each.url, each.is_direct) for each in large.downloads()} == {("/campaigns/1/", False)}
