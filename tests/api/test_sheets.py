import io
import zipfile
from datetime import timedelta

import psycopg
import pytest
from django.core.management import call_command
from django.db import connection
from django.utils import timezone
from pypdf import PdfReader

from tests.api.helpers import body, refusal
from tests.archive import load
from tests.processing.sheet_maps import sheet_data
from tests.processing.sheet_maps.sheet_data import around_corner, largest_step
from themes.models.dataset import Dataset, Status

pytestmark = pytest.mark.django_db

SHEET = "/api/v1/sheets/559/"
PDF = f"{SHEET}map.pdf?channel=BOUGUER"


@pytest.fixture
def counted(monkeypatch):
    """In place of the page, which is slow to draw, the number of points that it would show."""

    def write(run, name, _sheet, layers, *_others):
        (run.folder / name).write_text(f"{len(layers['BOUGUER'].points.values)} points")

    monkeypatch.setattr("processing.tools.sheet_map.from_archive.write_pdf", write)


def kept(settings):
    return list((settings.SIGEOF_CACHE_DIR / "sheet-maps").glob("*"))


def test_a_sheet_lists_the_maps_of_published_data_alone(client, tmp_path):
    grid = sheet_data.write_grid(tmp_path / "grid.tif")
    draft = load("mag-grids", grid, publish=False)
    load("gravity", sheet_data.stations_csv())
    load("flight-points", sheet_data.flight_csv(), epsg=25830)
    maps = client.get(SHEET).json()["maps"]
    listed = [(each["theme"], each["channel"], each["images"]) for each in maps]
    assert listed == [("gravity", "BOUGUER", None), ("flight-points", "MAG", None)]
    assert body(client.get(maps[1]["pdf"])).startswith(b"%PDF")
    for name in ("map.pdf", "images.zip"):
        refusal(client.get(f"{SHEET}{name}?channel=MAG&dataset={draft.pk}"), 404)
    assert client.get("/api/v1/sheets/1101/").json() == {
        "sheet": "1095/1101",
        "name": "",
        "has_relief": False,
        "maps": [],
    }


def test_visitors_images_of_adjacent_sheets_join(client, tmp_path):
    load("mag-grids", sheet_data.write_grid(tmp_path / "grid.tif"), licence="CC BY 4.0")
    for sheet in (559, 560):
        (offer,) = client.get(f"/api/v1/sheets/{sheet}/").json()["maps"]
        zipfile.ZipFile(io.BytesIO(body(client.get(offer["images"])))).extractall(tmp_path)
    mosaic = around_corner(tmp_path, ("0559", "0560")).sum(axis=0)[:, :18]
    assert (mosaic[3] == 255).all()
    assert largest_step(mosaic) <= 5
    assert "CC BY 4.0" in (tmp_path / "README.txt").read_text()


@pytest.mark.parametrize(
    "change",
    [
        {"status": Status.DRAFT},
        {"status": Status.WITHDRAWN},
        {"release_date": timezone.localdate() + timedelta(days=2)},
    ],
    ids=["draft", "withdrawn", "embargoed"],
)
@pytest.mark.usefixtures("counted")
def test_a_cached_map_goes_when_its_data_stop_being_public(admin_client, change):
    first = load("gravity", sheet_data.stations_csv())
    second = load("gravity", sheet_data.stations_csv(offset_mgal=3), campaign=2)
    both = admin_client.get(PDF)
    assert body(both) == b"176 points"
    Dataset.objects.filter(pk=second.pk).update(**change)
    assert body(admin_client.get(PDF, headers={"If-None-Match": both["ETag"]})) == b"88 points"
    Dataset.objects.filter(pk=first.pk).update(**change)
    refusal(admin_client.get(PDF), 404)
    assert admin_client.get(SHEET).json()["maps"] == []


@pytest.mark.usefixtures("counted")
def test_a_map_is_cached_until_its_data_change(client, settings):
    load("gravity", sheet_data.stations_csv())
    settings.SIGEOF_SHEET_MAPS_PER_HOUR = 2
    response = client.get(PDF)
    alone = body(response)
    assert "BOUGUER_0559.pdf" in response["Content-Disposition"]
    assert client.get(PDF, headers={"If-None-Match": response["ETag"]}).status_code == 304
    second = load("gravity", sheet_data.stations_csv(offset_mgal=3), campaign=2, publish=False)
    assert body(client.get(PDF)) == alone
    assert len(kept(settings)) == 1

    second.set_status(Status.PUBLISHED)
    assert body(client.get(PDF)) != alone


