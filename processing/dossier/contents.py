"""What one dossier holds: settled once, then given to its files, its README and its report."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from downloads.documents import bundled
from processing.dossier import neighbours
from processing.dossier.area import Area, Pairs, area_of
from processing.dossier.colouring import Colouring, colouring_of
from processing.dossier.neighbours import Neighbour
from themes.fields import Field
from themes.models import Dataset, Document
from themes.query.selection import Selection
from themes.theme import Theme

NATIVE = "native.zip"


@dataclass(frozen=True)
class GridFile:
    name: str  # in the ZIP
    path: Path
    theme: Theme
    field: Field  # of its first band
    title: str
    method: str
    colouring: Colouring
    warnings: list[str]


@dataclass
class Dossier:
    given: Pairs
    selections: list[Selection]  # one for each theme
    anywhere: list[Selection]  # the same, without the area
    with_documents: bool
    origin: str
    # These are filled in as the files are written.
    grids: list[GridFile] = field(default_factory=list)
    files: list[tuple[str, str]] = field(default_factory=list)  # a name, and what it is
    omissions: list[str] = field(default_factory=list)

    @cached_property
    def held(self) -> list[Selection]:
        return [each for each in self.selections if each.count]

    @property
    def count(self) -> int:
        return sum(each.count for each in self.held)

    @cached_property
    def area(self) -> Area | None:
        return area_of(self.given, self.selections)

    @cached_property
    def nearest(self) -> list[list[Neighbour]]:
        """For each theme whose records have measurements of their own, if any are near."""
        found = (
            neighbours.around_centre(inside, anywhere, self.area)
            for inside, anywhere in zip(self.selections, self.anywhere, strict=True)
            if self.area and inside.theme.native
        )
        return [*filter(None, found)]

    @cached_property
    def gaps(self) -> list[Neighbour]:
        """The nearest record of each theme that the area lacks, the nearest first."""
        found = [
            each
            for inside, anywhere in zip(self.selections, self.anywhere, strict=True)
            if self.area and self.area.is_given and not inside.count
            for each in neighbours.beyond_edge(inside, anywhere, self.area)
        ]
        return sorted(found, key=lambda each: each.outside_m or 0)

    @cached_property
    def mapped(self) -> list[Neighbour]:
        """The neighbours that its map shows. An empty area shows the nearest data."""
        return [each for some in self.nearest for each in some] + self.gaps[: not self.count]

    @cached_property
    def cited(self) -> list[Dataset]:
        held = (dataset for each in self.held for dataset in each.counts)
        return list(dict.fromkeys([*held, *(each.record.dataset for each in self.mapped)]))

    @property
    def datasets(self) -> set[Dataset]:
        """All that it says anything of."""
        return {*self.cited, *(each.record.dataset for each in self.gaps)}

    @cached_property
    def documents(self) -> list[Document]:
        """Those of its campaigns, whether or not they were asked for."""
        return bundled(self.held, of_parts=True)

    @cached_property
    def colourings(self) -> dict[Theme, Colouring | None]:
        return {each.theme: colouring_of(each) for each in self.held}

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(text for each in self.held for text in each.warnings))
