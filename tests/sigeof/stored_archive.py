"""The backups of earlier releases, and how scripts/make-stored-archive adds this one's."""

import json
import zipfile
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from unittest.mock import patch

from django.conf import settings

from ingest import reference
from sigeof.demo import hydrocarbon_wells, seismic, well_logs
from sigeof.demo.loading import all_campaigns, load
from sigeof.preservation.backup import back_up
from tests.geodesy.ntv2 import write_ntv2
from tests.sigeof.contents import downloads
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
    stem, draft = FOLDER / version("sigeof"), settings.SIGEOF_WORK_DIR / "backup"
    back_up(draft, lambda *_: None)
    _pack_tighter(draft, Path(f"{stem}.zip"))
    expected = {slug: downloads(slug) for slug in all_themes()}
    Path(f"{stem}.json").write_text(json.dumps(expected, indent=1, ensure_ascii=False) + "\n")
    size_bytes = sum(path.stat().st_size for path in FOLDER.glob(f"{stem.name}.*"))
    assert size_bytes < MOST_BYTES, f"{size_bytes} bytes are too many to keep in the repository."


def _pack_tighter(source, target):
    with zipfile.ZipFile(source) as loose, zipfile.ZipFile(target, "w", zipfile.ZIP_LZMA) as tight:
        for name in loose.namelist():
            tight.writestr(name, loose.read(name))
