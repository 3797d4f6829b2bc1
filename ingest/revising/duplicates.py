"""Pointing out data that the archive has already: the same bytes, or the same places and values."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import shapely
from django.contrib.gis.geos import Polygon
from django.db.models import BooleanField, Q, QuerySet
from django.db.models.expressions import RawSQL
from django.utils.translation import gettext as _

from formats.measurements import Measurements
from ingest.checking.checked import Checked
from ingest.revising.keys import spooled
from ingest.revising.revision import Revision
from ingest.roles import visible_to
from themes.models import Dataset, DatasetFile, Status
from themes.query.selection import Selection, fetch, sql_of

SAMPLE_RECORDS = 200
MOST = 0.5
NEAR_DEG = 2e-5  # about 2 m
NEIGHBOURS = 20  # of one record, so that a much revisited base station costs no more
SAME_VALUE = {"rtol": 1e-5, "atol": 5e-3}  # as after another program's rounding


def point_out_duplicates(
    checked: Checked, sizes: Mapping[str, int], revision: Revision | None, user: Any
) -> None:
    """`sizes` has the bytes of the delivered files, by checksum."""
    report = checked.report
    others = Dataset.objects.filter(theme_slug=checked.theme.slug).exclude(status=Status.WITHDRAWN)
    if user:  # naming another's draft would give it away
        others &= visible_to(user).datasets | Dataset.objects.public()
    rows = np.arange(report.count)
    if revision:
        others = others.exclude(series=revision.base.series)
        rows = np.flatnonzero(revision.old_ids == 0) if revision.is_amendment else rows
    if len(rows) > SAMPLE_RECORDS:
        rows = np.sort(np.random.default_rng(0).choice(rows, SAMPLE_RECORDS, replace=False))
    if revision and revision.is_amendment:
        _warn_of_taken_places(checked, revision, rows)
    else:
        text = _("Dataset {dataset}, of campaign {campaign}, was made from the same files.")
        for each in _of_same_bytes(others, sizes):
            _note(checked, each, "bytes", 1, text)
    text = _(
        "About {percent}% of these records are in dataset {dataset}, of campaign {campaign}, at "
        "the same place and with the same values."
    )
    for each, share in [] if report.duplicates else _of_same_records(checked, others, rows):
        _note(checked, each, "records", share, text)


def _note(checked: Checked, dataset: Dataset, kind: str, share: float, text: str) -> None:
    found = {"dataset": dataset.pk, "campaign": dataset.campaign_id}
    checked.report.duplicates.append(found | {"kind": kind, "share": round(share, 2)})
    if dataset != checked.offered_base:
        checked.report.warn(text.format(percent=round(100 * share), **found))


def _of_same_bytes(others: QuerySet[Dataset], sizes: Mapping[str, int]) -> list[Dataset]:
    """Most of the bytes, since many deliveries share a README or a .prj."""
    held = DatasetFile.objects.filter(file_id__in=list(sizes), dataset__in=others)
    same_bytes: Counter[int] = Counter()
    for dataset_id, sha256 in set(held.values_list("dataset_id", "file_id")):
        same_bytes[dataset_id] += sizes[sha256]
    found = [pk for pk, size in same_bytes.items() if size > MOST * sum(sizes.values())]
    return _latest(others.filter(pk__in=found))


def _latest(datasets: Any) -> list[Dataset]:
    return list({each.series: each for each in datasets.order_by("version").lean()}.values())


def _of_same_records(
    checked: Checked, others: QuerySet[Dataset], rows: Any
) -> list[tuple[Dataset, float]]:
    west, south, east, north = np.add(checked.footprint.box, np.repeat([-NEAR_DEG, NEAR_DEG], 2))
    near = _latest(others.filter(extent__bboverlaps=Polygon.from_bbox((west, south, east, north))))
    if not (near and len(rows)):
        return []
    theme, found = checked.theme, set()
    main = [each for each in theme.measured_fields if not each.auxiliary]
    sample = None if theme.native else spooled(checked).take(rows)
    for index, record_id, dataset_id, *values in _neighbours(
        checked, near, rows, [e.column for e in main]
    ):
        if sample is None:
            is_same = _has_same_readings(checked, rows[index], record_id)
        else:
            pairs = np.array([[sample[each.name][index].as_py() for each in main], values], float)
            both = pairs[:, ~np.isnan(pairs).any(axis=0)]
            is_same = bool(both.size) and np.allclose(both[0], both[1], **SAME_VALUE)  # type: ignore[arg-type]
        if is_same:
            found.add((index, dataset_id))
    if len({index for index, _dataset in found}) <= MOST * len(rows):
        return []
    counts = Counter(dataset_id for _index, dataset_id in found)
    return [(each, counts[each.pk] / len(rows)) for each in near if counts[each.pk]]


def _has_same_readings(checked: Checked, index: int, record_id: int) -> bool:
    rows = checked.theme.model.objects.filter(pk=record_id)
    stored = Measurements.from_json(rows.values_list("measurements", flat=True).get())
    item = checked.items[index].item
    one, other = (_principal_numbers(each) for each in (item.measurements, stored))
    if not (one and other):  # a scan, say
        return rows.filter(Q((checked.theme.name_field.column, item.name))).exists()  # type: ignore[union-attr]
    shared = one.keys() & other.keys()
    return bool(shared) and all(
        one[name].shape == other[name].shape
        and np.allclose(one[name], other[name], rtol=1e-3, atol=0, equal_nan=True)
        for name in shared
    )


def _principal_numbers(measurements: Measurements) -> dict[str, Any]:
    principal = next(iter(measurements.tables.values()), [])
    return {each.name: each.values for each in principal if isinstance(each.values, np.ndarray)}


def _warn_of_taken_places(checked: Checked, revision: Revision, rows: Any) -> None:
    found = _neighbours(checked, [revision.base], rows, []) if len(rows) else ()
    gone = set(revision.removed_ids.tolist())
    if any(record_id not in gone for _index, record_id, _dataset in found):
        checked.report.warn(
            _(
                "Some added records lie where the dataset already has one. To correct a record "
                "instead, give its ID or name."
            )
        )


def _neighbours(
    checked: Checked, datasets: Sequence[Dataset], rows: Any, columns: Sequence[str]
) -> Iterator[tuple[Any, ...]]:
    """For each of `rows`, by its index among them: the id, dataset and columns of what is there."""
    if checked.theme.native:
        points = [
            (e.placement.lon[0], e.placement.lat[0]) for e in map(checked.items.__getitem__, rows)
        ]
    else:
        sample = spooled(checked).take(rows)
        points = list(zip(sample["lon"].to_pylist(), sample["lat"].to_pylist(), strict=True))
    places = shapely.to_wkt(shapely.MultiPoint(points), rounding_precision=-1)
    is_near = RawSQL(f"ST_DWithin(geom, place.point, {NEAR_DEG})", (), BooleanField())
    near = Selection(checked.theme, tuple(datasets)).rows().filter(is_near)
    yield from fetch(
        f"SELECT place.path[1] - 1, near.* "
        f"FROM ST_Dump('SRID=4326;{places}') AS place(path, point), "
        f"LATERAL ({sql_of(near.values('id', 'dataset_id', *columns)[:NEIGHBOURS])}) near"
    )
