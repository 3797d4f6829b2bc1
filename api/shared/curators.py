"""What the routes for curators share: the permission and multipart forms."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from rest_framework.exceptions import ValidationError
from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from ingest.forms import AssignmentsField, SwitchField
from ingest.roles import is_curator, is_publisher, may_upload
from ingest.typed_numbers import WholeNumberField
from ingest.uploads import FilesField


class IsCurator(BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        return is_curator(request.user)


class MayUpload(BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        return may_upload(request.user)


class IsPublisher(BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        return is_publisher(request.user)


def require_valid(form: forms.Form) -> None:
    """A misspelt `dry_run` must not load the data."""
    unknown = {*form.data, *form.files} - {*form.fields, "csrfmiddlewaretoken"}
    faults: dict[str, Any] = dict.fromkeys(unknown, _("There is no such parameter."))
    faults |= dict.fromkeys(_repeated(form), _("Give this parameter only once."))
    faults |= {name.replace("__all__", ""): list(each) for name, each in form.errors.items()}
    if faults:
        raise ValidationError(faults)


def _repeated(form: forms.Form) -> Iterator[str]:
    """Those of which Django would take the last, and drop the rest."""
    data: Any = form.data
    files: Any = form.files
    for name in form.fields:
        given = [*data.getlist(name), *files.getlist(name)]
        if len(given) > 1 and not isinstance(form[name].data, list):
            yield name


def multipart_schema(fields: dict[str, forms.Field]) -> dict[str, Any]:
    """The OpenAPI request body of a form."""
    properties = {name: _schema_of(each) for name, each in fields.items()}
    return {"multipart/form-data": {"type": "object", "properties": properties}}


def _schema_of(field: forms.Field) -> dict[str, Any]:
    if isinstance(field, FilesField):
        return {"type": "array", "items": {"type": "string", "format": "binary"}}
    if isinstance(field, AssignmentsField):
        return {"type": "array", "items": {"type": "string", "example": field.help_text}}
    if isinstance(field, forms.ChoiceField):
        return {"type": "string", "enum": [value for value, _label in field.choices if value]}  # type: ignore[union-attr,misc]
    if isinstance(field, forms.DateField):
        return {"type": "string", "format": "date"}
    kinds = {WholeNumberField: "integer", SwitchField: "boolean"}
    return {"type": kinds.get(type(field), "string")}
