"""The end of a download's README: what an import needs, and the documented files cannot hold.

Each line is a JSON object, for a campaign or for a record.
"""

import json
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder

from formats.errors import FormatError
from formats.source import Source
from themes.campaigns.description import FIELDS, fields_of_row
from themes.columns.options import InputOptions
from themes.models import Campaign, Dataset, Georeference
from themes.records.stored import StoredRecord
from themes.registry import all_themes

HEADING = "sigeof import, version 1"
SUMS = "SHA256SUMS"
CAMPAIGN_TAG, GRID_TAG = "SIGEOF_IDTR", "SIGEOF_GRID"  # of a GeoTIFF, which has no README
MOST_VERTICES = 50  # a longer line came with a file of navigation
CAMPAIGN_FIELDS = (*FIELDS, "synthetic")
_OF_CAMPAIGN = {"campaign": int, "region": str, "fields": dict}
_OF_RECORD = {"theme": str, "campaign": int, "id": int, "files": dict, "values": dict, "crs": str}

Entry = dict[str, Any]


def mark(sha256: str) -> str:
    """Enough to notice that a file was edited."""
    return sha256[:12]


def of_campaign(campaign: Campaign) -> Entry:
    fields = {name: getattr(campaign, name) for name in CAMPAIGN_FIELDS if not campaign.lacks(name)}
    return {"campaign": campaign.idtr, "region": campaign.region, "fields": fields}


class Records:
    """Makes the entries of one download. That of source files also says how they were read."""

    def __init__(self, datasets: list[Dataset], is_original: bool) -> None:
        pks = [each.pk for each in datasets]
        self._crs = dict(Georeference.objects.filter(dataset__in=pks).values_list("pk", "crs"))
        stored = Dataset.objects.filter(pk__in=pks if is_original else ())
        self._readings = {pk: _reading(each) for pk, each in stored.values_list("pk", "options")}

    def entry(self, record: StoredRecord) -> Entry:
        """Its `files` are left to whoever names them."""
        row, dataset = record.row, record.dataset
        # What the portal fills in, such as a link to the record's own files, is not carried over.
        values = (
            (each.name, record.values[each.name])
            for each in dataset.theme.stored_fields
            if each.campaign_attribute or getattr(row, each.column) is not None
        )
        entry = {"theme": dataset.theme_slug, "campaign": dataset.campaign_id, "id": row.pk}
        entry |= {"files": {}, "values": {name: each for name, each in values if each is not None}}
        entry["crs"] = self._crs[row.georeference_id]
        x, y = (
            [each] if isinstance(each, float) else each for each in (row.source_x, row.source_y)
        )
        entry |= {"x": x, "y": y} if len(x) <= MOST_VERTICES else {}
        return entry | ({"reading": self._readings[dataset.pk]} if self._readings else {})


def _reading(options: dict[str, Any]) -> dict[str, Any]:
    kept = {name: options.get(name) for name in ("columns", "units", "nulls")}
    kept["read"] = {name: value for name, value in options.get("read", {}).items() if value}
    return {name: value for name, value in kept.items() if value}


def lines(entries: list[Entry]) -> list[str]:
    encode = DjangoJSONEncoder(ensure_ascii=False).encode
    return ["", HEADING, "-" * len(HEADING), *map(encode, entries)] if entries else []


def read(readme: Source) -> list[Entry]:
    """Nothing, unless it is such a README. A line that was spoilt is passed over."""
    with readme.path.open(encoding="utf-8", errors="replace", newline="\n") as stream:
        rest = iter(stream)
        if not any(line.strip() == HEADING for line in rest):
            return []
        return [entry for line in rest if (entry := _entry_in(line))]


def _entry_in(line: str) -> Entry | None:
    try:
        entry: Entry = json.loads(line)
        kinds = _OF_RECORD if "files" in entry else _OF_CAMPAIGN
        is_whole = all(isinstance(entry[name], kind) for name, kind in kinds.items())
        if "files" in entry:
            InputOptions.from_json(entry.get("reading", {}))
            return entry if is_whole and all_themes()[entry["theme"]].native else None
        labelled = {"synthetic": True} if entry["fields"].get("synthetic") else {}
        entry["fields"] = fields_of_row(entry["fields"]) | labelled
    except (FormatError, AttributeError, LookupError, TypeError, ValueError):
        return None
    return entry if is_whole else None
