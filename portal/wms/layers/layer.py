"""What the service needs of a layer."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from django.utils.translation import gettext as _

from portal.wms.drawing.canvas import Canvas
from portal.wms.drawing.frame import Frame
from portal.wms.drawing.legend import Legend
from themes.models import Dataset
from themes.query.filters import FilterError
from themes.query.published import Published

DEFAULT_STYLE = "default"

Pairs = Sequence[tuple[str, str]]


class Value(NamedTuple):
    name: str
    label: str
    value: Any
    unit: str = ""


@dataclass(frozen=True)
class Feature:
    """What lies at a pixel."""

    layer: "Layer"
    id: int
    geometry: Any  # shapely, in longitude and latitude
    values: Sequence[Value]
    path: str  # of the record's page
    notes: Sequence[str] = ()


class Drawing(Protocol):
    """A layer with its style and filter settled."""

    @property
    def datasets(self) -> Sequence[Dataset]: ...

    @property
    def stamp(self) -> str | None:
        """Changes with the data that it shows. None if that cannot be told without drawing."""

    def draw(self, canvas: Canvas, frame: Frame) -> None: ...

    def legend(self) -> Legend: ...

    def identify(self, frame: Frame, column: int, row: int, count: int) -> list[Feature]: ...


class Layer(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def title(self) -> str: ...

    @property
    def abstract(self) -> str: ...

    @property
    def styles(self) -> Mapping[str, str]:
        """Their titles, by name."""

    @property
    def parameters(self) -> Collection[str]:
        """The filter's, and its own."""

    def drawing(self, style: str, given: Pairs, published: Published) -> Drawing:
        """Raises FilterError."""


def own_options(given: Pairs, names: Collection[str]) -> tuple[dict[str, str], Pairs]:
    """Those with these names, and the filter."""
    own = [pair for pair in given if pair[0] in names]
    options = dict(own)
    if twice := [name for name, text in own if options[name] != text]:
        raise FilterError({twice[0]: _("Give this parameter only once.")})
    return options, [pair for pair in given if pair[0] not in names]


def choice(name: str, text: str, choices: Collection[str]) -> str:
    if text not in choices:
        raise FilterError({name: _("Give one of: {names}.").format(names=", ".join(choices))})
    return text
