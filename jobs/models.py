import uuid

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from jobs.progress import Step, last_step


class State(models.TextChoices):
    QUEUED = "queued", _("queued")
    RUNNING = "running", _("running")
    DONE = "done", _("done")
    REFUSED = "refused", _("refused")  # the input is at fault
    FAILED = "failed", _("failed")  # the portal is at fault
    CANCELLED = "cancelled", _("cancelled")


UNFINISHED = (State.QUEUED, State.RUNNING)


class Job(models.Model):
    """One piece of queued work, with what it was asked and what came of it."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    task = models.CharField()  # the Celery task's name
    queue = models.CharField()
    title = models.CharField(_("job"))
    state = models.CharField(_("state"), choices=State, default=State.QUEUED)
    attempts = models.PositiveSmallIntegerField(default=0)
    arguments = models.JSONField(default=dict)
    result = models.JSONField(default=dict)
    message = models.TextField(_("message"), blank=True)
    owner = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.SET_NULL,
        null=True,
        related_name="+",
        verbose_name=_("started by"),
    )
    language = models.CharField()  # of its messages
    created_at = models.DateTimeField(_("queued at"), auto_now_add=True)
    started_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(_("finished at"), null=True)

    class Meta:
        ordering = ["-created_at"]
        verbose_name = _("job")
        verbose_name_plural = _("jobs")

    def __str__(self) -> str:
        return self.title

    @property
    def is_finished(self) -> bool:
        return self.state not in UNFINISHED

    @property
    def step(self) -> Step:
        return Step(1.0, "") if self.state == State.DONE else last_step(self.pk)
