from typing import Any

from downloads import exports
from downloads.download import DownloadError
from jobs.models import Job
from jobs.progress import Progress
from jobs.runner import RefusalError, job_task
from themes.query.filters import FilterError


@job_task(exports.TASK, queue="export")
def export(job: Job, progress: Progress) -> dict[str, Any]:
    try:
        return exports.produce(job, progress)
    except (DownloadError, FilterError) as error:
        raise RefusalError(str(error)) from error
