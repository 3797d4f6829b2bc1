"""Every tool's page on the desk, sent back as a browser would send it."""

import lxml.html
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import translation

from jobs.models import Job
from processing.forms import ToolForm
from processing.parameters import describe
from processing.registry import all_tools
from tests.archive import load
from tests.people import administrator, curator, signed_in
from tests.queue import work_off
from themes.models import Campaign

STATIONS = "lon,lat,A1\n-3.7,40.4,1\n-3.6,40.5,2\n"
TRIANGLE = "POLYGON((-4 40,-3 40,-4 41,-4 40))"


def values_on(client, url):
    (form,) = lxml.html.fromstring(client.get(url).text).xpath("//form[@data-upload]")
    return dict(form.form_values())


def run(client, url, **changes):
    answer = client.post(url, values_on(client, url) | changes)
    if answer.status_code != 302:
        return answer
    work_off()
    return client.get(answer.url)


@pytest.mark.django_db
@pytest.mark.parametrize("slug", all_tools())
def test_an_untouched_form_lacks_only_the_required_parameters(client, slug):
    client.force_login(curator())
    tool, url = all_tools()[slug], f"/admin/tools/{slug}/"
    files = {each.name: SimpleUploadedFile("a.csv", b"1") for each in tool.inputs}
    answer = client.post(url, values_on(client, url) | files)
    faulty = set() if answer.status_code == 302 else set(answer.context["form"].errors)
    assert faulty == {each.name for each in describe(tool.parameters) if each.is_required}


@pytest.mark.django_db
def test_a_refused_run_is_mended_without_a_second_upload():
    desk = signed_in(curator())
    file = SimpleUploadedFile("a.csv", b"lon,lat,cota,leida\n-3,40,0,980179.83\n")
    refused = run(desk, "/admin/tools/bouguer/", stations=file, epsg="4326", unit="G=mGal")
    assert refused.context["job"].state != "done"
    (url,) = lxml.html.fromstring(refused.text).xpath("//a[.='Change and run again']/@href")
    done = run(desk, url, map="G=leida")
    asked = done.context["job"].arguments["options"]
    assert (asked["epsg"], asked["units"]) == (4326, {"G": "mGal"})
    assert done.context["outputs"]["bouguer.csv"]
    assert run(desk, url, stations_kept="").context["form"].errors.keys() == {"stations"}

    Job.objects.update(owner=administrator())
    assert desk.get(url).status_code == 404


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("state", "expected"),
    [
        ("view=7/40/-3&sheet=559&gravity.A1__lte=1&ves.ID=3", {"sheet": "559", "A1__lte": "1"}),
        ("polygon=POLYGON%28%28-4+40,-3+40,-4+41,-4+40%29%29", {"polygon": TRIANGLE}),
        ("view=7/40/-3", None),
        ("sheet=1", None),
    ],
)
def test_the_address_of_the_map_is_a_selection(state, expected):
    load("gravity", STATIONS, epsg=4326)
    desk, url = signed_in(curator()), "/admin/tools/grid/"
    desk.post(url, values_on(desk, url) | {"points_selection": f"http://testserver/#{state}"})
    chosen = [job.arguments["selections"]["points"] for job in Job.objects.all()]
    assert [(slug, dict(pairs)) for slug, pairs in chosen] == (
        [("gravity", expected)] if expected else []
    )


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("language", "typed", "read"),
    [
        ("es", "2,450", "2.450"),
        ("es", "2.45", "2.45"),
        ("es", "1.000", None),
        ("en", "2,45", "2.45"),
        ("en", "2.450", "2.450"),
        ("en", "1,000", None),
    ],
)
def test_a_parameter_is_read_as_the_page_writes_numbers(language, typed, read):
    desk, url = signed_in(curator()), "/admin/tools/bouguer/"
    desk.defaults["HTTP_ACCEPT_LANGUAGE"] = language
    shown = values_on(desk, url)
    assert shown["density"] == {"es": "2,67", "en": "2.67"}[language]
    desk.post(url, shown | {"density": typed, "stations": SimpleUploadedFile("a.csv", b"1")})
    queued = [job.arguments["parameters"]["density"] for job in Job.objects.all()]
    assert queued == ([read] if read else [])


@pytest.mark.parametrize(
    ("language", "typed", "read", "shown"),
    [
        ("es", "2,45", "2.45", "2,45"),
        ("es", "1,125; 30", "1.125,30", "1,125; 30"),
        ("es", "1,10,100", "1,10,100", "1; 10; 100"),
        ("en", "2,45", "2,45", "2; 45"),
    ],
)
def test_a_list_is_read_and_shown_again_as_the_page_writes_numbers(language, typed, read, shown):
    tool = all_tools()["mt-1d"]
    sent, again = ToolForm(tool, {"periods": typed}), ToolForm(tool)
    sent.by_hand = again.by_hand = True
    again.initial["periods"] = read
    with translation.override(language):
        sent.full_clean()
        assert sent.cleaned_data["periods"] == read
        assert {each.name: each.value() for each in again.parameter_fields()}["periods"] == shown


@pytest.mark.django_db
def test_no_form_leaves_a_number_for_the_browser_to_read():
    """Chromium in English would send a typed 2,45 as 245."""
    dataset, desk = load("gravity", STATIONS, epsg=4326), signed_in(curator())
    edit = f"preview/{dataset.pk}/records/{dataset.first_id}/edit"
    pages = ("tools/grid", "themes/campaign/add", "usage", "history", "models", "import", edit)
    for each in pages:
        answer = desk.get(f"/admin/{each}/")
        assert (answer.status_code, 'type="number"' in answer.text) == (200, False), each
    refused = desk.post("/admin/themes/campaign/add/", {"idtr": "1.000"})
    assert "thousands" in refused.context["adminform"].form.errors["idtr"][0]


@pytest.mark.django_db
def test_a_run_on_synthetic_records_says_that_they_are():
    campaign = load("gravity", "lon,lat,COORZ,GRABS\n-3,40,0,1179.83\n", epsg=4326).campaign
    Campaign.objects.filter(pk=campaign.pk).update(synthetic=True)
    done = run(signed_in(curator()), "/admin/tools/bouguer/", stations_selection="gravity")
    assert "These data are synthetic" in done.context["job"].result["warnings"][0]
