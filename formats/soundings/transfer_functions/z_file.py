"""The Z-files of Egbert's EMTF: .zss (single site), .zrr (remote reference) and .zmm (array)."""

import math
import re

import numpy as np

from formats.signatures import Z_FILE_HEADER
from formats.soundings.edi import Sounding
from formats.soundings.edi.position import set_place
from formats.soundings.transfer_functions.axes import INPUTS, OUTPUTS, Estimates, fill
from formats.source import Source
from formats.text.decoding import head_text, read_lines
from formats.text.fortran import real
from formats.text.number_lines import Cursor, Line, filled_lines
from geophysics.arrays import Complexes
from translation import gettext as _

FORMAT = "emtf-z"

_NUMBER = r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eEdD][-+]?[0-9]{1,2})?"
_COORDINATE = re.compile(
    rf"coordinates?[\s:]*({_NUMBER})\s*({_NUMBER})\s*declination[\s:]*({_NUMBER})", re.IGNORECASE
)
_CHANNEL = re.compile(rf"[0-9]+\s+({_NUMBER})\s+({_NUMBER})\s.*?([HEB][xyz])\S*", re.IGNORECASE)
_PERIOD = re.compile(rf"period[\s:]*({_NUMBER})", re.IGNORECASE)
_BLOCKS = ("transfer functions", "inverse coherent", "residual cov")


def recognises(source: Source) -> bool:
    return re.search(Z_FILE_HEADER, head_text(source, 4096), re.I | re.M) is not None


def read(source: Source, encoding: str | None = None) -> list[Sounding]:
    lines = filled_lines(read_lines(source, encoding))
    starts = [n for n, line in enumerate(lines) if line.says(r"period\b")]
    if not starts:
        raise source.error(
            _("The sounding has no readings."), _("Check that the file is complete.")
        )
    header = Cursor(source, lines[: starts[0]])
    sounding = Sounding(source.stem, np.empty(len(starts)))
    declination_deg = _read_site(header, sounding)
    channels = [found for line in header.lines if (found := _CHANNEL.fullmatch(line.text))]
    names = [each[3].upper().replace("B", "H") for each in channels]
    if tuple(names[:2]) != INPUTS or len(names) < 3:
        raise source.error(_("The header must list the channels, starting with Hx and Hy."))
    if len(set(names)) < len(names):
        sounding.warnings.append(_("The file has channels of several sites. The first were read."))
    estimates = Estimates.empty(len(starts))
    for index, (start, end) in enumerate(zip(starts, [*starts[1:], len(lines)], strict=True)):
        cursor = Cursor(source, lines[start:end])
        sounding.frequency_hz[index] = 1 / _period_s(cursor)
        _read_period(cursor, names[2:], estimates, index)
    text = " ".join(each.text for each in header.lines)
    stated = re.search(r"number\sof\sfrequencies\s*([0-9]{1,9})", text, re.IGNORECASE)
    if stated and int(stated[1]) != len(starts):
        message = _("The header announces {count} periods, and {found} follow.")
        sounding.warnings.append(message.format(count=int(stated[1]), found=len(starts)))
    # The azimuths count from magnetic north.
    azimuths = {name: real(channels[names.index(name)][1]) + declination_deg for name in names}
    fill(sounding, estimates, azimuths, source)
    sounding.info = "\n".join(each.text for each in header.lines)
    return [sounding]


def _read_site(header: Cursor, sounding: Sounding) -> float:
    """Sets the name and the position, and gives the declination."""
    at = next((n for n, line in enumerate(header.lines) if line.says("coordinate")), None)
    if at is None or not (found := _COORDINATE.match(header.lines[at].text)):
        message = _("The header must have a line such as “coordinate 40.4 -3.7 declination 0.5”.")
        raise header.source.error(message)
    if at and not header.lines[at - 1].says(r"\*|robust|least sq"):
        name = re.sub(r"(?i)^station\s*:?", "", header.lines[at - 1].text).strip()
        sounding.name = name or sounding.name
    latitude, longitude, declination_deg = map(real, found.groups())
    set_place(sounding, longitude, latitude, header.source)
    return declination_deg


def _period_s(cursor: Cursor) -> float:
    found = _PERIOD.match(cursor.lines[0].text)
    if not found or (period_s := real(found[1])) <= 0:
        raise cursor.error(cursor.lines[0], "period", _("It must be greater than zero."))
    return period_s


def _read_period(cursor: Cursor, outputs: list[str], estimates: Estimates, index: int) -> None:
    count = len(outputs)
    sizes = (2 * count, 3, count * (count + 1) // 2)
    values, signal, residuals = (_block(cursor, *each) for each in zip(_BLOCKS, sizes, strict=True))
    ours = [n for n, name in enumerate(OUTPUTS) if name in outputs]
    theirs = [outputs.index(OUTPUTS[n]) for n in ours]
    estimates.values[index, ours] = values.reshape(count, 2)[theirs]
    estimates.inverse_signal[index] = _hermitian(signal, 2)
    estimates.residuals[index][np.ix_(ours, ours)] = _hermitian(residuals, count)[
        np.ix_(theirs, theirs)
    ]


def _block(cursor: Cursor, heading: str, count: int) -> Complexes:
    start = next((n + 1 for n, line in enumerate(cursor.lines) if line.says(heading)), None)
    numbers: list[float] = []
    for line in cursor.lines[start:] if start else ():
        if line.says("|".join(_BLOCKS)):
            break
        numbers += _numbers(cursor, line)
    if len(numbers) != 2 * count:
        message = _("This section should hold {count} numbers.").format(count=2 * count)
        raise cursor.error(cursor.lines[0], heading, message, _("Check that the file is complete."))
    return np.array(numbers).view(complex)


def _numbers(cursor: Cursor, line: Line) -> list[float]:
    """A negative number may touch the one before it, and Fortran writes stars for an overflow."""
    cells = re.sub(r"(?<=[0-9])-(?=[0-9]*[.,])", " -", line.text).split()
    try:
        return [math.nan if "inf" in each.lower() else real(each) for each in cells]
    except ValueError:
        raise cursor.error(line, "", _("This is not a number."), _("Correct the row.")) from None


def _hermitian(lower: Complexes, size: int) -> Complexes:
    matrix = np.zeros((size, size), complex)
    matrix[np.tril_indices(size)] = lower
    return matrix + np.tril(matrix, -1).conj().T
