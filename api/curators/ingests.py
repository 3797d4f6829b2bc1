"""Ingest for scripts: files and options in, a job out."""

from django import forms
from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework.exceptions import ValidationError
from rest_framework.parsers import FormParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.jobs import JobSerializer, job_response
from api.shared.curators import MayUpload, multipart_schema, require_valid
from api.shared.parameters import Parameters
from ingest.forms import IngestForm
from ingest.roles import visible_to
from ingest.tasks import queue_ingest
from ingest.uploads import FilesField, keep_uploads
from processing.tasks import draft_of
from themes.history import Actor


class IngestRequest(IngestForm):
    file = FilesField(required=False)
    job = forms.UUIDField(required=False)  # a tool's run, whose result stands in for the files


class IngestsView(APIView):
    permission_classes = (MayUpload,)
    parser_classes = (MultiPartParser, FormParser)

    @extend_schema(
        operation_id="start_ingest",
        request=multipart_schema(IngestRequest.base_fields),
        responses={202: JobSerializer},
    )
    def post(self, request: Request) -> Response:
        """Queue an ingest, with the options of `sigeof ingest`. The job's result is the report."""
        Parameters({}, list(request.query_params.dict().items())).refuse_filter()
        form = IngestRequest(request.POST, request.FILES, user=request.user)
        require_valid(form)
        given, options = form.cleaned_data, form.options()
        if options.publish and not request.user.has_perm("themes.change_dataset"):
            raise PermissionDenied(_("This account may add datasets, but not publish them."))
        if given["file"] or not (form.needs_files() or given["job"]):
            slug, files = given["theme"], keep_uploads(given["file"])
        else:
            run = visible_to(request.user).jobs.filter(pk=given["job"]).first()
            if not (run and (draft := draft_of(run))):
                raise ValidationError(
                    {"file": _("Give files, or the job of a tool that makes a dataset.")}
                )
            slug, files, reading = draft
            options = options.overruled_by(reading)
        return job_response(
            request,
            queue_ingest(slug, files, options, request.user, actor=Actor.of(request).to_json()),
            202,
        )
