"""Gives an archive of release 0.1.0 its history, its terms and its records' origins.

That release kept no time of publication. The admin's log or the dataset's own timestamps stand in,
and where they leave a doubt the later time is taken: `as_of` must not show data too early.
"""

from datetime import datetime, time
from itertools import groupby
from typing import Any

import numpy as np
import pyarrow as pa
from django.db import migrations
from django.utils import timezone

from themes.versions.lineage import save_origins
from themes.versions.matching import NONE, Keys, Pairing, as_ids, claims_hold

# The model of each theme, the column of its records' names, and its measured columns.
RECORDS = {
    "mag-grids": ("GridNode", "malla", "mag sus gra pol pot tho ura tot"),
    "flight-points": ("FlightPoint", "NULL", "mag pot tho ura tot"),
    "gravity": ("GravityStation", "NULL", "coorz grabs a1"),
    "petrophysics": ("RockSample", "m", "dr da ab po drh v k"),
    "ves": ("VesSounding", "nombre", ""),
    "tem": ("TemSounding", "nombre", ""),
    "ert": ("ErtProfile", "nombre", ""),
    "mt": ("MtSounding", "nombre", ""),
    "mrs": ("MrsSounding", "nombre", ""),
    "seismic-lines": ("SeismicLine", "linea", ""),
    "seismic-segy": ("SeismicSection", "linea", ""),
    "well-logs": ("WellLog", "nombre", ""),
    "hydrocarbon-wells": ("HydrocarbonWell", "nombre", ""),
}
PUBLISHED = ("Published dataset", "Se ha publicado el conjunto")


def fill(apps: Any, editor: Any) -> None:
    log = apps.get_model("admin", "LogEntry").objects.select_related("user", "content_type")
    entries = list(log.filter(content_type__app_label="themes").order_by("action_time", "id"))
    datasets = list(apps.get_model("themes", "Dataset").objects.order_by("series", "version"))
    _copy_log(apps, entries, datasets)
    logged: dict[int, list[Any]] = {}
    for each in entries:
        if each.content_type.model == "dataset":
            logged.setdefault(int(each.object_id), []).append(each)
    for _series, group in groupby(datasets, lambda each: each.series):
        versions = list(group)
        _give_terms(apps, versions, logged)
        _trace(apps, editor, versions)
    editor.connection.check_constraints()  # a restore goes on to alter tables in this transaction


def _copy_log(apps: Any, entries: list[Any], datasets: list[Any]) -> None:
    event, campaigns = apps.get_model("themes", "Event"), {e.pk: e.campaign_id for e in datasets}
    events = []
    for each in entries:
        number, of_dataset = int(each.object_id), each.content_type.model == "dataset"
        is_sentence = each.change_message and not each.change_message.startswith("[")
        actions = ("new-campaign", "campaign", "delete" if of_dataset else "delete-campaign")
        events.append(
            event(
                at=each.action_time,
                actor=each.user.username,
                via="desk",
                action="logged" if is_sentence else actions[each.action_flag - 1],
                campaign_id=campaigns.get(number) if of_dataset else number,
                dataset_id=number if of_dataset else None,
                details={"text": each.change_message} if is_sentence else {"count": "?"},
            )
        )
    events += [
        event(
            at=each.created_at,
            via="command",
            action="ingest",
            campaign_id=each.campaign_id,
            dataset_id=each.pk,
            details={"version": each.version, "count": each.row_count},
        )
        for each in datasets
        if each.created_by_id is None
    ]
    event.objects.bulk_create(sorted(events, key=lambda each: each.at))


def _give_terms(apps: Any, versions: list[Any], logged: dict[int, list[Any]]) -> None:
    """The highest public version was the current one. A withdrawn one only keeps its IDs."""
    term, replaced_at = apps.get_model("themes", "Term"), None
    for each in reversed(versions):
        is_due = each.release_date is None or each.release_date <= timezone.localdate()
        if each.status == "draft" or not is_due:
            continue
        since = _public_since(each, logged.get(each.pk, []))
        if each.status == "withdrawn":
            term.objects.create(dataset=each, since=since, until=since)
            continue
        term.objects.create(
            dataset=each, since=since, until=replaced_at and max(since, replaced_at)
        )
        replaced_at = min(since, replaced_at or since)
        type(each).objects.filter(pk=each.pk).update(is_released=True)


def _public_since(dataset: Any, entries: list[Any]) -> Any:
    times = [dataset.created_at, *(each.action_time for each in entries)]
    was_logged = any(each.change_message.startswith(PUBLISHED) for each in entries)
    if not (was_logged or dataset.options.get("publish")):
        times.append(dataset.updated_at)
    if dataset.release_date:
        times.append(timezone.make_aware(datetime.combine(dataset.release_date, time.min)))
    return max(times)


def _trace(apps: Any, editor: Any, versions: list[Any]) -> None:
    origins = {each.pk: np.arange(each.row_count) + each.first_id for each in versions[:1]}
    for index, new in enumerate(versions[1:]):
        old = next((each for each in versions if each.pk == new.replaces_id), versions[index])
        keys, old_keys, claimed = _keys(apps, editor, new), _keys(apps, editor, old), None
        if any(each["columns"].get("SOURCE_ID") == "ID" for each in new.report.get("files", ())):
            places = as_ids(keys.source_id) - old.first_id
            places[(places < 0) | (places >= old.row_count)] = NONE
            if claims_hold(keys, old_keys, places, needs_proof=True):
                keys, claimed = keys.without_source_ids(np.ones(len(keys), bool)), places
        partner = Pairing(keys, old_keys).by_all(claimed)
        found = np.where(partner == NONE, 0, origins[old.pk][partner])
        save_origins(new, found)
        origins[new.pk] = np.where(found, found, np.arange(new.row_count) + new.first_id)


def _keys(apps: Any, editor: Any, dataset: Any) -> Keys:
    model, name, measured = RECORDS[dataset.theme_slug]
    value = " + ".join(["0::float8", *(f"coalesce({each}, 0)" for each in measured.split())])
    columns = (f"{name}::text", "source_id", "ST_X(centre)", "ST_Y(centre)", value)
    with editor.connection.cursor() as cursor:
        cursor.execute(
            f"SELECT {', '.join(f'array_agg({each} ORDER BY id)' for each in columns)} "
            f"FROM {apps.get_model('themes', model)._meta.db_table}, ST_Centroid(geom) centre "
            "WHERE id BETWEEN %s AND %s",
            [dataset.first_id, dataset.first_id + dataset.row_count - 1],
        )
        names, source_ids, *numbers = cursor.fetchone()
    texts = (pa.array(names, pa.string()), pa.array(source_ids, pa.string()))
    return Keys(*texts, *map(np.array, numbers))


class Migration(migrations.Migration):
    dependencies = [
        ("admin", "0003_logentry_add_action_flag_choices"),
        ("contenttypes", "0002_remove_content_type_name"),
        ("themes", "0002_history_and_versions"),
    ]
    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
