"""What a running tool is given, and where it puts its results."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa
from pyarrow import csv

from formats.source import Source
from formats.tables.formulas import guard, guard_column
from geodesy import Geodesy
from themes.columns.options import InputOptions
from themes.interpretation import Earth

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PLOT_DPI = 120


@dataclass(frozen=True)
class Draft:
    """Output files that can be saved as a draft dataset, and the options that read them."""

    theme: str
    files: tuple[str, ...]
    options: InputOptions = field(default_factory=InputOptions)


@dataclass
class Run:
    sources: dict[str, list[Source]]  # unpacked, by input; empty for one that was not given
    options: InputOptions
    geodesy: Geodesy
    folder: Path  # for the output files
    progress: Callable[[float, str], None]
    summary: dict[str, Any] = field(default_factory=dict)  # the main figures; keys carry units
    warnings: list[str] = field(default_factory=list)
    marks: list[str] = field(default_factory=list)  # those warnings that the data came with
    companions: list[Source] = field(default_factory=list)  # read beside the inputs
    draft: Draft | None = None
    # Takes each model with the file of its readings. A job attaches it, if that is a record's.
    keep_model: Callable[[Source, Earth], None] = lambda _source, _earth: None

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def mark(self, text: str) -> None:
        """What is true of the inputs, and so of the results: synthetic, say, or digitised."""
        self.warn(text)
        if text not in self.marks:
            self.marks.append(text)

    def write_csv(self, name: str, columns: Mapping[str, Any]) -> None:
        """Columns are Arrow or numpy arrays, or lists. NaN becomes an empty cell.

        Text that a spreadsheet would run as a formula gets an apostrophe, which readers take off.
        """
        arrays = {
            heading: each
            if isinstance(each, pa.Array | pa.ChunkedArray)
            else pa.array(each, from_pandas=True)
            for heading, each in columns.items()
        }
        table = pa.table({guard(name): guard_column(each) for name, each in arrays.items()})
        try:  # Arrow quotes all text or none, and plain numbers are kinder to other programs
            bare = csv.WriteOptions(quoting_style="none", quoting_header="none")
            csv.write_csv(table, self.folder / name, bare)
        except pa.ArrowInvalid:
            csv.write_csv(table, self.folder / name)

    @contextmanager
    def figure(self, name: str, width_in: float = 9, height_in: float = 6) -> Iterator["Figure"]:
        """A figure that is saved on leaving, in the format of the name's suffix."""
        import matplotlib as mpl
        from matplotlib.figure import Figure

        with mpl.rc_context({"axes.formatter.useoffset": False}):
            figure = Figure(figsize=(width_in, height_in), layout="constrained")
            yield figure
            figure.savefig(self.folder / name, dpi=PLOT_DPI)


def as_plot_text(text: str) -> str:
    """A user's words for a title or label, where a dollar sign would start a formula."""
    return text.replace("$", r"\$")
