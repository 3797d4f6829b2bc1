"""Putting data into the test database, through the real ingest."""

import tempfile
from dataclasses import replace
from pathlib import Path

from ingest.options import IngestOptions
from ingest.service import ingest
from sigeof.demo.loading import all_campaigns
from themes.models import Dataset
from themes.query.filters import select
from themes.records.stored import stored_records
from themes.registry import all_themes


def run_ingest(slug, content, **options):
    """The report. `content` is a file's text, a path, or a list of paths."""
    options = IngestOptions(**{"campaign": 1, "publish": True} | options)
    with tempfile.TemporaryDirectory() as folder:
        if isinstance(content, str):
            path = Path(folder) / "data.csv"
            path.write_text(content, encoding="utf-8")
            content = path
        paths = [content] if isinstance(content, Path) else content
        return ingest(all_themes()[slug], paths, options)


def load(slug, content, **options):
    """The dataset: published, in campaign 1, unless the options of IngestOptions say otherwise."""
    return Dataset.objects.get(pk=run_ingest(slug, content, **options).dataset)


def load_demo(slug, folder):
    """A few records of the theme's demo campaign."""
    demo = next(each for each in all_campaigns() if each.theme == slug)
    folder.mkdir(exist_ok=True)
    demo.write(folder, replace(demo.site, count=min(demo.site.count, 4)))
    return load(slug, folder, epsg=demo.site.epsg)


def records(slug, **filters):
    """The public records, as StoredRecords."""
    given = [(name, str(value)) for name, value in filters.items()]
    return list(stored_records(select(all_themes()[slug], given)))
