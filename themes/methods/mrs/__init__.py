"""Magnetic resonance soundings and their inversions: the files of NUMIS and Samovar."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from formats.soundings import samovar
from formats.source import Source
from themes.common_fields import NOMBRE
from themes.fields import Label
from themes.in_section import InSection
from themes.interpretation import WATER_CONTENT, Interpretation
from themes.methods.mrs.fields import TABLE
from themes.methods.mrs.interpretation import delivered, readings_of
from themes.methods.mrs.plots import drawn_readings, model_plots, plots
from themes.methods.mrs.reading import read
from themes.methods.mrs.sets import INVERSION, PULSES, SECOND_PULSES, kind_of
from themes.native import Native, NativeFile
from themes.record_model import SiteRecord, record_model
from themes.shared.position_table import position_table
from themes.shared.soundings import COORZ, NFICHERO, unique_file_names
from themes.theme import NATIVE_FORMATS, CrsRule, Symbol, Theme

if TYPE_CHECKING:
    from themes.records.stored import StoredRecord


def claims(source: Source) -> bool:
    kind = kind_of(source)
    if kind == SECOND_PULSES:
        return samovar.has_pulse_table(source)
    return kind == PULSES or (kind == INVERSION and samovar.has_layers(source))


def write(record: "StoredRecord", _folder: Path) -> Iterator[NativeFile]:
    """The set as delivered, in a folder of its own, since most sets have the same file names."""
    note, folder = _("The files of this folder are as delivered."), record.values["NFICHERO"]
    counts: Counter[str] = Counter()
    for each in record.files:
        name = PurePosixPath(each.name).name
        counts[name.casefold()] += 1
        copy = f"{counts[name.casefold()]}/" if counts[name.casefold()] > 1 else ""
        is_first = counts.total() == 1
        yield NativeFile(f"{folder}/{copy}{name}", each.file, note * is_first)
    yield position_table(f"{folder}_xy.csv", record, key="NFICHERO")


THEME = Theme(
    slug="mrs",
    title=Label("Magnetic resonance soundings", "Sondeos de resonancia magnética"),
    rank=90,
    model=record_model("MrsSounding", TABLE, SiteRecord),
    limit=10_000,
    crs=CrsRule(25830),
    symbol=Symbol("diamond", "#009e73"),
    table=TABLE,
    shapefile=TABLE,
    formats=NATIVE_FORMATS,
    native=Native(
        name=NOMBRE,
        titles={
            "pulses": gettext_noop("Pulses"),
            "second pulses": gettext_noop("Second pulses"),
            "layers": gettext_noop("Layers"),
            "fit": gettext_noop("Fitted curve"),
            "data": gettext_noop("Data"),
            "inversion": gettext_noop("Inversion"),
        },
        file_stem=NFICHERO,
        suffixes=(PULSES, INVERSION),
        recognises=lambda source: kind_of(source) is not None,
        claims=claims,
        read=read,
        write=write,
        plots=plots,
        readings=drawn_readings,
        assign=unique_file_names(40),
    ),
    interpretation=Interpretation(
        readings=readings_of,
        plots=model_plots,
        plots_show_readings=True,
        delivered=delivered,
        file_pattern=f"*{INVERSION}",
    ),
    in_section=InSection(height=COORZ, quantity=WATER_CONTENT),
)
