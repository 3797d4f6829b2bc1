"""The declaration of a tool. Its command, form, API entry and job derive from it."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import TYPE_CHECKING, Generic, TypeVar

from themes.fields import Field, Label
from themes.registry import all_themes

if TYPE_CHECKING:
    from geodesy.route import Route
    from processing.run import Run
    from themes.in_section import Trace
    from themes.query.selection import Selection

Given = TypeVar("Given")  # a tool's dataclass of parameters


@dataclass(frozen=True)
class Input:
    """Files, folders or archives. A tool's first input is positional; the others are options.

    A selection from one of `themes` can stand in for the files. It arrives as its download:
    GeoParquet for a table, the native files (or `Native.for_tools`) otherwise.
    """

    name: str
    label: Label
    is_required: bool = True
    themes: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class Tool(Generic[Given]):
    slug: str
    title: Label
    summary: Label  # one sentence
    inputs: Sequence[Input]
    parameters: type[Given]  # see `processing.parameters.parameter`
    outputs: Mapping[str, Label]  # by file name or pattern
    # It imports scipy, matplotlib and the like inside, because every command loads this module.
    run: Callable[["Run", Given], None]
    fields: Sequence[Field] = ()  # what it reads from tables, and so what --map and --unit take
    # For a section: the archive's values along a line, from a band of this half-width in metres.
    trace: Callable[["Selection", "Route", float], "Trace | None"] | None = None
    only_in_spain: bool = False  # it is not offered in another territory

    @property
    def makes_models(self) -> bool:
        modelled = (each.interpretation for each in all_themes().values())
        return any(each and each.tool == self.slug for each in modelled)

    def label_of(self, file_name: str) -> str:
        """What an output holds. The longest pattern that fits is the most specific."""
        fitting = [
            (len(pattern), str(label))
            for listed, label in self.outputs.items()
            for pattern in re.sub("NAME|CHANNEL|SHEET", "*", listed).split(", ")
            if fnmatchcase(file_name, pattern)
        ]
        return max(fitting, default=(0, ""))[1]
