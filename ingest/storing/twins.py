"""Knowing a delivery again, so that repeating a command adds nothing."""

import hashlib
import json
from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext as _

from ingest.checking.checked import Checked
from ingest.options import IngestOptions
from ingest.roles import visible_to
from themes.models import Dataset, Status


def fingerprint(checksums: Iterable[str], options: IngestOptions) -> str:
    """Half for the bytes and half for the options, so that either can be compared."""
    reading = options.reading()
    if options.amends is not None:
        reading |= {"amends": True, "remove": sorted(options.remove), "ids": options.ids}
    texts = (json.dumps(each, sort_keys=True).encode() for each in (sorted(checksums), reading))
    return "".join(hashlib.sha256(each).hexdigest()[:32] for each in texts)


def find_twin(
    checked: Checked, mark: str, options: IngestOptions, user: Any = None
) -> Dataset | None:
    """The dataset that the same bytes and options have already made."""
    if checked.report.campaign is None:  # a dry run needs none
        return None
    # Naming another's draft would give it away.
    known = visible_to(user).datasets | Dataset.objects.public() if user else Dataset.objects.all()
    same_bytes = known.filter(
        campaign_id=checked.idtr,
        theme_slug=checked.theme.slug,
        fingerprint__startswith=mark[:32],
    ).order_by("-id")
    for each in same_bytes:
        if each.fingerprint == mark and _answers(each, checked.amended, options):
            return each
    if not checked.report.base and (earlier := same_bytes.first()):
        text = _(
            "Dataset {dataset} came from the same files, read with other options. "
            "--replaces {dataset} makes this its new version, so that the data do not show twice."
        )
        checked.report.warn(text.format(dataset=earlier.pk))
        checked.offered_base = earlier
    return None


def _answers(twin: Dataset, amended: Dataset | None, options: IngestOptions) -> bool:
    if amended is None:
        return options.replaces in (None, twin.pk, twin.replaces_id)
    return twin == amended or (twin.replaces_id == amended.pk and twin.status != Status.WITHDRAWN)
