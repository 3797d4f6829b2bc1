"""Documents and descriptions under the rules of publishing."""

import io
import json
import zipfile
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from formats.errors import FormatError
from formats.seismic import segp1
from formats.seismic.navigation import Point
from formats.source import Source
from ingest.documents.service import act, add_sources, attach
from ingest.publishing.service import delete_draft, publish, withdraw
from sigeof.preservation.fixity import verify
from tests.archive import load, run_ingest
from tests.pdfs import pdf_of
from tests.people import curator, signed_in, with_token
from tests.queue import work_off
from themes.history import Actor
from themes.models import Campaign, Dataset, Document, Event

pytestmark = pytest.mark.django_db

ME = Actor.command()
STATIONS = "lon,lat,A1,OBSERVER\n-3.7,40.4,1,left\n-3.5,40.6,2,right\n"
CAMPAIGN = "/api/v1/campaigns/1/"


@pytest.fixture
def note(tmp_path):
    (tmp_path / "note.txt").write_text("A note")
    return Source(tmp_path / "note.txt", "maps/note.txt")


@pytest.fixture
def delivery(tmp_path):
    (folder := tmp_path / "delivery").mkdir()
    (folder / "data.csv").write_text(STATIONS)
    (folder / "Informe.pdf").write_bytes(pdf_of("Anomalías del bato-\nlito", "Peñón"))
    return folder


def listed(client):
    return [each["name"] for each in client.get(CAMPAIGN).json().get("documents", ())]


def found(client, search):
    return client.get("/api/v1/campaigns/", {"search": search}).json()["count"]


def zipped(client, query="campaign=1"):
    response = client.get(f"/api/v1/themes/gravity/download.shp.zip?{query}")
    names = zipfile.ZipFile(io.BytesIO(response.getvalue())).namelist()
    return [each for each in names if each.startswith("documents/")]


def test_a_report_named_beside_a_sounding_is_a_document_if_asked_for(client, delivery):
    (delivery / "S1.csv").write_text("NOMBRE,AB/2,Rho,lon,lat\nS1,1,50,-3,40\nS1,3,40,-3,40\n")
    options = ["--campaign", "1", "--epsg", "4326", "--publish"]
    command = ["ingest", "ves", str(delivery / "S1.csv"), str(delivery / "Informe.pdf"), *options]
    with pytest.raises(SystemExit):
        call_command(*command)
    call_command(*command, "--documents")
    assert listed(client) == ["Informe.pdf"]


def test_a_delivered_report_and_fields_wait_for_their_dataset(client, delivery):
    load("gravity", "lon,lat,A1\n-6,37,1\n")
    about = {"campaign_fields": {"abstract": "Secreto"}, "publish": False}
    checked = run_ingest("gravity", delivery, dry_run=True, documents=True, **about)
    assert "Documents that become visible: Informe.pdf." in checked.effect["text"][0]
    assert not Document.objects.exists()

    report = run_ingest("gravity", delivery, documents=True, **about)
    assert (report.documents, report.skipped_files) == (["delivery/Informe.pdf"], {})
    dataset = Dataset.objects.get(pk=report.dataset)
    publish(dataset, ME, release_date=date(2199, 1, 1))
    assert (listed(client), zipped(client)) == ([], [])
    assert found(client, "penon") + found(client, "secreto") == 0

    publish(dataset, ME, release_date=None)
    (document,) = client.get(CAMPAIGN).json()["documents"]
    assert client.get(document["url"]).getvalue() == (delivery / "Informe.pdf").read_bytes()
    assert "Informe.pdf" in client.get("/campaigns/1/").text
    assert [found(client, each) for each in ("PENON anomalia", "batolito secreto", "x")] == [
        1,
        1,
        0,
    ]
    assert zipped(client) == ["documents/IDTR_1/Informe.pdf"]
    assert zipped(client, "A1=2") == []
    assert run_ingest("gravity", delivery, documents=True).outcome == "unchanged"
    assert Document.objects.count() == 1

    assert withdraw(dataset, ME).steps[0].documents_hidden == ["Informe.pdf"]
    assert (listed(client), client.get(document["url"]).status_code) == ([], 404)