@pytest.mark.usefixtures("counted")
def test_drawing_is_throttled_and_the_cache_bounded(client, settings):
    load("gravity", sheet_data.stations_csv())
    settings.SIGEOF_SHEET_MAPS_PER_HOUR, settings.SIGEOF_SHEET_MAP_DISK_MB = 1, 0
    body(client.get(PDF))
    spanish = {"Accept-Language": "es"}
    assert refusal(client.get(PDF, headers=spanish), 429)["wait_s"] > 3000
    body(client.get(PDF, headers=spanish, REMOTE_ADDR="192.0.2.7"))
    assert len(kept(settings)) == 1


def layers_of(response):
    """Whether each is on, and the page's text."""
    pdf = PdfReader(io.BytesIO(body(response)))
    optional = pdf.root_object["/OCProperties"]
    layers = {each["/Name"]: each not in optional["/D"]["/OFF"] for each in optional["/OCGs"]}
    return layers, " ".join(pdf.pages[0].extract_text().split())


def test_visitors_maps_have_the_installed_backdrop_and_relief(client, tmp_path):
    rows = sheet_data.flight_csv().replace("tmi\n", "tmi,POT\n").splitlines()
    flight = "\n".join([rows[0], *(f"{row},{1 + n / 1000}" for n, row in enumerate(rows[1:]))])
    load("flight-points", flight, epsg=25830)
    url = "/api/v1/sheets/H-559/map.pdf?channel=POT"
    assert "No installed DEM" in refusal(client.get(f"{url}&relief=true"), 404)["detail"]
    geology = sheet_data.write_picture(tmp_path / "geology.tif")
    call_command("reference", "add", str(geology), "--credit", "Made-up geology, $5 or $6")
    call_command("reference", "add", str(sheet_data.write_ridge(tmp_path / "dem.tif")))
    assert client.get(SHEET).json()["has_relief"]

    layers, text = layers_of(client.get(url))
    assert (layers["Backdrop"], layers["Shaded relief"]) == (True, False)
    assert {name[:3]: on for name, on in layers.items() if ": " in name} == {
        "POT": True,
        "MAG": False,
    }
    assert "Backdrop: Made-up geology, $5 or $6" in text
    call_command("reference", "remove", "geology.tif")
    layers, text = layers_of(client.get(f"{url}&relief=true"))
    assert layers["Shaded relief"]
    assert "Backdrop" not in [*layers, *text.split(":")]


@pytest.mark.usefixtures("counted")
def test_the_cache_follows_backdrops_credits_and_dems(client, tmp_path):
    load("gravity", sheet_data.stations_csv())
    geology = str(sheet_data.write_picture(tmp_path / "geology.tif"))
    dem = str(sheet_data.write_ridge(tmp_path / "dem.tif"))
    tags = [client.head(PDF)["ETag"]]
    for arguments in ([geology], [geology, "--credit", "Survey"], [dem]):
        call_command("reference", "add", *arguments)
        tags.append(client.head(PDF)["ETag"])
    assert len({*tags, client.head(f"{PDF}&relief=1")["ETag"]}) == 5
    for name in ("geology.tif", "dem.tif"):
        call_command("reference", "remove", name)
    assert client.head(PDF)["ETag"] == tags[0]


def test_one_map_is_drawn_at_a_time(client):
    load("gravity", sheet_data.stations_csv())
    with psycopg.connect(**connection.get_connection_params()) as other:
        other.execute("SELECT pg_advisory_xact_lock(hashtextextended('sheet maps', 0))")
        response = client.get(PDF)
    assert refusal(response, 429)["wait_s"] == int(response["Retry-After"]) <= 3


def test_unclear_and_impossible_requests_are_refused(client):
    load("gravity", "COORX,COORY,A1\n" + "".join(f"44{n}000,4470000,-9{n}\n" for n in range(5)))
    load("flight-points", sheet_data.flight_csv(), epsg=25830)
    assert "channel=BOUGUER" in refusal(client.get(f"{SHEET}map.pdf"), 400)["detail"]
    assert "not in one line" in refusal(client.get(PDF), 422)["detail"]
    refusal(client.get(f"{PDF}&scale=2"), 400)
    refusal(client.get("/api/v1/sheets/4/"), 404)


def test_the_routes_are_described(client):
    paths = client.get("/api/v1/schema/").json()["paths"]
    assert {f"/api/v1/sheets/{{label}}/{each}" for each in ("", "map.pdf", "images.zip")} <= set(
        paths
    )
