"""What is shown with a record, on its page, in its JSON and on the curator's desk."""

import logging
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from django.utils.translation import gettext as _

from formats.measurements import plain
from themes.interpretation import Earth
from themes.models import Dataset
from themes.native import Plot
from themes.option_names import without_advice
from themes.stored import StoredRecord
from themes.stored_messages import shown
from themes.theme import Theme

logger = logging.getLogger(__name__)


def plots_of(theme: Theme, record: Any, earths: Sequence[Earth]) -> list[Plot]:
    """Those of its readings, and of these models."""
    modelled, plots = theme.interpretation, []
    if theme.native and not (earths and modelled and modelled.plots_show_readings):
        plots = theme.native.plots(record)
    return plots + [plot for each in earths if modelled for plot in modelled.plots(record, each)]


def plots_and_warnings(record: StoredRecord) -> tuple[list[dict[str, Any]], list[str]]:
    """Data that cannot be plotted can still be read and downloaded."""
    dataset = record.dataset
    header = record.measurements.header
    stored = header.get("warning_codes") or header.get("warnings", ())
    warnings = [*dataset.warnings, *(without_advice(shown(each)) for each in stored)]
    if Dataset.objects.public().filter(series=dataset.series, version__gt=dataset.version).exists():
        warnings.insert(0, _("A newer version has replaced the dataset of this record."))
    try:
        modelled = dataset.theme.interpretation
        earths = modelled.delivered(record, {}) if modelled else []
        plots = plots_of(dataset.theme, record, earths)
    except Exception:
        logger.exception("Record %s of %s cannot be plotted.", record.row.pk, dataset.theme_slug)
        return [], [*warnings, _("The measurements of this record could not be plotted.")]
    return [plain(asdict(each) | {"title": str(each.title)}) for each in plots], warnings
