"""An archive with marked secrets, and the addresses at which each route could give them away."""

import math
import re
from dataclasses import dataclass, field
from urllib.parse import urlencode

from django.contrib.auth.models import Group
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from PIL import Image

from formats.source import Source
from ingest.depositing.private_links import make_link
from ingest.depositing.submissions import submit
from ingest.documents.service import attach
from jobs.models import Job
from tests.archive import load
from tests.pdfs import pdf_of
from tests.people import signed_in
from tests.queue import work_off
from themes.history import Actor
from themes.models import Dataset, Digitising, Document, RecordFile, RecordModel, Status

MARK = "Zqx"
DRAFT, EMBARGOED, WITHDRAWN, JOB = (MARK + each for each in ("draft", "embargo", "gone", "job"))
OPEN_CAMPAIGN = 1
# The embargoed data share their campaign with published ones. The others have their own.
CAMPAIGNS = {DRAFT: 2, EMBARGOED: OPEN_CAMPAIGN, WITHDRAWN: 3}
SLUGS = ("gravity", "mag-grids", "seismic-lines", "ves")  # points, a grid, stored files, and models
LON, LAT, SHEET, LINE = -3.7, 40.4, "559", "-3.71,40.4,-3.66,40.43"
SEARCHES = [{}, {"search": "granite"}, {"bbox": "-4,40,-3,41"}]
_VIEW = {"CRS": "CRS:84", "BBOX": "-3.72,40.38,-3.66,40.44", "WIDTH": 30, "HEIGHT": 30}
_LAYERS = dict.fromkeys(("LAYERS", "QUERY_LAYERS"), ",".join((*SLUGS, "resistivity")))
_PIXEL = {"I": 10, "J": 20, "FEATURE_COUNT": 50, "depth": 0}
QUERIES = {
    "wms": [
        {"REQUEST": "GetCapabilities"},
        {"REQUEST": "GetLegendGraphic", "LAYER": "mag-grids"},
        *({"REQUEST": each} | _VIEW | _LAYERS | _PIXEL for each in ("GetMap", "GetFeatureInfo")),
    ],
    "wms/": [{"REQUEST": "GetMap"} | _VIEW | _LAYERS],
    "campaigns/": SEARCHES,
    "api/v1/campaigns/": [*SEARCHES, {"search": MARK}, {"keyword": EMBARGOED}],
    "ogc/records/collections/campaigns/items": [{}, {"q": MARK}, {"bbox": "-4,40,-3,41"}],
    "map/search/": [{"q": MARK}],
    "map/position/": [{"lon": LON, "lat": LAT}],
    "api/v1/gravity/profile/": [{"line": LINE, "half_width": 5000}],
    "api/v1/subsurface/section/": [{"line": LINE, "half_width": 5000, "size": "900,400"}],
    "api/v1/subsurface/section.<suffix>": [{"line": LINE, "half_width": 5000}],
    "api/v1/subsurface/slice.tif": [{"depth": 0}],
    "api/v1/subsurface/slice.png": [{"depth": 0, "view": "-3.71,40.39,-3.69,40.41", "size": "9,9"}],
    "api/v1/sheets/<label>/map.pdf": [{"channel": "BOUGUER"}],
}
FILTERED = re.compile(
    r"(count/|citation/|records/|scale/|table/|<y>\.\w+|/items|counts/|download\.(tif|nc))$"
)


@dataclass
class Secrets:
    datasets: list = field(default_factory=list)
    jobs: list = field(default_factory=list)
    export: str = ""
    keys: dict = field(default_factory=dict)  # of private links, by dataset

    def withdraw(self):
        for each in self.datasets:
            if each.campaign_id == CAMPAIGNS[WITHDRAWN]:
                each.set_status(Status.WITHDRAWN)


def publish_open_data():
    load("gravity", "lon,lat,A1\n-6.2,37.7,1\n-6.21,37.71,2\n", campaign=OPEN_CAMPAIGN, name="Open")


