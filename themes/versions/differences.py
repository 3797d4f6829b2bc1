"""How two stored versions of a dataset differ, record by record."""

import json
from collections import Counter
from dataclasses import asdict, dataclass, field
from typing import Any, Self

import numpy as np
from django.db import connection
from django.utils.translation import gettext as _

from themes.models import Dataset, RecordFile
from themes.versions.lineage import Ids, all_origins, sql_array
from themes.versions.matching import UNMOVED_DEG

POSITION, MEASUREMENTS, FILES = "position", "measurements", "files"
PAIRS_AT_ONCE = 200_000
EXAMPLES = 20


@dataclass
class Differences:
    added: int = 0
    changed: int = 0
    removed: int = 0
    fields: dict[str, int] = field(default_factory=dict)  # how many records changed in each
    farthest_move_m: float = 0
    # The first few: new ids of the added records, old ids of the changed and removed ones.
    examples: dict[str, list[int]] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.added or self.changed or self.removed)

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        return cls(**stored)

    def __str__(self) -> str:
        text = _("Records added: {added}, changed: {changed}, removed: {removed}.")
        parts = [text.format(added=self.added, changed=self.changed, removed=self.removed)]
        if self.fields:
            counted = (f"{aspect_label(name)} ({n})" for name, n in sorted(self.fields.items()))
            parts.append(_("What changes: {fields}.").format(fields=", ".join(counted)))
        if self.farthest_move_m >= 1:
            parts.append(
                _("The farthest move is {metres:.0f} m.").format(metres=self.farthest_move_m)
            )
        return " ".join(parts)


def aspect_label(name: str) -> str:
    labels = {POSITION: _("position"), MEASUREMENTS: _("measurements"), FILES: _("files")}
    return labels.get(name, name)


def differences(new: Dataset | None, old: Dataset | None) -> Differences:
    """What a visitor who had `old` finds in `new`. Worked out once, and kept with the dataset."""
    if new is None or old is None:
        return Differences(added=new.row_count if new else 0, removed=old.row_count if old else 0)
    if str(old.pk) not in new.differences:
        keep(new, old, compare(new, old))
    return Differences.from_json(new.differences[str(old.pk)])


def keep(new: Dataset, old: Dataset, found: Differences) -> None:
    new.differences[str(old.pk)] = found.to_json()
    Dataset.objects.filter(pk=new.pk).update(differences=new.differences)


def compare(new: Dataset, old: Dataset, suspects: Ids | None = None) -> Differences:
    """If only some records of `new` can have changed, `suspects` has their ids."""
    _both, in_new, in_old = np.intersect1d(
        all_origins(new), all_origins(old), assume_unique=True, return_indices=True
    )
    found = Differences(added=new.row_count - len(in_new), removed=old.row_count - len(in_old))
    for kind, dataset, shared in (("added", new, in_new), ("removed", old, in_old)):
        is_alone = np.ones(dataset.row_count, bool)
        is_alone[shared] = False
        found.examples[kind] = (np.flatnonzero(is_alone)[:EXAMPLES] + dataset.first_id).tolist()
    new_ids, old_ids = in_new + new.first_id, in_old + old.first_id
    if suspects is not None:
        chosen = np.isin(new_ids, suspects)
        new_ids, old_ids = new_ids[chosen], old_ids[chosen]
    counts: Counter[str] = Counter()
    changed: list[int] = []
    for start in range(0, len(new_ids), PAIRS_AT_ONCE):
        part = slice(start, start + PAIRS_AT_ONCE)
        for record_id, (aspects, moved_m) in changes(
            new, old, new_ids[part], old_ids[part]
        ).items():
            counts.update(aspects)
            found.changed += 1
            found.farthest_move_m = max(found.farthest_move_m, round(moved_m, 2))
            changed += [record_id] if len(changed) < EXAMPLES else []
    found.fields, found.examples["changed"] = dict(counts), sorted(changed)
    return found


def changes(
    new: Dataset, old: Dataset, new_ids: Ids, old_ids: Ids
) -> dict[int, tuple[list[str], float]]:
    """By old id, for the pairs that differ: in which fields or aspects, and the move in metres."""
    theme = new.theme
    moved = f"ST_Distance(n.geom, o.geom) > {UNMOVED_DEG}"
    moved = "NOT n.geom = o.geom" if theme.is_line else moved
    tests = {each.name: _differs(each.column) for each in theme.stored_fields} | {POSITION: moved}
    tests |= {MEASUREMENTS: _differs("measurements")} if theme.native else {}
    table = theme.model._meta.db_table
    with connection.cursor() as cursor:
        cursor.execute(
            f"""SELECT n.id, o.id, CASE WHEN {moved}
                    THEN ST_DistanceSphere(ST_Centroid(n.geom), ST_Centroid(o.geom)) ELSE 0 END,
                {", ".join(tests.values())}
            FROM unnest(%s::int8[], %s::int8[]) AS pair(new_id, old_id)
            JOIN {table} n ON n.id = new_id AND n.id BETWEEN {new_ids.min()} AND {new_ids.max()}
            JOIN {table} o ON o.id = old_id AND o.id BETWEEN {old_ids.min()} AND {old_ids.max()}
            WHERE {" OR ".join(tests.values())}""",
            [sql_array(new_ids), sql_array(old_ids)],
        )
        rows = cursor.fetchall()
    found: dict[int, tuple[list[str], float]] = {}
    for new_id, old_id, moved_m, *results in rows:
        aspects = [name for name, differs in zip(tests, results, strict=True) if differs]
        if MEASUREMENTS in aspects and _measured(new, new_id) == _measured(old, old_id):
            aspects.remove(MEASUREMENTS)
        if aspects:
            found[old_id] = aspects, moved_m
    if theme.native:
        shared, (new_files, old_files) = _shared_files(new, old), map(_files, (new, old))
        for new_id, old_id in zip(new_ids.tolist(), old_ids.tolist(), strict=True):
            if (new_files.get(new_id, set()) ^ old_files.get(old_id, set())) - shared:
                found.setdefault(old_id, ([], 0))[0].append(FILES)
    return found


def _differs(column: str) -> str:
    return f'n."{column}" IS DISTINCT FROM o."{column}"'


def _measured(dataset: Dataset, record_id: int) -> Any:
    """Without the warnings, which are worded anew each time."""
    rows = dataset.theme.model.objects.filter(pk=record_id)
    content = json.loads(rows.values_list("measurements", flat=True).get())
    for name in ("warnings", "warning_codes"):
        content["header"].pop(name, None)
    return content


def _files(dataset: Dataset) -> dict[int, set[str]]:
    found: dict[int, set[str]] = {}
    kept = RecordFile.objects.filter(dataset=dataset)
    for record_id, sha256 in kept.values_list("record_id", "file_id"):
        found.setdefault(record_id, set()).add(sha256)
    return found


def _shared_files(*datasets: Dataset) -> set[str]:
    """A table of many soundings changes with any one of them, and says nothing of the others."""
    return {
        sha256
        for dataset in datasets
        for sha256, count in Counter(e for own in _files(dataset).values() for e in own).items()
        if count > 1
    }
