"""The part of a theme's declaration that says how its records are interpreted."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol

from formats.measurements import Measurements
from geophysics.arrays import Floats
from themes.interpretation.earth import Earth, Provenance, checksum
from themes.native import Plot

if TYPE_CHECKING:
    from themes.records.stored import StoredRecord


class Measured(Protocol):
    """A stored record, or an item that was read from a file."""

    @property
    def measurements(self) -> Measurements: ...

    @property
    def values(self) -> Mapping[str, Any]: ...


@dataclass(frozen=True, kw_only=True)
class Interpretation:
    tool: str = ""  # the slug of the tool that computes models, if there is one
    # A record's models, with that tool's defaults. It may raise GeophysicsError or FormatError.
    compute: Callable[[Measured], list[Earth]] | None = None
    batch: int = 1  # the records that it gets through in a few seconds
    # The arrays and values on which a model depends. When they change, it is stale.
    readings: Callable[[Measured], Sequence[Any]]
    # A model, and its response over the record's readings.
    plots: Callable[[Measured, Earth], list[Plot]]
    plots_show_readings: bool = False  # all of them, so that the theme's own plots are not needed
    # The models that came in a record's files, the principal one first. It is told which of those
    # files a tool wrote, by name.
    delivered: Callable[[Measured, Mapping[str, Provenance]], list[Earth]] = lambda *_: []
    file_pattern: str = ""  # of the file that holds one; {label} stands for its label
    # A model in the method's own format, by the ending of the file's name.
    write: Callable[["StoredRecord", Earth], Mapping[str, bytes]] = lambda *_: {}
    # A visitor's resistivities and thicknesses, judged as they are or, with True, fitted.
    trial: Callable[[Measured, Floats, Floats, bool], Earth] | None = None

    def readings_checksum(self, record: Measured) -> str:
        return checksum(*self.readings(record))