def plant(folder, owner):
    """What is to be withdrawn is still published."""
    secrets = Secrets()
    for offset, (mark, idtr) in enumerate(CAMPAIGNS.items()):
        for slug in SLUGS:
            files = _write(folder / f"{mark} {slug}", slug, mark, offset)
            about = dict.fromkeys(("name", "title", "licence"), mark) | {"year": 1900 + offset}
            about |= {"publish": mark != DRAFT, "release_date": "2199-01-01" * (mark == EMBARGOED)}
            about["campaign_fields"] = dict.fromkeys(("abstract", "creators", "keywords"), mark)
            if slug == SLUGS[0]:
                (files / f"{mark} report.pdf").write_bytes(pdf_of(f"{mark} granite"))
                about |= {"documents": True, "public_sources": True}
            dataset = load(slug, files, campaign=idtr, epsg=4326, **about)
            secrets.datasets.append(dataset)
            if mark != WITHDRAWN:
                secrets.keys[dataset] = make_link(dataset, Actor.command(), partner=mark)
    submit(secrets.datasets[1], Actor.command(), message=DRAFT)
    # Drafts that would rename the open campaign: one in its own series, and a new version.
    about = dict.fromkeys(("name", "title", "licence"), DRAFT) | {"year": 1899, "publish": False}
    for replaces in (None, Dataset.objects.earliest("id").pk):
        load("gravity", f"lon,lat,A1\n-6.2,37.7,{replaces or 0}\n", replaces=replaces, **about)

    (folder / f"{DRAFT}.txt").write_text(DRAFT)
    attach(OPEN_CAMPAIGN, Source(folder / f"{DRAFT}.txt", f"{DRAFT}.txt"), Actor.command())

    stations = f"lon,lat,COORZ,G,TRABAJO\n-3.7,40.4,650,979950,{JOB}\n".encode()
    desk = signed_in(owner)
    Image.new("L", (40, 30)).save(scan := folder / f"{DRAFT}.png")
    desk.post("/admin/digitise/", {"file": SimpleUploadedFile(scan.name, scan.read_bytes())})
    for url, part, more in (
        ("/api/v1/ingests/", "file", {"theme": "gravity", "campaign": 4, "dry_run": "true"}),
        ("/api/v1/tools/bouguer/", "stations", {}),
    ):
        desk.post(url, {part: SimpleUploadedFile(f"{JOB}.csv", stations), **more})
    desk.post("/admin/import/", {"file": SimpleUploadedFile(f"{JOB}.csv", stations)})
    order = {"selections": [{"theme": slug} for slug in SLUGS], "format": "csv"}
    secrets.export = Client().post("/api/v1/exports/", order, "application/json").json()["id"]
    work_off()
    assert set(Job.objects.values_list("state", flat=True)) == {"done"}
    secrets.jobs = list(Job.objects.filter(owner=owner))
    return secrets


