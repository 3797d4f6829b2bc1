"""The backups of earlier releases, and how scripts/make-stored-archive adds this one's."""

import json
import zipfile
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from unittest.mock import patch
from urllib.parse import urlencode

import numpy as np
import rasterio
from affine import Affine
from django.apps import apps
from django.conf import settings
from django.core.files import File
from django.utils import timezone
from PIL import Image

from catalogue.models import Doi, Usage
from formats.source import Source
from ingest import reference
from ingest.depositing.private_links import make_link
from ingest.depositing.submissions import submit
from ingest.documents.service import attach
from ingest.models import Assignment
from ingest.publishing.service import withdraw
from ingest.tokens import add_key
from ingest.uploads import keep_uploads
from processing.tools.digitise.desk_work import start
from sigeof.demo import hydrocarbon_wells, seismic, well_logs
from sigeof.demo.loading import all_campaigns, load
from sigeof.preservation.backup import back_up
from tests import archive
from tests.geodesy.ntv2 import write_ntv2
from tests.pdfs import pdf_of
from tests.people import curator, depositor
from tests.queue import work_off
from tests.sigeof.contents import answer, downloads
from themes.history import Actor
from themes.models import Dataset
from themes.query import saved
from themes.registry import all_themes

FOLDER = Path(__file__).with_name("stored_archives")
MOST_BYTES = 300_000


@patch.multiple(seismic, TRACE_COUNT=21, SAMPLE_COUNT=40)
@patch.multiple(hydrocarbon_wells, STEP_M=10.0)
@patch.multiple(well_logs, STEP_M=2.0)
def make():
    reference_grid = write_ntv2(settings.SIGEOF_WORK_DIR / "grid.gsb")
    list(reference.add([str(reference_grid)]))
    for demo in all_campaigns():
        if demo.number == 0:
            count = 2 if all_themes()[demo.theme].native else 9
            load(replace(demo, site=replace(demo.site, count=count)))
    addresses = _live_on(settings.SIGEOF_WORK_DIR)
    empty = [each for each in apps.get_models() if not each._default_manager.exists()]
    print("Without rows:", *(each._meta.label for each in empty))
    stem, draft = FOLDER / version("sigeof"), settings.SIGEOF_WORK_DIR / "backup"
    back_up(draft, lambda *_: None)
    _pack_tighter(draft, Path(f"{stem}.zip"))
    expected = {slug: downloads(slug) for slug in all_themes()}
    expected["answers"] = {each: answer(each) for each in addresses}
    Path(f"{stem}.json").write_text(json.dumps(expected, indent=1, ensure_ascii=False) + "\n")
    size_bytes = sum(path.stat().st_size for path in FOLDER.glob(f"{stem.name}.*"))
    assert size_bytes < MOST_BYTES, f"{size_bytes} bytes are too many to keep in the repository."


def _live_on(folder):
    """Corrections, drafts, people and all else that an archive gathers. Gives addresses to keep."""
    actor, gravity = Actor.command(), Dataset.objects.get(theme_slug="gravity")
    idtr, table = gravity.campaign_id, "/api/v1/themes/gravity/download.csv"
    before = timezone.now().isoformat()
    archive.load("gravity", f"ID,A1\n{gravity.first_id},-12.5\n", campaign=idtr, amends=gravity.pk)
    draft, _embargoed, gone = (
        archive.load("gravity", f"lon,lat,A1\n-3.7,40.4,{value}\n", campaign=idtr, **options)
        for value, options in enumerate([{"publish": False}, {"release_date": "2199-01-01"}, {}])
    )
    withdraw(gone, actor, reason="A wrong base station")
    submit(draft, actor, message="For review")
    make_link(draft, actor, partner="A partner")
    Assignment.objects.create(depositor=depositor(), idtr=idtr)
    user = curator()
    for _key in range(2):
        add_key(user, actor)
    (folder / "report.pdf").write_bytes(pdf_of("Granite"))
    attach(idtr, Source.of(folder / "report.pdf"), actor, publish=True)
    Doi.objects.create(
        name="10.1234/demo", campaign_id=idtr, idtr=idtr, service="https://example.org"
    )
    Usage.objects.create(month="2026-12-01", kind="view", idtr=idtr, count=3)
    Image.new("RGB", (8, 8), "tan").save(folder / "scan.png")
    with (folder / "scan.png").open("rb") as scan:
        start(*keep_uploads([File(scan, "scan.png")]), None, user)
    work_off()
    place = {"crs": "EPSG:4326", "transform": Affine(0.1, 0, -4, 0, -0.1, 41)}
    for name, cells in (
        ("dem", np.full((1, 8, 8), 650, "f4")),
        ("geology", np.ones((3, 8, 8), "u1")),
    ):
        path = folder / f"{name}.tif"
        with rasterio.open(
            path, "w", "GTiff", 8, 8, len(cells), dtype=cells.dtype, **place
        ) as file:
            file.write(cells)
        list(reference.add([str(path)], credit="Synthetic" * (name == "geology")))
    key = saved.save([("campaign", str(idtr))])
    return [
        f"{table}?{urlencode({'as_of': before})}",
        f"{table}?ids={gravity.first_id}",
        f"{table}?saved={key}",
        "/api/v1/themes/ves/download.csv?tables=models",
    ]


def _pack_tighter(source, target):
    with zipfile.ZipFile(source) as loose, zipfile.ZipFile(target, "w", zipfile.ZIP_LZMA) as tight:
        for name in loose.namelist():
            tight.writestr(name, loose.read(name))
