"""Queued work: its progress, and cancelling it."""

import uuid
from typing import Any

from django.http import Http404
from django.urls import reverse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.shared.parameters import Parameters
from downloads import exports
from ingest.roles import visible_to
from jobs.models import Job, State
from jobs.runner import cancel

EXPIRED = "expired"


class JobSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField()
    url = serializers.CharField(help_text="GET polls it, and DELETE cancels it.")
    state = serializers.ChoiceField([*State.values, EXPIRED])
    progress = serializers.FloatField(min_value=0, max_value=1)
    message = serializers.CharField(allow_blank=True)
    download_url = serializers.CharField(allow_null=True)
    expires_at = serializers.DateTimeField(allow_null=True)
    created_at = serializers.DateTimeField()
    result = serializers.DictField()


def job_response(request: Request, job: Job, status: int = 200) -> Response:
    def link(route: str) -> str:
        return request.build_absolute_uri(reverse(route, args=[job.pk]))

    step, is_export = job.step, job.task in exports.TASKS
    content: dict[str, Any] = {
        "id": job.pk,
        "url": link("api:export" if is_export else "api:job"),
        "state": job.state,
        "progress": step.fraction,
        "message": job.message if job.is_finished else step.stage,
        "download_url": None,
        "expires_at": None,
        "created_at": job.created_at,
        "result": {} if is_export else job.result,
    }
    if is_export and exports.is_available(job):
        content["download_url"] = link("api:export-file")
        content["expires_at"] = exports.expires_at(job)
        shown = ("name", "size_bytes", "count", "warnings", "citations")
        content["result"] = {name: job.result[name] for name in shown if name in job.result}
    elif is_export and job.state == State.DONE:
        content |= {"state": EXPIRED, "message": gone_message()}
    headers = {"Cache-Control": "no-store"} | (
        {"Location": content["url"]} if status == 202 else {}
    )
    return Response(JobSerializer(content).data, status, headers=headers)


def gone_message() -> str:
    return _("This export has expired, or its data have changed. Ask for it again.")


class JobView(APIView):
    """An export is open to whoever holds its id. Any other job is its owner's alone."""

    permission_classes = ()

    @extend_schema(responses=JobSerializer)
    def get(self, request: Request, id: uuid.UUID) -> Response:
        """The state and the progress of a job."""
        return job_response(request, self._job(request, id))

    @extend_schema(responses={200: JobSerializer})
    def delete(self, request: Request, id: uuid.UUID) -> Response:
        """Cancel a job. One that is running stops shortly; one that has ended stays as it is."""
        job = self._job(request, id)
        if not job.is_finished:
            cancel(job)
        return job_response(request, job)

    def _job(self, request: Request, job_id: uuid.UUID) -> Job:
        Parameters.of(request).refuse_filter()
        job, user = Job.objects.filter(pk=job_id).first(), request.user
        if job and (job.task in exports.TASKS or visible_to(user).jobs.contains(job)):
            return job
        raise Http404(_("There is no such job."))
