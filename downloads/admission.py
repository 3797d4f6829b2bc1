"""Whether an export is queued, answered with an earlier one, or told to wait."""

from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Func, IntegerField, Sum
from django.utils import timezone
from django.utils.translation import gettext as _

from downloads import tasks
from downloads.documents import bundled
from downloads.download import DownloadError, Options
from downloads.exports import Order, expires_at, exports, sweep
from downloads.registry import FORMATS
from jobs.models import UNFINISHED, Job, State
from jobs.runner import enqueue
from themes import locks
from themes.interpretation.query import links_of
from themes.models import RecordFile, StoredFile
from themes.query.selection import Selection
from themes.theme import MODELS, READINGS

HOUR = timedelta(hours=1)
WHILE_BUSY = timedelta(seconds=30)
BYTES_PER_MB = 1_000_000
# A table's size over that of the stored JSON. A log's has a whole row for each value.
READINGS_GROWTH, LOG_GROWTH = 2, 10
MODEL_ROW_BYTES = 150


class BusyError(Exception):
    """The same request will be taken later."""

    def __init__(self, message: str, until: datetime) -> None:
        super().__init__(message)
        self.wait_s = max(1, int((until - timezone.now()).total_seconds()) + 1)


def submit(order: Order, client: str, user: Any) -> Job:
    estimate = sum(estimate_bytes(each, order.suffix) for each in order.selections)
    estimate += sum(tables_bytes(each, order.options) for each in order.selections)
    title = _("Export as {format}").format(format=order.suffix)
    return admit(tasks.export, title, order, estimate, client, user)


def admit(task: Any, title: str, order: Any, estimate: int, client: str, user: Any) -> Job:
    """`order` has `key` and `to_json`. `client` tells visitors apart. Staff are not limited."""
    with transaction.atomic():
        locks.hold("exports")
        sweep()
        # One that is under way is not shared, because whoever holds a job can cancel it.
        own = exports().filter(arguments__client=client)
        earlier = (
            exports().filter(state=State.DONE, result__key=order.key).first()
            or own.filter(state__in=UNFINISHED, arguments__key=order.key).first()
        )
        if earlier:
            return earlier
        if not user.is_staff:
            _check_pace(list(own.filter(owner=None).defer("arguments")))
            _check_disk(estimate)
        arguments = {"key": order.key, "client": client, "estimate_bytes": estimate}
        owner = user if user.is_staff else None
        return enqueue(task, title, arguments | {"order": order.to_json()}, owner)


def estimate_bytes(selection: Selection, suffix: str, of_files: Any = Sum) -> int:
    """`of_files` is the aggregate of their sizes, in a format that holds the records' files."""
    format_ = FORMATS[suffix]
    documents = bundled([selection]) if format_.is_zip else []
    sizes = [each.file.size_bytes for each in documents]
    if format_.cell_bytes:
        return selection.count * len(selection.theme.fields) * format_.cell_bytes + sum(sizes)
    kept = RecordFile.objects.filter(
        dataset__in=list(selection.counts), record_id__in=selection.rows().values("id")
    )
    files = StoredFile.objects.filter(pk__in=kept.values("file"))
    return int(files.aggregate(total=of_files("size_bytes"))["total"] or 0) + (
        sum(sizes) if of_files is Sum else 0
    )


def tables_bytes(selection: Selection, options: Options) -> int:
    """What the readings and the models take, if they are asked for."""
    asked, total = options.tables_of(selection.theme), 0
    if READINGS in asked:
        size = Func("measurements", function="octet_length", output_field=IntegerField())
        stored = selection.rows().aggregate(total=Sum(size, default=0))["total"]
        native = selection.theme.native
        total += stored * (LOG_GROWTH if native and native.logs else READINGS_GROWTH)
    if MODELS in asked:
        values = links_of(selection).aggregate(total=Sum("model__values__len", default=0))
        total += values["total"] * MODEL_ROW_BYTES
    return int(total)


def _check_pace(own: list[Job]) -> None:
    now = timezone.now()
    recent = sorted(each.created_at for each in own if each.created_at > now - HOUR)
    if len(recent) >= (most := settings.SIGEOF_EXPORTS_PER_HOUR):
        message = _("A visitor may start {count} exports in an hour. Try again later.")
        raise BusyError(message.format(count=most), recent[-most] + HOUR)
    if sum(not each.is_finished for each in own) >= (most := settings.SIGEOF_EXPORTS_AT_ONCE):
        message = _("You have {count} exports under way. Wait for one, or cancel it.")
        raise BusyError(message.format(count=most), now + WHILE_BUSY)


def _check_disk(needed_bytes: int) -> None:
    free_bytes = settings.SIGEOF_EXPORT_DISK_MB * BYTES_PER_MB - needed_bytes
    if free_bytes < 0:
        raise DownloadError(
            _(
                "This export would take about {size} MB, and visitors' exports may take "
                "{limit} MB in all. Split the selection, or choose a more compact format."
            ).format(size=needed_bytes // BYTES_PER_MB, limit=settings.SIGEOF_EXPORT_DISK_MB)
        )
    visitors = exports().filter(owner=None)
    under_way = visitors.filter(state__in=UNFINISHED)
    kept = visitors.filter(state=State.DONE).exclude(result={}).defer("arguments")
    held = [(expires_at(each), each.result["size_bytes"]) for each in kept]
    sizes = under_way.values_list("arguments__estimate_bytes", flat=True)
    held += [(timezone.now() + WHILE_BUSY, size_bytes) for size_bytes in sizes]
    for until, size_bytes in sorted(held, reverse=True):
        free_bytes -= size_bytes
        if free_bytes < 0:
            raise BusyError(_("The space for exports is full. Try again later."), until)