def _write(folder, slug, mark, offset):
    folder.mkdir()
    if slug == "ves":
        place = f"{LON + offset / 1000},{LAT}"
        (folder / f"{mark}.csv").write_text(f"AB/2,Rho,lon,lat\n1,9,{place}\n5,8,{place}\n")
        (folder / f"{mark}.mdl").write_text(f"FIDATOS: {mark}\nCAPA\n1 9\n")
        return folder
    places = [(LON + n % 4 / 100 + offset / 1000, LAT + n // 4 / 100) for n in range(16)]
    header, row = {
        "gravity": ("lon,lat,A1,TRABAJO", "{lon:.3f},{lat:.3f},{n},{mark}"),
        "mag-grids": ("lon,lat,MAG,MALLA", "{lon:.3f},{lat:.3f},{n},{mark}"),
        "seismic-lines": ("LINE,SP,LON,LAT", "{mark},{n},{lon:.3f},{lat:.3f}"),
    }[slug]
    rows = (row.format(lon=x, lat=y, n=n, mark=mark) for n, (x, y) in enumerate(places, 1))
    (folder / f"{mark}.csv").write_text("\n".join([header, *rows, ""]))
    if slug == "seismic-lines":
        Image.new("1", (40, 30)).save(folder / f"{mark}.tif")
    return folder


def addresses(route, secrets, owner):
    """The route with its parameters filled in, in every way that points at a secret."""
    found = []
    for values in _values(route, secrets, owner):
        path = "/" + re.sub(r"<(\w+)>", lambda name, values=values: str(values[name[1]]), route)
        queries = QUERIES.get(route, [values.get("query", {})])
        if FILTERED.search(route) and route not in QUERIES:
            ids = [each.pk for each in secrets.datasets]
            queries = [{}, {"dataset": ",".join(map(str, ids))}]
        if route.endswith("followed/"):
            records = {"ids": ",".join(str(each.first_id) for each in secrets.datasets)}
            pinned = {"dataset": ",".join(str(each.pk) for each in secrets.datasets)}
            queries = [records, records | pinned]
        found += [f"{path}?{urlencode(each)}".rstrip("?") for each in queries]
    return list(dict.fromkeys(found))


def _values(route, secrets, owner):
    if "tools/" in route:
        return [{"slug": "bouguer"}]
    if "<scan_id>" in route:
        return [{"scan_id": Digitising.objects.get().pk}]
    if "exports/" in route:
        return [{"id": secrets.export}]
    if "job" in route:
        named = ("id", "job_id", "object_id")
        return [dict.fromkeys(named, job.pk) | {"name": "bouguer.csv"} for job in secrets.jobs]
    if route.startswith("admin/auth"):
        pk = Group.objects.earliest("pk").pk if "group" in route else owner.pk
        return [{"id": pk, "object_id": pk}]
    if "<document_id>" in route:
        return [{"idtr": e.campaign_id, "document_id": e.pk} for e in Document.objects.all()]
    if "<model_id>" in route:
        links = RecordModel.objects.order_by("id")
        return [{"slug": "ves", "record_id": e.record_id, "model_id": e.model_id} for e in links]
    if "<link_id>" in route:
        return [
            values | {"link_id": each.private_links.get().pk, "suffix": "csv"}
            for each in secrets.keys
            for values in _of_dataset(route, each)
        ]
    if route.endswith(("download.tif", "download.nc")):
        return [{"slug": "gravity"}, {"slug": "mag-grids"}]
    if "download." in route:
        return [
            {"slug": each.theme_slug, "suffix": suffix}
            for each in secrets.datasets
            for suffix in each.theme.formats
        ]
    return [values for each in secrets.datasets for values in _of_dataset(route, each)]


def _of_dataset(route, dataset):
    zoom = 9
    values = {
        "slug": dataset.theme_slug,
        "dataset_id": dataset.pk,
        "record_id": dataset.first_id,
        "idtr": dataset.campaign_id,
        "object_id": dataset.campaign_id if "campaign" in route else dataset.pk,
        "z": zoom,
        "x": int((LON + 180) / 360 * 2**zoom),
        "y": int((1 - math.asinh(math.tan(math.radians(LAT))) / math.pi) / 2 * 2**zoom),
    }
    values |= {"label": SHEET, "suffix": "svg", "app_label": "themes", "url": "nowhere/"}
    values |= {"content_type_id": 1, "service": "wms"}
    kept = RecordFile.objects.filter(dataset=dataset)
    if "sources/" in route:
        return [values | {"file_id": each.pk} for each in dataset.files.all()]
    if "<file_id>" in route:
        return [values | {"file_id": each.pk} for each in kept]
    if "linked/" in route:
        return [values | {"name": "scan"}]
    if "<name>" in route:
        scans = kept.filter(role="scan")
        return [values | {"name": "scan", "query": {"file": each.pk}} for each in scans]
    return [values]
