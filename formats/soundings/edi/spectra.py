"""The section >=SPECTRASECT: a matrix of cross-powers for each frequency."""

import re

import numpy as np

from formats.errors import FormatError, Problem
from formats.soundings.edi.blocks import Block
from formats.soundings.edi.sites import Section, channel_type, identifier
from formats.soundings.edi.sounding import Spectra
from geophysics.arrays import Complexes, Floats
from translation import gettext as _

_REMOTE = re.compile(r"R{1,2}[HBE]?([XY])")


def read_spectra(section: Section, empty: float) -> tuple[Floats, Spectra]:
    """The frequencies, and the spectra."""
    listed = [cell for _line, cell in section.start.cells()] or list(section.measurements)
    channels = _channels(section, listed)
    blocks = [each for each in section.blocks if each.name == "SPECTRA"]
    announced = section.start.number("NFREQ", len(blocks))
    if not blocks or announced > len(blocks):
        message = _("The section announces {count} frequencies and holds {found}.")
        raise section.start.error(
            message.format(count=f"{announced:g}", found=len(blocks)),
            _("Check that the file is complete, and the option NFREQ."),
        )
    matrices, settings = [], []
    problems: list[Problem] = []
    for block in blocks:
        try:
            matrices.append(_matrix(block, len(listed), empty))
            settings.append((_frequency(block), block.number("AVGT"), block.number("ROTSPEC", 0)))
        except FormatError as error:
            problems += error.problems
    if problems:
        raise FormatError(*problems)
    frequency, averages, rotation = np.array(settings).T
    return frequency, Spectra(np.array(matrices), channels, averages, rotation)


def _frequency(block: Block) -> float:
    frequency = block.number("FREQ")
    if not frequency > 0:
        raise block.option_error("FREQ", _("A frequency must be greater than zero."))
    return frequency


def _matrix(block: Block, size: int, empty: float) -> Complexes:
    """Real parts lie on and below the diagonal, and their imaginary parts mirror them above it."""
    values = block.values(empty)
    if len(values) != size**2:
        message = _("{channels} channels need {count} values, and the block holds {found}.")
        raise block.error(message.format(channels=size, count=size**2, found=len(values)))
    packed = values.reshape(size, size)
    below = np.tril(packed, -1) + 1j * np.triu(packed, 1).T
    return below + below.conj().T + np.diag(np.diag(packed))


def _channels(section: Section, listed: list[str]) -> dict[str, int]:
    """The second channel of a type is the remote reference, be it magnetic or electric."""
    channels: dict[str, int] = {}
    for place, name in enumerate(listed):
        measurement = section.measurements.get(identifier(name))
        if measurement is None:
            message = _("No >HMEAS or >EMEAS block defines the channel {name}.")
            raise section.start.error(message.format(name=name))
        kind = channel_type(measurement).replace("B", "H")
        if _REMOTE.fullmatch(kind) or (kind in channels and kind.endswith(("X", "Y"))):
            kind = f"R{kind[-1]}"
        channels.setdefault(kind, place)
    if missing := [each for each in ("HX", "HY", "EX", "EY") if each not in channels]:
        message = _("The spectra lack the channels {names}, so they give no impedance.")
        raise section.start.error(message.format(names=", ".join(missing)))
    return channels
