"""Who did what to a dataset. It shows as the dataset's history on the curator's desk."""

from typing import Any

from django.contrib.admin.models import CHANGE, LogEntry

from themes.models import Dataset


def record(user: Any, dataset: Dataset, what: str) -> None:
    if user is not None:
        LogEntry.objects.log_actions(user.pk, [dataset], CHANGE, what)
