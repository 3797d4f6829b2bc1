"""What sections and slices are asked with."""

from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.request import Request

from api.gravity.common import Number
from api.shared.files import attach
from api.shared.parameters import Parameters
from processing.subsurface.colours import RESISTIVITY_SCALE, Ends, Scale
from processing.subsurface.sources import section_themes, selections_of
from themes.query.filters import numbers
from themes.query.selection import Selection

SIZE_PX = (200, 4000)


class Numbers(serializers.CharField):
    def __init__(self, count: int, about: str, **more: Any) -> None:
        super().__init__(help_text=about, **more)
        self.count = count

    def run_validation(self, *given: Any) -> Any:
        text = super().run_validation(*given)
        try:
            return text and numbers(text, self.count)
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from None


class SubsurfaceSerializer(serializers.Serializer[Any]):
    omit = serializers.CharField(default="", help_text="Themes to leave out, separated by commas.")

    def validate_omit(self, text: str) -> list[str]:
        slugs, known = text.split(",") if text else [], [each.slug for each in section_themes()]
        if not set(slugs) <= set(known):
            message = _("There is no such theme. The themes are: {slugs}.")
            raise serializers.ValidationError(message.format(slugs=", ".join(known)))
        return slugs


class DrawnSerializer(SubsurfaceSerializer):
    low = Number(0, 1e9, "The blue end of the colours.")
    high = Number(1e-6, 1e9, "The red end.")
    size = Numbers(2, "Width and height of the drawing, in pixels.", default=None)

    def validate_size(self, size_px: list[float] | None) -> list[int] | None:
        if size_px and not all(1 <= each <= SIZE_PX[1] for each in size_px):
            message = _("Give a whole number from {least} to {most}.")
            raise serializers.ValidationError(message.format(least=1, most=SIZE_PX[1]))
        return size_px and [round(each) for each in size_px]  # type: ignore[return-value]


def read(request: Request, kind: Any) -> tuple[dict[str, Any], list[Selection]]:
    """The route's own options, and each theme's selection by the rest of the parameters."""
    given = Parameters.of(request, list(kind().fields))
    asked = kind(data=given.options)
    asked.is_valid(raise_exception=True)
    return asked.validated_data, selections_of(given.filter, asked.validated_data["omit"])


def ends_in(options: dict[str, Any], scale: Scale = RESISTIVITY_SCALE) -> Ends:
    low, high = options["low"], options["high"]
    if not scale.takes(low, high):
        message = _(
            "The blue end of the colours must be less than the red. Resistivities exceed 0."
        )
        raise serializers.ValidationError({"low": message})
    return low, high


def download(content: bytes, media_type: str, name: str) -> HttpResponse:
    response = HttpResponse(content, media_type)
    attach(response, name)
    return response
