"""What delivered and stored records are known by."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import shapely
from django.db.models import BooleanField, F, FloatField, Func, Q, TextField, Value
from django.db.models.functions import Cast, Coalesce
from numpy.typing import NDArray

from ingest.checking.checked import Checked, PlacedItem
from themes.columns.findings import FileReport
from themes.common_fields import SOURCE_ID, is_id_heading
from themes.models import Dataset
from themes.query.copying import read_expressions
from themes.query.selection import Selection, centre
from themes.versions.lineage import Ids, sql_array
from themes.versions.matching import Keys


def spooled(checked: Checked) -> pa.Table:
    """A table's good rows, mapped and not read."""
    if not checked.report.count:
        return pa.table({})
    return pa.ipc.open_stream(pa.memory_map(str(checked.spool))).read_all()


def delivered_keys(checked: Checked) -> Keys:
    theme, name = checked.theme, checked.theme.name_field
    if theme.native or not checked.report.count:
        items = [each.item for each in checked.items]
        lon, lat = np.reshape([*map(centre_of, checked.items)], (-1, 2)).T
        texts = (
            pa.array(
                [each.values.get(field.name) if field else None for each in items], pa.string()
            )
            for field in (name, SOURCE_ID)
        )
        return Keys(*texts, lon, lat, np.zeros(len(items)))  # type: ignore[call-arg]
    rows = spooled(checked)
    names = rows[name.name].combine_chunks() if name else pa.nulls(len(rows))
    value = sum(np.nan_to_num(rows[each.name].to_numpy()) for each in theme.measured_fields)
    source_ids = rows[SOURCE_ID.name].combine_chunks()
    lon, lat = rows["lon"].to_numpy(), rows["lat"].to_numpy()
    return Keys(names.cast(pa.string()), source_ids, lon, lat, np.asarray(value, float))


def centre_of(placed: PlacedItem) -> tuple[float, float]:
    points = np.column_stack([placed.placement.lon, placed.placement.lat])
    shape = shapely.LineString(points) if len(points) > 1 else shapely.Point(points[0])
    return shape.centroid.x, shape.centroid.y


def stored_keys(dataset: Dataset, condition: Q | None = None) -> tuple[Ids, Keys]:
    """In order of id."""
    theme = dataset.theme
    rows = Selection(theme, (dataset,)).rows().filter(condition or Q())
    values = (Coalesce(each.column, 0, output_field=FloatField()) for each in theme.measured_fields)
    table = read_expressions(
        rows,
        id=(F("id"), pa.int64()),
        name=(name_expression(dataset), pa.string()),
        source_id=(F(SOURCE_ID.column), pa.string()),
        lon=(centre(theme, "X"), pa.float64()),
        lat=(centre(theme, "Y"), pa.float64()),
        value=(sum(values, Value(0.0)), pa.float64()),
    ).sort_by("id")
    ids, name, source_id, *numbers = (each.combine_chunks() for each in table.columns)
    return ids.to_numpy(), Keys(name, source_id, *(each.to_numpy() for each in numbers))


def name_expression(dataset: Dataset) -> Any:
    field = dataset.theme.name_field
    return Cast(field.value([dataset]) if field else Value(None, TextField()), TextField())


def among_ids(ids: Ids) -> Q:
    """One array, which costs far less to send and plan than a list."""
    sql: Any = {"template": "%(expressions)s::int8[])", "arg_joiner": " = ANY("}
    return Q(Func(F("id"), Value(sql_array(ids)), output_field=BooleanField(), **sql))


def rows_headed_id(checked: Checked) -> NDArray[np.bool_]:
    """The records whose SOURCE_ID came from a column headed ID, as in the portal's downloads."""
    files = checked.report.files
    is_headed = [is_id_heading(each.columns.get(SOURCE_ID.name)) for each in files]
    if checked.theme.native:
        return np.array([not each.kept_id for each in checked.items], bool) & any(is_headed)
    return np.repeat(np.array(is_headed, bool), [each.count for each in files])


def batches_with_files(checked: Checked) -> Iterator[tuple[slice, pa.RecordBatch, FileReport]]:
    """Each batch of the spool, with its place among all the rows and the file that it is from."""
    files, start = checked.report.files, 0
    ends = np.cumsum([each.count for each in files])
    for batch in filter(len, spooled(checked).to_batches()):
        yield slice(start, start + len(batch)), batch, files[np.searchsorted(ends, start, "right")]
        start += len(batch)
