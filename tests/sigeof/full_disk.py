"""A worker's part, for a process whose work folder is a tiny disk of its own."""

from contextlib import suppress

from django.conf import settings

from ingest.tasks import ingest_job
from jobs.delivery import sole_runner
from jobs.models import Job


def ingest_again(job_id, campaign):
    with suppress(OSError):
        (settings.SIGEOF_WORK_DIR / "ballast").write_bytes(bytes(100_000))
    job = Job.objects.latest("created_at")
    job.pk, job.state, job.attempts, job.finished_at = job_id, "running", 0, None
    job.arguments["options"]["campaign"] = campaign
    with sole_runner(job_id):  # so that the portal's own worker leaves it alone
        job.save()
        ingest_job.run(job_id)
