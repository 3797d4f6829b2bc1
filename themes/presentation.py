"""What is shown with a record, on its page, in its JSON and on the curator's desk."""

import logging
from dataclasses import asdict
from typing import Any

from django.utils.translation import gettext as _

from formats.measurements import plain
from themes.models import Dataset
from themes.stored import StoredRecord
from themes.stored_messages import shown

logger = logging.getLogger(__name__)


def plots_and_warnings(record: StoredRecord) -> tuple[list[dict[str, Any]], list[str]]:
    """Data that cannot be plotted can still be read and downloaded."""
    dataset, native = record.dataset, record.dataset.theme.native
    header = record.measurements.header
    stored = header.get("warning_codes") or header.get("warnings", ())
    warnings = [*dataset.warnings, *map(shown, stored)]
    if Dataset.objects.public().filter(series=dataset.series, version__gt=dataset.version).exists():
        warnings.insert(0, _("A newer version has replaced the dataset of this record."))
    try:
        plots = native.plots(record) if native else []
    except Exception:
        logger.exception("Record %s of %s cannot be plotted.", record.row.pk, dataset.theme_slug)
        return [], [*warnings, _("The measurements of this record could not be plotted.")]
    return [plain(asdict(each) | {"title": str(each.title)}) for each in plots], warnings
