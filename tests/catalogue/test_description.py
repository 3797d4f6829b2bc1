"""The one description of a campaign: its version, what it lacks, and what it never shows."""

from datetime import UTC, datetime, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from catalogue.encodings.datacite import datacite_xml
from catalogue.metadata.addresses import Addresses
from catalogue.metadata.campaigns import (
    expected_description,
    public_description,
    public_descriptions,
)
from catalogue.metadata.description import Box
from catalogue.metadata.gaps import Standard, gaps
from tests.archive import load, records
from tests.catalogue.standards import STATIONS, assert_valid, finder, load_complete, use_site
from themes.campaigns.licences import LICENCES
from themes.campaigns.versions import campaign_version
from themes.models import Campaign

ELSEWHERE = "lon,lat,A1\n-3,41,1\n-3.1,41.1,2\n-3.2,41.2,3\n"


def hour(number):
    return number and datetime(2020, 1, 1, tzinfo=UTC) + timedelta(hours=number)


@pytest.mark.parametrize(
    ("spans", "version"),
    [
        ([], 0),
        ([(1, 1, None), (2, 2, None)], 1),  # two datasets on one day
        ([(1, 1, None), (2, 30, None), (3, 31, None)], 2),  # two more on the next
        ([(1, 1, 2), (2, 2, None)], 2),  # a correction
        ([(1, 1, None), (2, 2, 3)], 2),  # one of two withdrawn
        ([(1, 1, 2), (1, 50, None)], 1),  # withdrawn, and published again
        ([(1, 1, 2), (2, 50, None)], 2),
        ([(2, 1, None), (1, 50, 50)], 1),  # released when a later version was already current
    ],
)
def test_a_campaign_has_a_version_for_each_change_of_its_data(spans, version):
    assert campaign_version((pk, hour(a), hour(b)) for pk, a, b in spans) == version


def test_a_citation_names_the_version_of_the_data_at_hand(db, settings, tmp_path):
    use_site(settings, tmp_path)
    first = load_complete()
    then = first.terms.get().since.isoformat()
    load("gravity", ELSEWHERE, replaces=first.pk)
    cited = (
        "Uno, A.; Sondeos, S.A. (1996). Gravimetría de la Faja. IDTR 1. Version {}. "
        "Servicio <Geológico> & de Ejemplo. https://datos.example.org/campaigns/1/"
    )
    for filters, version in (({}, 2), ({"as_of": then}, 1), ({"dataset": first.pk}, 1)):
        assert records("gravity", **filters)[0].dataset.campaign.citation == cited.format(version)


def test_drafts_and_embargoed_data_change_nothing(db):
    first = load_complete()
    before = public_description(1)
    secret = {"campaign_fields": {"abstract": "secret"}}
    load("gravity", ELSEWHERE, replaces=first.pk, publish=False, **secret)
    load("gravity", ELSEWHERE + "-3,40,4\n", release_date="2199-01-01", **secret)
    load("gravity", STATIONS, campaign=2, publish=False, **secret)
    assert public_description(1) == before
    assert (before.box, [*before.counts.values()]) == ((-6.5, 37.5, -6.25, 37.75), [2])
    assert public_description(2) is None
    assert expected_description(Campaign.objects.get(pk=2)).abstract == "secret"


def test_many_campaigns_take_no_more_queries_than_one(db):
    def queries():
        with CaptureQueriesContext(connection) as made:
            return len(public_descriptions(range(9), Addresses.at())), len(made)

    load_complete()
    _one, usual = queries()
    load_complete(2), load_complete(3)
    assert queries() == (3, usual)


def test_a_box_is_rounded_outwards_and_wraps_at_the_antimeridian():
    assert Box.around([-6.123451, 37.000009, -6.100001, 37.1]) == (-6.12346, 37, -6.1, 37.1)
    assert Box(179.5, -17, 180.25, -16).wrapped == (179.5, -17, -179.75, -16)


def test_high_value_asks_for_no_more_than_attribution():
    allowed = {each.label for each in LICENCES if each.is_permissive}
    assert allowed == {"CC BY 4.0", "CC0 1.0", "PDM 1.0", "ODC-By 1.0", "PDDL 1.0"}


def test_what_a_campaign_lacks_is_named_by_standard(db, settings, tmp_path):
    def lacking(idtr, standard=None):
        return {each.name for each in gaps(public_description(idtr), standard)}

    load_complete()
    load("gravity", STATIONS, campaign=2, name="Bare")
    load_complete(3, fields={"licence": "CC BY-SA 4.0", "language": "eng"})
    assert lacking(1) == {"publisher", "contact", "dir3", "catalogue-licence"}
    use_site(settings, tmp_path)
    assert lacking(1) == set()
    assert lacking(2, Standard.INSPIRE) == {"abstract", "lineage"}
    assert lacking(2, Standard.DATACITE) == {"creators"}
    assert lacking(3) == {"open-licence", "language"}


def test_datacite_says_what_is_known_and_no_more(db, settings, tmp_path):
    use_site(settings, tmp_path)
    load_complete(fields={"doi": "10.1234/faja"})
    load("gravity", STATIONS, campaign=2)
    complete, bare = (datacite_xml(public_description(each)) for each in (1, 2))
    find = finder(complete)
    assert find("d:identifier[@identifierType='DOI']") == ["10.1234/faja"]
    assert find("//d:creatorName/@nameType") == ["Personal", "Organizational"]
    assert find("//d:familyName | //d:version") == ["Uno", "1"]
    assert find("d:publisher") == ["Servicio <Geológico> & de Ejemplo"]
    assert find("//d:date[@dateType='Collected']") == ["1996-05-20/1997-02"]
    assert find("//d:geoLocationBox/*") == ["-6.50000", "-6.25000", "37.50000", "37.75000"]
    find = finder(bare)
    assert find("d:identifier[@identifierType='URL']") == ["https://datos.example.org/campaigns/2/"]
    assert find("//d:creatorName | //d:rights | //d:date[@dateType='Collected']") == ["(:unav)"]
    assert_valid(complete, "datacite")
    assert_valid(bare, "datacite")
