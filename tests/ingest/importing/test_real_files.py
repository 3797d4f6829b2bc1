"""The real public files, handed over as one folder. SIGEOF_TEST_WHOLE_IMPORT=1 takes them all."""

import os

import pytest

from tests.ingest.importing.archives import counts, imported, write
from tests.shared_data import real_file
from themes.models import Document

pytestmark = pytest.mark.django_db

TABLE = """IDTR,FOLDER,NAME,REGION,OPTIONS
1,airborne,Airborne surveys,world,
2,ats,Metronix recordings,world,
3,crs,Datum grids,,
4,edi,Transfer functions,world,
5,ert,Resistivity profiles,,"at=-3.7,40.4,-3.699,40.4 epsg=4326"
6,gravity,Gravity surveys,world,
7,instruments,Instrument files,world,
8,las,Well logs,world,
9,mrs,Magnetic resonance,world,
10,mt-synthetic,Synthetic time series,world,
11,petrophysics,Rock properties,world,
12,reference,Reference values,,
13,segp1,Marine navigation,world,
14,segy,Seismic sections,world,
15,sheets,Map sheets,,
16,standards,Schemas,,
17,tem,Lake Metzabok,world,
18,ves,Electrical soundings,world,"at=96.2,16.8 epsg=4326"
"""
FEW = ("tem/metzabok/*", "tem/SOURCES.md", "edi/pb2*", "gravity/AOI1*", "ert/gallery.dat")


def test_every_file_is_accounted_for_and_a_second_run_adds_nothing(tmp_path):
    root = real_file("tem").parent
    if not os.environ.get("SIGEOF_TEST_WHOLE_IMPORT"):
        paths = (path for pattern in FEW for path in root.glob(pattern))
        root = write(tmp_path / "data", {p.relative_to(root): p.read_bytes() for p in paths})
    table = write(tmp_path, {"campaigns.csv": TABLE}) / "campaigns.csv"

    account = imported(root, table)

    (tmp_path / "account.csv").write_text(account.table())
    assert len(account.files) == sum(each.is_file() for each in root.rglob("*"))
    unexplained = [
        e for e in account.files if e.outcome in ("", "refused", "skipped") and not e.note
    ]
    assert unexplained == [each for each in account.files if "portal failed" in each.note] == []
    assert counts()["tem", 17] == 25
    assert account.of["edi/pb23c.edi"].added == account.of["ert/gallery.dat"].added == 1
    assert account.of["gravity/AOI1_GF_Gravity_cropped_EPSG23030.geojson"].theme == "gravity"
    assert account.of["tem/SOURCES.md"].outcome == "attached"

    before = counts(), Document.objects.count()
    again = imported(root, table)
    assert (counts(), Document.objects.count()) == before
    assert not again.counts["loaded"] + again.counts["attached"]
