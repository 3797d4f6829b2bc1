"""Publishing, withdrawing and the history, for curators' scripts."""

from typing import Any

from django.http import Http404
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.permissions import BasePermission
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.shared.parameters import Parameters
from api.shared.problems import problem
from ingest.publishing.effect import Effect
from ingest.publishing.service import publish, withdraw
from ingest.roles import visible_to
from themes.history import Actor, StaleError, event_json, last_event_id
from themes.models import Event
from themes.models.dataset import release_due

EVENTS_A_PAGE = 500


class MayPublish(BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        return bool(request.user.is_staff and request.user.has_perm("themes.change_dataset"))


class ActSerializer(serializers.Serializer[Any]):
    dry_run = serializers.BooleanField(default=False, help_text="Give the effect, and no more.")
    seen = serializers.IntegerField(
        required=False,
        min_value=0,
        help_text="`seen` of a dry run. The act is refused with 409 if others have acted since.",
    )


class PublishSerializer(ActSerializer):
    release_date = serializers.DateField(
        required=False, allow_null=True, help_text="Null lifts an embargo. Left out, it is kept."
    )


class WithdrawSerializer(ActSerializer):
    reason = serializers.CharField(default="", allow_blank=True, help_text="Shown on its pages.")
    leaves_trace = serializers.BooleanField(default=True)
    all_versions = serializers.BooleanField(default=False)


class ActView(APIView):
    permission_classes = (MayPublish,)

    def act(self, request: Request, dataset_id: int, kind: type[ActSerializer], do: Any) -> Any:
        """A misspelt `dry_run` must not publish."""
        Parameters({}, list(request.query_params.dict().items())).refuse_filter()
        dataset = visible_to(request.user).datasets.filter(pk=dataset_id).first()
        if dataset is None:
            raise Http404(_("There is no such dataset."))
        given = kind(data=request.data.dict() if hasattr(request.data, "dict") else request.data)
        given.is_valid(raise_exception=True)
        if unknown := {*request.data} - {*given.fields, "csrfmiddlewaretoken"}:
            raise ValidationError(dict.fromkeys(unknown, _("There is no such parameter.")))
        seen = last_event_id()
        try:
            effect: Effect = do(dataset, Actor.of(request), **given.validated_data)
        except StaleError as stale:
            return problem(409, str(stale), events=[*map(event_json, stale.events)])
        return Response(effect.to_json() | {"seen": last_event_id() if effect.is_done else seen})


class PublishView(ActView):
    @extend_schema(
        operation_id="publish_dataset", request=PublishSerializer, responses=OpenApiTypes.OBJECT
    )
    def post(self, request: Request, dataset_id: int) -> Any:
        """Show a dataset to visitors, now or from its release date. Answers with the effect."""
        return self.act(request, dataset_id, PublishSerializer, publish)


class WithdrawView(ActView):
    @extend_schema(
        operation_id="withdraw_dataset", request=WithdrawSerializer, responses=OpenApiTypes.OBJECT
    )
    def post(self, request: Request, dataset_id: int) -> Any:
        """Hide a published dataset. Answers with the effect."""
        return self.act(request, dataset_id, WithdrawSerializer, withdraw)


class HistoryView(APIView):
    permission_classes = (MayPublish,)

    @extend_schema(
        operation_id="list_events",
        parameters=[OpenApiParameter(name, int) for name in ("campaign", "dataset", "after")],
        responses=OpenApiTypes.OBJECT,
    )
    def get(self, request: Request) -> Response:
        """Who changed what, oldest first. While `has_more`, ask again `after` the last id."""
        given = Parameters.of(request, ("campaign", "dataset", "after"))
        given.refuse_filter()
        release_due()
        about = {f"{n}_id": given.integer(n, 0, 0) for n in given.options.keys() - {"after"}}
        events = Event.objects.filter(id__gt=given.integer("after", 0, 0), **about)
        found = [*map(event_json, events[: EVENTS_A_PAGE + 1])]
        return Response({"results": found[:EVENTS_A_PAGE], "has_more": len(found) > EVENTS_A_PAGE})