def test_a_document_for_a_public_campaign_needs_an_act_of_its_own(client, note):
    load("gravity", STATIONS)
    document, is_new = attach(1, note, ME)
    load("gravity", "lon,lat,A1\n-6,37,1\n")
    assert act("publish", document, ME, dry_run=True)["text"] == "note.txt becomes visible."
    assert is_new
    assert listed(client) == []

    assert attach(1, note, ME, publish=True) == (document, False)
    assert listed(client) == ["note.txt"]
    assert zipped(client, "as_of=" + document.created_at.strftime("%FT%T.%fZ")) == []
    order = {"selections": [{"theme": "gravity"}], "format": "shp.zip"}
    export = client.post("/api/v1/exports/", order, "application/json").json()["id"]
    work_off()
    assert client.get(f"/api/v1/exports/{export}/file/").status_code == 200
    with pytest.raises(FormatError, match="Withdraw it instead"):
        act("delete", document, ME)

    act("withdraw", document, ME)
    attach(1, note, ME, publish=True)
    assert (listed(client), zipped(client)) == ([], [])
    assert client.get(f"/api/v1/exports/{export}/file/").status_code in (404, 410)
    actions = Event.objects.filter(action__endswith="document").values_list("action", flat=True)
    assert list(actions) == ["add-document", "publish-document", "withdraw-document"]


def test_publishing_a_document_does_not_lift_an_embargo(client, note):
    load("gravity", STATIONS)
    embargoed = load("gravity", "lon,lat,A1\n-6,37,1\n", release_date="2199-01-01")
    attach(1, note, ME, publish=True)
    assert listed(client) == []
    publish(embargoed, ME, release_date=None)
    assert listed(client) == ["note.txt"]


def test_a_report_beside_the_data_is_not_published_unasked(client, delivery):
    assert "--documents" in run_ingest("gravity", delivery).skipped_files["delivery/Informe.pdf"]
    assert listed(client) == []


def test_a_report_outlives_the_draft_that_was_corrected(client, delivery):
    first = load("gravity", delivery, publish=False, documents=True, public_sources=True)
    add_sources(first, ME)
    assert [each.name for each in first.documents.all()] == ["Informe.pdf", "data.csv"]
    second = load("gravity", "lon,lat,A1\n-6,37,1\n", amends=first.pk, publish=False)
    delete_draft(first, ME)
    publish(second, ME)
    assert listed(client) == ["Informe.pdf"]


def test_source_files_are_public_only_when_asked_for(client):
    first = load("gravity", STATIONS)
    assert listed(client) == []
    add_sources(first, ME, publish=True)
    (source,) = client.get(CAMPAIGN).json()["documents"]
    assert (source["source_of"], client.get(source["url"]).getvalue()) == (
        first.pk,
        STATIONS.encode(),
    )

    second = load("gravity", STATIONS + "-3.6,40.5,3,\n", replaces=first.pk, public_sources=True)
    withdraw(first, ME)
    assert [each["source_of"] for each in client.get(CAMPAIGN).json()["documents"]] == [second.pk]
    with pytest.raises(FormatError, match="another campaign"):
        add_sources(load("gravity", STATIONS, campaign=2), ME)


def test_verify_names_a_damaged_document(note, settings):
    load("gravity", STATIONS)
    path = settings.MEDIA_ROOT / attach(1, note, ME).document.file.key
    path.unlink()
    (fault,) = verify(lambda *_: None).faults
    assert "the document note.txt of campaign 1" in fault


def test_a_seg_p1_header_describes_a_new_campaign(client, tmp_path):
    said = {"PROYECT": "EUROSEISMIC", "POSITIONING METHOD": "Syledis", "DATA TYPES": "G76, G27"}
    said |= {"M PROVIDER NAME": "IGME", "M PROVIDER POST CITY": "Madrid"}
    points = [Point(shot=n, x=440_000.0 + 100 * n, y=4_470_000.0) for n in (1, 2)]
    (tmp_path / "L1.txt").write_bytes(segp1.write("L1", points, said))
    load("seismic-lines", tmp_path / "L1.txt", campaign_fields={"project": "Another"})
    shown = client.get(CAMPAIGN).json()
    names = ("project", "positioning", "data_types", "provider", "provider_address")
    expected = ["Another", "Syledis", "G76, G27", "IGME", "Madrid"]
    assert [shown[each] for each in names] == expected


