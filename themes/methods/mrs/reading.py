"""One item from the files of a sounding."""

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError
from formats.measurements import Measurements
from formats.soundings import samovar
from formats.source import Source
from themes.items import Attachment, Delivery, Item, Reading
from themes.methods.mrs.fields import ANTENA, E_MAX, FRECUENCIA, N_MOMENTOS, Q_MAX
from themes.methods.mrs.sets import INVERSION, PULSES, SECOND_PULSES, FileSet, file_sets, kind_of
from themes.shared.soundings import N_CAPAS

SAME_MOMENT = 0.02  # relative; the two programs round differently


def read(delivery: Delivery) -> Reading:
    reading = Reading()
    for files in file_sets(delivery.sources, delivery.listed_names):
        try:
            reading.items.append(_item(files, delivery, reading))
        except FormatError as error:
            reading.problems += error.problems
    return reading


def measured(data: Measurements) -> dict[str, np.ndarray]:
    """Q, E, T2, NOISE, FREQ and PHASE of the moments that were not skipped, by moment."""
    names = ("Q", "E", "T2", "NOISE", "FREQ", "PHASE")
    table = "pulses" if "pulses" in data.tables else "fit"
    by_name = {each.name: each.numbers for each in data.tables.get(table, ())}
    if table == "fit":
        by_name |= {"Q": by_name.get("Q1", np.zeros(0)), "E": by_name.get("FID1", np.zeros(0))}
    q, amplitude = by_name["Q"], by_name["E"]
    rows = np.flatnonzero((q > 0) & (amplitude != 0) & np.isfinite(amplitude))
    rows = rows[np.argsort(q[rows], kind="stable")]
    return {name: by_name.get(name, np.zeros(0))[rows] for name in names}


def _item(files: FileSet, delivery: Delivery, reading: Reading) -> Item:
    item = Item(files.name, samovar.FORMAT, files.principal)
    members = [files.principal, *files.others]
    item.files = [Attachment(_role(each), each) for each in members]
    for kind in (PULSES, SECOND_PULSES, INVERSION):
        of_kind = [each for each in members if kind_of(each) == kind]
        of_kind.sort(key=lambda each: each.stem.casefold() != files.principal.stem.casefold())
        if of_kind:
            _add(item, kind, of_kind[0], delivery, reading)
        if len(of_kind) > 1:
            message = _("There are several {suffix} files. All are kept, and {file} is shown.")
            item.warnings.append(message.format(suffix=kind, file=of_kind[0].name))
    _summarise(item)
    return item


def _role(source: Source) -> str:
    return "inversion" if source.suffix.startswith((".n", ".f")) else "data"


def _add(item: Item, kind: str, source: Source, delivery: Delivery, reading: Reading) -> None:
    reader = samovar.read_inversion if kind == INVERSION else samovar.read_pulses
    try:
        content = reader(source, delivery.options)
    except FormatError as error:
        if source == item.source:
            raise
        item.warnings.append(_("{fault} The file is kept, but not shown.").format(fault=error))
        return
    reading.problems += content.problems
    item.warnings += [f"{source.name}: {each}" for each in content.warnings]
    if kind == SECOND_PULSES:
        item.measurements.tables["second pulses"] = content.tables["pulses"]
    else:
        item.measurements.tables |= content.tables
        item.measurements.header |= content.header


def _summarise(item: Item) -> None:
    data = item.measurements
    pulses = measured(data)
    if len(pulses["Q"]):
        item.values |= {
            N_MOMENTOS.name: len(pulses["Q"]),
            Q_MAX.name: float(pulses["Q"].max()),
            E_MAX.name: float(pulses["E"].max()),
        }
    elif "layers" not in data.tables:
        raise item.source.error(_("Every pulse moment was skipped, so there are no readings."))
    if len(frequencies := pulses["FREQ"][pulses["FREQ"] > 0]):
        item.values[FRECUENCIA.name] = round(float(np.median(frequencies)), 3)
    if isinstance(size_m := data.header.get("loop_size_m"), float):
        item.values[ANTENA.name] = size_m
    if "layers" in data.tables:
        item.values[N_CAPAS.name] = len(data.numbers("layers", "TOP"))
    if "pulses" in data.tables and "fit" in data.tables:
        inverted = data.numbers("fit", "Q1")[:, np.newaxis]
        if not np.isclose(inverted, data.numbers("pulses", "Q"), SAME_MOMENT, 1).any(axis=1).all():
            item.warnings.append(
                _("The inversion has other pulse moments, so it may be of another sounding.")
            )
