"""What is shown with a record, on its page, in its JSON and on the curator's desk."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from formats.measurements import plain
from themes.interpretation import Earth
from themes.interpretation.presenting import drawn_by_default, warnings_of
from themes.interpretation.query import models_on
from themes.models import RecordModel
from themes.native import Plot
from themes.records.messages import shown
from themes.records.stored import StoredRecord
from themes.theme import Theme
from themes.wording.option_names import without_advice

logger = logging.getLogger(__name__)


def plots_of(theme: Theme, record: Any, earths: Mapping[Earth, str]) -> list[Plot]:
    """Those of its readings, and of these models, each with what is to end its titles."""
    modelled, plots = theme.interpretation, []
    if theme.native and not (earths and modelled and modelled.plots_show_readings):
        plots = theme.native.plots(record)
    for earth, ending in earths.items():
        own = modelled.plots(record, earth) if modelled else []
        plots += [replace(each, title=f"{each.title}{ending}") for each in own]
    return plots


def plots_and_warnings(
    record: StoredRecord, drawn: Sequence[RecordModel] | None = None
) -> tuple[list[dict[str, Any]], list[str]]:
    """With these of its models, or else the preferred ones. Data that cannot be plotted can
    still be read and downloaded."""
    drawn = drawn_by_default(models_on(record)) if drawn is None else drawn
    dataset = record.dataset
    header = record.measurements.header
    stored = header.get("warning_codes") or header.get("warnings", ())
    warnings = [*dataset.warnings, *(without_advice(shown(each)) for each in stored)]
    warnings += dict.fromkeys(without_advice(text) for each in drawn for text in warnings_of(each))
    try:
        earths = {each.model.earth: f" · {each.model.kind_label}" for each in drawn}
        plots = plots_of(dataset.theme, record, earths)
    except Exception:
        logger.exception("Record %s of %s cannot be plotted.", record.row.pk, dataset.theme_slug)
        return [], [*warnings, _("The measurements of this record could not be plotted.")]
    return [plain(vars(each) | {"title": str(each.title)}) for each in plots], warnings
