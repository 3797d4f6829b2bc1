"""Describing a campaign and keeping its documents, for curators' scripts."""

from typing import Any

from django.http import Http404
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.parsers import FormParser, MultiPartParser
from rest_framework.permissions import BasePermission
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.curators.publishing import ActSerializer
from api.shared.curators import IsPublisher, multipart_schema, require_valid
from api.shared.parameters import Parameters, json_body
from api.shared.problems import problem
from ingest.documents import service
from ingest.documents.uploading import DocumentsForm
from ingest.forms import SwitchField
from ingest.publishing.description import describe
from ingest.roles import visible_to
from themes.history import Actor, StaleError, event_json
from themes.models import Campaign


class MayDescribe(BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        return bool(request.user.is_staff and request.user.has_perm("themes.change_campaign"))


class DescribeSerializer(ActSerializer):
    set = serializers.DictField(help_text="The fields to change, as a campaign gives them.")
    publish = serializers.BooleanField(default=False, help_text="Needed for a public campaign.")


class DocumentActSerializer(serializers.Serializer[Any]):
    action = serializers.ChoiceField(service.ACTS)
    dry_run = serializers.BooleanField(default=False, help_text="Give the effect, and no more.")


class DocumentsRequest(DocumentsForm):
    publish = SwitchField(required=False)


def _campaign(request: Request, idtr: int) -> Campaign:
    Parameters({}, list(request.query_params.dict().items())).refuse_filter()
    if campaign := visible_to(request.user).campaigns.filter(pk=idtr).first():
        return campaign
    raise Http404(_("There is no such campaign."))


def _validated(request: Request, kind: type[serializers.Serializer[Any]]) -> dict[str, Any]:
    """A misspelt `dry_run` must not publish."""
    given = kind(data=(body := json_body(request)))
    if unknown := body.keys() - given.fields.keys():
        raise ValidationError(dict.fromkeys(unknown, _("There is no such parameter.")))
    given.is_valid(raise_exception=True)
    return dict(given.validated_data)


class DescribeView(APIView):
    permission_classes = (MayDescribe,)

    @extend_schema(
        operation_id="describe_campaign",
        request={"application/json": DescribeSerializer},
        responses=OpenApiTypes.OBJECT,
    )
    def post(self, request: Request, idtr: int) -> Any:
        """Change a campaign's fields. Answers with the effect."""
        campaign, given = _campaign(request, idtr), _validated(request, DescribeSerializer)
        try:
            effect = describe(campaign, given.pop("set"), Actor.of(request), **given)
        except StaleError as stale:
            return problem(409, str(stale), events=[*map(event_json, stale.events)])
        if effect["is_done"] or given["dry_run"]:
            return Response(effect)
        return problem(409, _("This campaign is public. Give publish to change it."), **effect)


class DocumentsView(APIView):
    permission_classes = (IsPublisher,)
    parser_classes = (MultiPartParser, FormParser)

    @extend_schema(operation_id="list_documents", responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, idtr: int) -> Response:
        """All of a campaign's documents, public or not."""
        return Response({"results": service.summaries(_campaign(request, idtr).documents.all())})

    @extend_schema(
        operation_id="add_documents",
        request=multipart_schema(DocumentsRequest.base_fields),
        responses={201: OpenApiTypes.OBJECT},
    )
    def post(self, request: Request, idtr: int) -> Response:
        """Add files, or the source files of a dataset. The same bytes again add nothing."""
        form = DocumentsRequest(_campaign(request, idtr), request.POST, request.FILES)
        require_valid(form)
        added = form.save(request.user, Actor.of(request), form.cleaned_data["publish"])
        return Response({"results": service.summaries(each.document for each in added)}, 201)


class DocumentActView(APIView):
    permission_classes = (IsPublisher,)

    @extend_schema(
        operation_id="act_on_document",
        request={"application/json": DocumentActSerializer},
        responses=OpenApiTypes.OBJECT,
    )
    def post(self, request: Request, idtr: int, document_id: int) -> Response:
        """Publish, withdraw or delete a document. Answers with the effect."""
        document = _campaign(request, idtr).documents.filter(pk=document_id).first()
        if document is None:
            raise Http404(_("There is no such document."))
        given = _validated(request, DocumentActSerializer)
        return Response(service.act(document=document, actor=Actor.of(request), **given))
