"""Which of a selection's records a grid is made from."""

from collections.abc import Sequence
from typing import NamedTuple

import pyarrow as pa
from django.db.models import Count, F, Q
from django.db.models.lookups import Exact
from django.utils.translation import gettext as _

from downloads.download import DownloadError
from downloads.rows import schema_of
from processing.shared.gravity import campaign_levels
from processing.shared.magnetics import flight_levels
from themes.fields import Field
from themes.query.copying import read_query
from themes.query.selection import Selection, centre

MOST_POINTS = 300_000
MOST_THINNING = 10  # readings are far closer along a line than the lines are to each other
MOST_NAMED = 20


class Chosen(NamedTuple):
    field: Field
    table: pa.Table  # with the field, `lon` and `lat`
    step: int  # one record in so many was read
    warnings: list[str]


def choose_points(selection: Selection, field: Field | None) -> Chosen:
    """Those that have the value and may share a surface. Raises DownloadError."""
    theme = selection.theme
    _check_size(selection)
    field, counts = _first_with_values(selection, [field] if field else theme.grid_values)
    filled = selection.among([each for each in selection.counts if counts.get(each.pk)])
    filled = filled.where(Q((f"{field.column}__isnull", False)))
    if (step := (sum(counts.values()) - 1) // MOST_POINTS + 1) > 1:
        filled = filled.where(Q(Exact(F("id") % step, 0)))
    warnings = []
    if lacking := selection.count - sum(counts.values()):
        text = _("Rows with no {column} were left out: {count}.")
        warnings.append(text.format(count=lacking, column=field.name))
    if theme.line_name:
        _refuse_several_surveys(filled)
        table = _read(filled, field, flight_levels.FIELDS)
        warnings += flight_levels.unlike_lines(table, field)
    else:
        table = _read(filled, field, campaign_levels.FIELDS)
        table, notes = campaign_levels.alike_stations(table, field)
        warnings += notes
    return Chosen(field, table, step, warnings)


def _check_size(selection: Selection) -> None:
    most = MOST_POINTS * (MOST_THINNING if selection.theme.line_name else 1)
    if not selection.count:
        raise DownloadError(_("The selection holds no records. Select another area."))
    if selection.count > most:
        message = _(
            "The selection holds {count} records, and a grid takes {limit}. Select fewer with "
            "bbox or campaign, or export them for the tool `grid`."
        )
        raise DownloadError(message.format(count=selection.count, limit=most))


def _first_with_values(
    selection: Selection, wanted: Sequence[Field]
) -> tuple[Field, dict[int, int]]:
    """With the number of its values in each dataset."""
    every = selection.theme.grid_values
    by_dataset = selection.rows().values_list("dataset_id")
    rows = list(by_dataset.annotate(*(Count(each.column) for each in every)).order_by())
    counts = {each: {row[0]: row[n] for row in rows} for n, each in enumerate(every, 1)}
    held = [each for each in every if any(counts[each].values())]
    if field := next((each for each in wanted if each in held), None):
        return field, counts[field]
    message = _("No selected record has a value of {names}.")
    message = message.format(names=", ".join(each.name for each in wanted))
    if held:
        queries = "; ".join(f"value={each.name}" for each in held)
        message += " " + _("Choose one of these: {queries}.").format(queries=queries)
    raise DownloadError(message)


def _refuse_several_surveys(selection: Selection) -> None:
    campaigns = list(dict.fromkeys(each.campaign for each in selection.datasets))
    if len(campaigns) > 1:
        message = _(
            "The selection holds {count} surveys. Each has its own height, date and level, so "
            "they cannot share a grid. Choose one: {queries}."
        )
        queries = "; ".join(f"campaign={each.pk} ({each.name})" for each in campaigns[:MOST_NAMED])
        raise DownloadError(message.format(count=len(campaigns), queries=queries))


def _read(selection: Selection, field: Field, beside: Sequence[Field]) -> pa.Table:
    fields = list(dict.fromkeys([field, *beside]))
    extra = {"lon": centre(selection.theme, "X"), "lat": centre(selection.theme, "Y")}
    columns = [*schema_of(fields), *((name, pa.float64()) for name in extra)]
    schema = pa.schema([*columns, ("dataset", pa.int64())])
    return read_query(selection.sql(fields, **extra, dataset=F("dataset_id")), schema)
