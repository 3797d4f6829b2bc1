"""The curator's desk, with each queued job run in the test's own process."""

import csv
import io
import re

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from ingest.publishing.review import Review
from jobs.models import Job
from processing.registry import all_tools
from tests.archive import load, records
from tests.people import administrator, curator, signed_in
from tests.queue import work_off
from themes import partitions
from themes.models import Campaign, Dataset, Status

pytestmark = pytest.mark.django_db

STATIONS = "Este;Norte;Anomalía\r\n440598,5;4472390;-90,5\r\n"


@pytest.fixture
def desk():
    return signed_in(curator())


def submit(client, url, **data):
    """The page that follows, once the job has run."""
    response = client.post(url, data)
    work_off()
    return client.get(response.url, follow=True)


def upload(client, text, **data):
    file = SimpleUploadedFile("estaciones.csv", text.encode("cp1252"))
    return submit(client, "/admin/upload/", file=file, **data)


def again(client, page, **data):
    return submit(client, f"/admin/work/{page.context['job'].pk}/again/", **data)


def test_an_upload_is_checked_and_its_theme_detected(desk):
    page = upload(desk, "lon,lat,TMI\n-3.7,40.4,44000\n")
    assert (page.context["report"].theme, page.context["report"].count) == ("flight-points", 1)
    assert page.context["form"].initial["campaign"] == 1
    assert not Dataset.objects.exists()


def test_the_form_corrects_the_reading(desk):
    page = upload(desk, STATIONS, theme="gravity")
    assert "Give “CRS (EPSG code)”: 25830" in page.text
    chosen = {"theme": "gravity", "campaign": 7, "epsg": 25830, "map": ["", "A1=Anomalía"]}
    page = again(desk, page, load="", **chosen)
    dataset = page.context["original"]
    assert (dataset.status, dataset.created_by.username) == (Status.DRAFT, "curator")
    assert dataset.theme.model.objects.values_list("x", "a1").get() == (440598.5, -90.5)


def test_the_report_downloads_without_formulas(desk):
    page = upload(desk, "lon,lat,A1\n-3.7,40.4,=1+1\n-3.7,40.4,-5000\n")
    text = desk.get(f"/admin/work/{page.context['job'].pk}/report.csv").content.decode("utf-8-sig")
    assert [row[1:4] for row in csv.reader(io.StringIO(text))][1:] == [
        ["2", "A1", "'=1+1"],
        ["3", "A1", "-5000"],
    ]


def test_a_parquet_column_keeps_its_unit(desk):
    units = {"lon": "", "lat": "", "A1": "µm/s²"}
    schema = pa.schema([pa.field(n, pa.float64(), metadata={"unit": u}) for n, u in units.items()])
    stream = io.BytesIO()
    pq.write_table(pa.table([[-3.7], [40.4], [125.0]], schema=schema), stream)
    file = SimpleUploadedFile("a.parquet", stream.getvalue())
    page = submit(desk, "/admin/upload/", file=file, theme="gravity", epsg=4326)
    again(desk, page, theme="gravity", epsg=4326, campaign=5, load="")
    Dataset.objects.get().set_status(Status.PUBLISHED)
    assert [each.values["A1"] for each in records("gravity")] == [12.5]


@pytest.mark.parametrize(("slug", "field"), [("gravity", "A1"), ("flight-points", "MAG")])
def test_only_a_draft_can_be_deleted(desk, slug, field):
    text = f"lon,lat,{field}\n-3.7,40.4,1\n"
    kept, draft = load(slug, text), load(slug, text, campaign=2, publish=False)
    answers = [
        desk.post(f"/admin/themes/dataset/{each.pk}/delete/", {"post": "yes"}).status_code
        for each in (kept, draft)
    ]
    assert (answers, list(Dataset.objects.all())) == ([403, 302], [kept])
    assert kept.theme.model.objects.count() == 1 + len(partitions.discarded())


def test_the_review_finds_what_is_odd():
    rows = [f"{-3.7 + n / 100},{40.4 + n % 3 / 100},{n}" for n in range(12)]
    dataset = load(
        "gravity", "\n".join(["lon,lat,A1", *rows, "-3.7,40.4,2", "-3.65,40.4,900", "2,41,5", ""])
    )
    found = {
        each.text.split()[0]: [pk - dataset.first_id for pk in each.ids]
        for each in Review(dataset).findings()
    }
    assert found == {"Positions": [0, 12], "Outliers": [13], "Records": [14]}


def test_a_curator_is_no_administrator(desk):
    assert desk.get("/admin/auth/user/").status_code == 403
    assert signed_in(administrator()).get("/admin/auth/user/").status_code == 200


def test_a_job_is_its_owners(desk):
    upload(desk, "lon,lat,A1\n-3.7,40.4,1\n")
    url = f"/admin/work/{Job.objects.get().pk}/"
    assert signed_in(curator("other")).get(url).status_code == 404
    assert signed_in(administrator()).get(url).status_code == 200


def test_a_pasted_doi_is_normalised(desk):
    form = {"idtr": 9, "name": "N", "datasets-TOTAL_FORMS": 0, "datasets-INITIAL_FORMS": 0}
    assert "not a DOI" in desk.post("/admin/themes/campaign/add/", form | {"doi": "soon"}).text
    desk.post("/admin/themes/campaign/add/", form | {"doi": "http://dx.doi.org/10.1234%2Fab"})
    assert Campaign.objects.get().doi == "10.1234/ab"


def test_going_back_to_a_check_offers_no_second_campaign(desk):
    page = upload(desk, "lon,lat,A1\n-3.7,40.4,1\n")
    again(desk, page, theme="gravity", campaign=1, load="")
    back = desk.get(f"/admin/work/{page.context['job'].pk}/")
    assert (back.context["form"].initial["campaign"], "already dataset" in back.text) == (1, True)


def test_a_tool_takes_a_decimal_comma_and_names_its_fields(desk):
    file = SimpleUploadedFile("a.csv", b"x;y;cota;g\n440000;4470000;0;980179,83\n")
    page = submit(desk, "/admin/tools/bouguer/", stations=file, density="2,3")
    assert page.context["job"].arguments["parameters"]["density"] == "2.3"
    assert "Give “CRS (EPSG code)”" in page.text
    for slug in all_tools():
        assert not re.search(r"[\s>]--[a-z]", desk.get(f"/admin/tools/{slug}/").text), slug


@pytest.mark.django_db
def test_a_saved_campaign_is_announced_in_sound_spanish():
    given = {"idtr": 5, "name": "Faja", "region": "iberia"}
    given |= {"datasets-TOTAL_FORMS": 0, "datasets-INITIAL_FORMS": 0}
    desk = signed_in(curator())
    desk.defaults["HTTP_ACCEPT_LANGUAGE"] = "es"
    page = desk.post("/admin/themes/campaign/add/", given, follow=True).text
    assert "Se ha añadido «" in page
    assert "El campaña" not in page