def test_the_commands(client, note, tmp_path):
    def run(*arguments):
        call_command(*arguments, stdout=(out := io.StringIO()))
        return out.getvalue()

    (table := tmp_path / "a.csv").write_text(STATIONS)
    run("ingest", "gravity", table, "--campaign=1", "--publish", "--set", "cliente=IGME")
    change = ("campaign", "1", "--set", "keywords=oro; cobre", "--attach", note.path)
    with pytest.raises(CommandError, match="--publish changes it"):
        run(*change)
    assert "visitors see it" in run(*change, "--publish", "--dry-run")
    assert (listed(client), Campaign.objects.get().keywords) == ([], [])
    shown = json.loads(run(*change, "--publish", "--json"))
    assert (shown["client"], shown["keywords"]) == ("IGME", ["oro", "cobre"])
    assert listed(client) == ["note.txt"]
    run("campaign", "1", "--withdraw-document", str(shown["documents"][0]["id"]))
    assert listed(client) == []


def test_the_api(client):
    def post(path, **body):
        return script.post(CAMPAIGN + path, body, "application/json")

    script = with_token(curator())
    given = {"theme": "gravity", "campaign": 1, "publish": "true", "set": ["abstract=One.\n\nTwo."]}
    script.post(
        "/api/v1/ingests/", given | {"file": SimpleUploadedFile("a.csv", STATIONS.encode())}
    )
    work_off()
    creators = [{"name": "Uno, A.", "affiliation": "IGME", "orcid": "0000-0002-1825-0097"}]
    fields = {"creators": creators, "licence": "CC-BY-4.0", "year": 1990}
    seen = post("describe/", set=fields, dry_run=True).json()["seen"]
    assert post("describe/", set=fields).status_code == 409
    assert post("describe/", set=fields, publish=True, dryrun=True).status_code == 400
    assert post("describe/", set={"year": 90}, publish=True).status_code == 422
    assert post("describe/", set=fields, publish=True, seen=seen).status_code == 200
    assert post("describe/", set={"year": 1991}, publish=True, seen=seen).status_code == 409
    shown = client.get(CAMPAIGN).json()
    assert (shown["abstract"], shown["creators"]) == ("One.\n\nTwo.", creators)
    assert shown["licence_uri"] == "https://creativecommons.org/licenses/by/4.0/"
    assert shown["citation"].startswith("Uno, A. (1990).")

    upload = {"file": SimpleUploadedFile("r.pdf", pdf_of("Granito")), "title": "Memoria"}
    (added,) = script.post(CAMPAIGN + "documents/", upload).json()["results"]
    work_off()
    assert (added["status"], found(client, "granito")) == ("draft", 0)
    assert post(f"documents/{added['id']}/act/", action="publish").json()["is_public"]
    assert found(client, "granitos memoria") == 1


def test_the_desk(client):
    load("gravity", STATIONS, name="Faja", campaign_fields={"keywords": ["Huelva, Spain"]})
    desk, address = signed_in(curator()), "/admin/themes/campaign/1/change/"
    page = desk.get(address)
    assert 'value="Huelva, Spain;"' in page.text
    form = {"name": "Faja", "keywords": "Huelva, Spain;", "flight_height_m": "120,5"}
    form |= {"seen": page.context["adminform"].form["seen"].value()}
    form |= {"datasets-TOTAL_FORMS": 0, "datasets-INITIAL_FORMS": 0}
    form |= {"creators_name": ["Uno", ""], "creators_affiliation": ["IGME", ""]}
    mistyped = desk.post(address, form | {"creators_orcid": ["0000-0002-1825-0079", ""]}).text
    assert "mistyped digit" in mistyped
    assert 'value="0000-0002-1825-0079"' in mistyped
    form["creators_orcid"] = ["", ""]
    mark = desk.post(address, form).context["adminform"].form.data["shown"]
    assert Campaign.objects.get().creators == []
    desk.post(address, form | {"shown": mark, "confirmed": "on"})
    assert Event.objects.last().details["changes"] == {
        "flight_height_m": [None, 120.5],
        "creators": [[], [{"name": "Uno", "affiliation": "IGME", "orcid": ""}]],
    }

    desk.post("/admin/documents/1/", {"file": SimpleUploadedFile("map.png", b"map")})
    address = f"/admin/documents/1/{Document.objects.get().pk}/"
    assert "map.png becomes visible" in desk.post(address, {"act": "publish"}).text
    assert listed(client) == []
    confirmed = {"act": "publish", "was": "draft", "_confirm": ""}
    desk.post(address, confirmed)
    assert listed(client) == ["map.png"]
    desk.post(address, {"act": "withdraw", "_confirm": ""})
    assert "meanwhile" in desk.post(address, confirmed, follow=True).text
    assert listed(client) == []
