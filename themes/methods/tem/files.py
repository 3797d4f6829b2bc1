"""A sounding's TEM file, in SIGEOF's layout."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError
from formats.measurements import Measurements
from formats.soundings import temix, usf
from formats.text.fortran import ascii_text
from themes.methods.tem.decay import DECAY, READINGS, SETTINGS, SWEEPS
from themes.native import NativeFile
from themes.shared.further_columns import further_columns
from themes.shared.soundings import known, location_m

if TYPE_CHECKING:
    from themes.records.stored import StoredRecord


def write(record: "StoredRecord", _folder: Path) -> Iterator[NativeFile]:
    """The stored file stands in where TEMIX cannot hold the sounding."""
    name = record.values["NFICHERO"]
    kind = record.measurements.header["format"]
    is_temix = kind == temix.FORMAT
    note = _(
        "Converted to milliseconds and nV/m², for 1 A where no current is given. Errors, "
        "noise sweeps and rejected readings are in the table NAME.columns.csv."
    )
    try:
        content = temix.write(_sounding(record, is_temix))
    except FormatError as error:
        message = _("This is the file as delivered, with its own coordinates. {reason}")
        stored = record.files_of("data")[0].file
        yield NativeFile(
            f"{name}.{'usf' if kind == usf.FORMAT else 'tem'}", stored, message.format(reason=error)
        )
    else:
        yield NativeFile(f"{name}.tem", content, "" if is_temix else note)
        if not is_temix:
            yield further_columns(name, record.measurements.tables[READINGS])


def _sounding(record: "StoredRecord", is_temix: bool) -> temix.Sounding:
    values, header, campaign = record.values, record.measurements.header, record.campaign
    day = (values["FECHA"] or "").split("-")
    receiver_x, receiver_y = (each or 0.0 for each in header["receiver_m"])
    return temix.Sounding(
        name=values["NOMBRE"] if len(ascii_text(values["NOMBRE"])) <= 8 else values["NFICHERO"],
        array=values["DISPOSIT"] or "",
        location_m=location_m(record),
        needs_gain_correction=header.get("needs_gain_correction", False),
        client=values["CLIENTE"] or campaign.client or campaign.contractor,
        date="-".join(reversed(day)) if len(day) == 3 else "",
        locality=values["LOCALIDAD"] or values["PROVINCIA"] or "",
        number=header.get("number") or header.get("SOUNDING_NUMBER", ""),
        province=values["PROVINCIA"] or "",
        project=header.get("project") or header.get("PROJECT") or values["TRABAJO"],
        loop_m=(known(values["BUCLE_X"]), known(values["BUCLE_Y"])),
        receiver_m=(receiver_x, receiver_y),
        sweeps=_sweeps(record.measurements, is_temix),
    )


def _sweeps(data: Measurements, is_temix: bool) -> list[temix.Sweep]:
    table, names = READINGS, ("INDEX", "TIME", "VOLTAGE")
    if not is_temix:
        table, names = DECAY, ("CHANNEL", "TIME", "RESPONSE")
    if table not in data.tables:
        return []
    numbers = data.numbers(table, "SWEEP")
    rows = np.column_stack([data.numbers(table, name) for name in names])
    if not np.isfinite(rows).all():
        return []
    settings = np.column_stack([data.numbers(SWEEPS, name) for name, *_words in SETTINGS.values()])
    sweeps = []
    for number in np.unique(numbers):
        own = settings[int(number) - 1]
        # Programs that read TEMIX take 0 for a setting that is not known.
        sweep = temix.Sweep(*(own if is_temix else np.nan_to_num(own)).tolist())
        if not (is_temix or sweep.current_a > 0):
            sweep.current_a = 1.0
        amperes = 1.0 if is_temix else sweep.current_a
        sweep.readings = [(n, time, v * amperes) for n, time, v in rows[numbers == number].tolist()]
        sweeps.append(sweep)
    return sweeps
