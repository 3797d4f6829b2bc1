"""Submitting a draft, for a depositor's scripts, and the queue, for a curator's."""

from collections.abc import Callable
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.shared.curators import IsPublisher, MayUpload
from api.shared.parameters import Parameters
from api.shared.problems import problem
from formats.errors import FormatError
from ingest.depositing import submissions
from ingest.models import Stage, Submission
from ingest.roles import may_submit, visible_to
from themes.history import Actor
from themes.models import Dataset

SUBMISSIONS_A_PAGE = 500


class SubmissionSerializer(serializers.Serializer[Submission]):
    id = serializers.IntegerField()
    dataset = serializers.IntegerField(source="dataset_id")
    campaign = serializers.IntegerField(source="dataset.campaign_id")
    theme = serializers.CharField(source="dataset.theme_slug")
    depositor = serializers.CharField(source="dataset.created_by", allow_null=True)
    stage = serializers.ChoiceField(Stage.values)
    message = serializers.CharField(help_text="The depositor's.")
    comment = serializers.CharField(help_text="The curator's.")
    submitted_at = serializers.DateTimeField()
    answered_at = serializers.DateTimeField(allow_null=True)


class SubmitSerializer(serializers.Serializer[Any]):
    message = serializers.CharField(
        default="", allow_blank=True, max_length=submissions.MOST_CHARACTERS
    )


class ReturnSerializer(serializers.Serializer[Any]):
    comment = serializers.CharField(max_length=submissions.MOST_CHARACTERS)


class SubmissionsView(APIView):
    permission_classes = (MayUpload,)

    @extend_schema(
        operation_id="list_submissions",
        parameters=[
            *(OpenApiParameter(name, int) for name in ("dataset", "after")),
            OpenApiParameter("stage", enum=Stage.values),
        ],
        responses=OpenApiTypes.OBJECT,
    )
    def get(self, request: Request) -> Response:
        """A depositor's own, or all for a curator. While `has_more`, ask `after` the last id."""
        given = Parameters.of(request, ("dataset", "after", "stage"))
        given.refuse_filter()
        found = submissions.submissions_of(visible_to(request.user).datasets)
        found = found.filter(id__gt=given.integer("after", 0, 0))
        if "dataset" in given.options:
            found = found.filter(dataset=given.integer("dataset", 0, 0))
        if "stage" in given.options:
            stages = serializers.ChoiceField(Stage.values)
            found = found.filter(stage=stages.run_validation(given.options["stage"]))
        page = [SubmissionSerializer(each).data for each in found[: SUBMISSIONS_A_PAGE + 1]]
        has_more = len(page) > SUBMISSIONS_A_PAGE
        return Response({"results": page[:SUBMISSIONS_A_PAGE], "has_more": has_more})


class SubmitView(APIView):
    permission_classes = (MayUpload,)

    @extend_schema(
        operation_id="submit_dataset", request=SubmitSerializer, responses=SubmissionSerializer
    )
    def post(self, request: Request, dataset_id: int) -> Any:
        """Hand your draft to the curators. It cannot change while it waits."""
        dataset, given = _own(request, dataset_id), _given(request, SubmitSerializer)
        url = submissions.page_url_of(dataset, request)
        return _answer(submissions.submit, request, dataset, page_url=url, **given)

    @extend_schema(operation_id="recall_dataset", responses={200: SubmissionSerializer})
    def delete(self, request: Request, dataset_id: int) -> Any:
        """Take your submitted draft back."""
        return _answer(submissions.recall, request, _own(request, dataset_id))


class ReturnView(APIView):
    permission_classes = (IsPublisher,)

    @extend_schema(
        operation_id="return_dataset", request=ReturnSerializer, responses=SubmissionSerializer
    )
    def post(self, request: Request, dataset_id: int) -> Any:
        """Return a submitted draft to its depositor. To accept one, publish it."""
        dataset, given = _visible(request, dataset_id), _given(request, ReturnSerializer)
        return _answer(submissions.send_back, request, dataset, **given)


def _visible(request: Request, dataset_id: int) -> Dataset:
    Parameters({}, list(request.query_params.dict().items())).refuse_filter()
    if dataset := visible_to(request.user).datasets.filter(pk=dataset_id).first():
        return dataset
    raise Http404(_("There is no such dataset."))


def _own(request: Request, dataset_id: int) -> Dataset:
    if not may_submit(request.user, dataset := _visible(request, dataset_id)):
        raise PermissionDenied(_("Only the depositor of a dataset submits it."))
    return dataset


def _given(request: Request, kind: type[serializers.Serializer[Any]]) -> dict[str, Any]:
    given = kind(data=request.data)
    given.is_valid(raise_exception=True)
    if unknown := {*request.data} - {*given.fields, "csrfmiddlewaretoken"}:
        raise ValidationError(dict.fromkeys(unknown, _("There is no such parameter.")))
    return dict(given.validated_data)


def _answer(
    act: Callable[..., Submission], request: Request, dataset: Dataset, **given: Any
) -> Any:
    try:
        return Response(SubmissionSerializer(act(dataset, Actor.of(request), **given)).data)
    except FormatError as refusal:
        return problem(409, str(refusal))
