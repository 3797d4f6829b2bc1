"""Small archives, and what the portal holds after importing them."""

import json
import re
from collections import Counter

from formats.source import Source
from ingest.importing.account import read_plan
from ingest.importing.service import Order, run_import
from ingest.options import IngestOptions
from themes.models import Dataset
from themes.query.filters import select
from themes.records.stored import stored_records
from themes.registry import all_themes

SOUNDING = "AB/2,Rho\n2,{0}\n5,80\n10,60\n20,55\n50,70\n"


def stations(*numbers, idtr=None):
    """Station n lies n km east of station 0, and its anomaly is -n - 0.5."""
    rows = [f"{-4 + n / 85:.6f},40,{-n - 0.5}" + (f",{idtr(n)}" if idtr else "") for n in numbers]
    return "\n".join(["lon,lat,bouguer" + (",IDTR" if idtr else ""), *rows]) + "\n"


def write(root, files):
    for name, content in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return root


def imported(root, campaigns=None, plan=None, **options):
    """The account, with its lines by file as `of`."""
    order = Order(
        options=IngestOptions(**options),
        campaigns=campaigns and Source.of(campaigns),
        plan=plan and read_plan(Source.of(plan)),
    )
    account = run_import(root, order)
    account.of = {each.file: each for each in account.files}
    return account


def outcomes(account):
    return {each.file: each.outcome for each in account.files}


def counts():
    """Of the stored records, by theme and campaign."""
    found = Counter()
    for each in Dataset.objects.all():
        found[each.theme_slug, each.campaign_id] += each.row_count
    return found


def public_records(slug):
    """What a visitor's table shows of each, but for its ID."""
    theme = all_themes()[slug]
    names = [each.name for each in theme.table if each.name != "ID"]
    rows = (
        {name: _rounded(record.values[name]) for name in names}
        for record in stored_records(select(theme, []))
    )
    return sorted(rows, key=lambda row: json.dumps(row, default=str))


def _rounded(value):
    if isinstance(value, str):  # a link holds the ID
        return re.sub(r"(?<=dataset=)[0-9]+|(?<=ids=)[0-9]+", "ID", value)
    return float(f"{value:.8g}") if isinstance(value, float) else value
