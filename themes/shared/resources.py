"""The address and the parameters of what a record serves through `Native.resources`."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from django.urls import reverse
from django.utils.translation import gettext as _

if TYPE_CHECKING:
    from themes.records.stored import StoredRecord


def resource_url(record: "StoredRecord", name: str) -> str:
    return reverse("api:resource", args=[record.dataset.theme_slug, record.row.pk, name])


def whole_numbers(query: Mapping[str, str], **allowed: tuple[int, int, int]) -> list[int]:
    """The parameters in the order of `allowed`, which gives each one's default, least and most."""
    if unknown := sorted(set(query) - set(allowed)):
        message = _("There is no parameter {name}. The parameters are {names}.")
        raise ValueError(message.format(name=unknown[0], names=", ".join(allowed)))
    values = []
    for name, (default, least, most) in allowed.items():
        text = query.get(name, str(default))
        if not (text.isdecimal() and len(text) < 20 and least <= int(text) <= most):
            message = _("The parameter {name} must be a whole number from {least} to {most}.")
            raise ValueError(message.format(name=name, least=least, most=most))
        values.append(int(text))
    return values
