"""Reads the soundings of an EDI file."""

import math
import re

import numpy as np

from formats.errors import FormatError, Problem
from formats.nulls import SURE_NULLS
from formats.soundings.edi.blocks import EMPTY, Block
from formats.soundings.edi.position import locate
from formats.soundings.edi.sites import MT, SPECTRA, Section, Site, read_sites
from formats.soundings.edi.sounding import COMPONENTS, DataBlock, Resistivity, Sounding
from formats.soundings.edi.spectra import read_spectra
from formats.source import Source
from formats.text.fortran import is_real, real
from formats.text.headings import heading_key
from geophysics.arrays import Complexes, Floats
from translation import gettext as _

FIELD_UNITS_PER_OHM = 1e4 / (4 * math.pi)  # mV/km/nT

# By unit, as `heading_key` gives it: its size in mV/km/nT.
_IMPEDANCE_UNITS = {
    **dict.fromkeys(("ohm", "ohms", "ω", "vmam", "va"), FIELD_UNITS_PER_OHM),
    **{"vmt": 1e-3, "mvkmnt": 1.0},
}
# Programs differ in the dots and the ".EXP" of a name: TXVAR.EXP, TX.VAR.
_SPELLING = re.compile(r"\.EXP$|\.")
_ESSENTIAL = re.compile(r"FREQ|(Z|RHO|T)ROT|(Z[XY]|T)[XY](R|I|VAR)|(RHO|PHS)[XY]{2}(ERR|VAR)?")


def read(source: Source, encoding: str | None = None) -> list[Sounding]:
    """In the file's order. Raises FormatError with the faults of all of them."""
    soundings = []
    problems: list[Problem] = []
    for number, site in enumerate(read_sites(source, encoding), 1):
        try:
            soundings.append(_sounding(site, _name(site, source, number)))
        except FormatError as error:
            problems += error.problems
    if problems:
        raise FormatError(*dict.fromkeys(problems))
    return soundings


def impedance_scale(unit: str) -> float | None:
    """The unit's size in mV/km/nT."""
    return _IMPEDANCE_UNITS.get(heading_key(unit))


def _name(site: Site, source: Source, number: int) -> str:
    head, own = site.document.first("HEAD"), site.sections[0].name
    whole = head.options.get("DATAID", "") if head else ""
    if site.is_alone:
        return whole or own or source.stem
    return own or f"{whole or source.stem}-{number}"


def _sounding(site: Site, name: str) -> Sounding:
    head, info = site.document.first("HEAD"), site.document.first("INFO")
    empty = head.number("EMPTY", EMPTY) if head else EMPTY
    section = site.sections[0]
    sounding = Sounding(name, np.empty(0), line=section.start.line)
    sounding.head = dict(head.options) if head else {}
    sounding.info = "\n".join(line.rstrip() for line in info.lines[1:]).strip("\n") if info else ""
    if section.start.name == MT:
        _fill(sounding, _Columns(section, empty, sounding.warnings))
    if sounding.impedance is None and sounding.resistivity is None:
        if spectra := next((each for each in site.sections if each.start.name == SPECTRA), None):
            sounding.frequency_hz, sounding.spectra = read_spectra(spectra, empty)
            sounding.tipper = sounding.tipper_variance = sounding.tipper_rotation_deg = None
            sounding.other = []
        elif sounding.tipper is None:
            raise section.start.error(
                _("The section has no impedance, resistivity or tipper."),
                _("Check that the file is complete."),
            )
    place, sounding.elevation_m = locate(site, sounding.warnings)
    if place:
        sounding.longitude, sounding.latitude = place
    sounding.warnings += _remarks(site) + _turned_sensors(section, sounding)
    return sounding


def _turned_sensors(section: Section, sounding: Sounding) -> list[str]:
    """With no angle of rotation, some programs mean north and others the sensors' axes."""
    coil = section.measurement("HX")
    text = coil.options.get("AZM", "") if coil else ""
    angles = [sounding.impedance_rotation_deg]
    angles += [each.rotation_deg for each in (sounding.spectra, sounding.resistivity) if each]
    is_rotated = any(np.nan_to_num(each).any() for each in angles if each is not None)
    if is_rotated or not is_real(text) or abs((real(text) + 180) % 360 - 180) < 1:
        return []
    message = _(
        "Hx points to {azimuth:g}°, but the data state no rotation. They may be in the sensors' "
        "axes, with X not north."
    )
    return [message.format(azimuth=real(text))]


def _remarks(site: Site) -> list[str]:
    remarks = []
    if sum(each.start.name == MT for each in site.sections) > 1:
        remarks.append(_("The sounding has several >=MTSECT sections. The first was read."))
    if unread := {each.start.name for each in site.document.sections} - {MT, SPECTRA}:
        message = _("The sections {names} are kept in the file, but were not read.")
        remarks.append(message.format(names=", ".join(f">{each}" for each in sorted(unread))))
    if site.document.first("END") is None:
        remarks.append(_("The file has no >END, so it may have been cut short."))
    return remarks


class _Columns:
    """The blocks of a >=MTSECT section that hold a value for each frequency."""

    def __init__(self, section: Section, empty: float, warnings: list[str]) -> None:
        self.blocks: dict[str, Block] = {}
        self.values: dict[str, Floats] = {}
        self.other: list[DataBlock] = []
        self.frequency = _frequencies(section, empty)
        problems: list[Problem] = []
        for block in section.blocks:
            name = _SPELLING.sub("", block.name)
            try:
                self._add(name, block, block.values(empty))
            except FormatError as error:
                if _ESSENTIAL.fullmatch(name):
                    problems += error.problems
                else:
                    warnings.append(_("A block was left out: {reason}").format(reason=error))
        if problems:
            raise FormatError(*problems)
        for filler in SURE_NULLS:
            if names := [name for name, values in self.values.items() if filler in values]:
                message = _(
                    "{value:g} is not the file's EMPTY, but was read as missing in {names}."
                )
                warnings.append(message.format(value=filler, names=", ".join(names)))
                for name in names:
                    self.values[name][self.values[name] == filler] = np.nan

    def _add(self, name: str, block: Block, values: Floats) -> None:
        count = len(self.frequency)
        if name.endswith("ROT") and len(values) == 1:
            values = np.repeat(values, count)
        if len(values) != count:
            message = _("The block holds {found} values for {count} frequencies.")
            raise block.error(message.format(found=len(values), count=count))
        if not _ESSENTIAL.fullmatch(name):
            self.other.append(DataBlock(block.name, values, block.options))
        elif name in self.values and not np.array_equal(values, self.values[name], equal_nan=True):
            raise block.error(
                _("The section has this block twice, with different values."),
                _("Give each sounding or rotation a >=MTSECT section of its own."),
            )
        else:
            self.blocks[name], self.values[name] = block, values

    def stack(self, pattern: str, parts: list[str]) -> Floats | None:
        """One column for each part, NaN for those that are absent. None if all are."""
        names = [pattern.format(each) for each in parts]
        if self.values.keys().isdisjoint(names):
            return None
        absent = np.full(len(self.frequency), np.nan)
        return np.column_stack([self.values.get(name, absent) for name in names])

    def tensor(self, pattern: str) -> Floats:
        columns = self.stack(pattern, list(COMPONENTS))
        shape = (len(self.frequency), 2, 2)
        return np.full(shape, np.nan) if columns is None else columns.reshape(shape)

    def complexes(self, prefix: str, parts: list[str]) -> Complexes | None:
        for part in parts:
            pair = {f"{prefix}{part}R", f"{prefix}{part}I"}
            if len(lacking := pair - self.values.keys()) == 1:
                message = _("The block >{name}, which goes with this one, is missing.")
                raise self.blocks[(pair - lacking).pop()].error(
                    message.format(name=lacking.pop()), _("Check that the file is complete.")
                )
        first, second = (self.stack(prefix + "{}" + each, parts) for each in "RI")
        if first is None or second is None:
            return None
        return np.where(np.isnan(first + second), complex(np.nan, np.nan), first + 1j * second)

    def rotation(self, pattern: str, default: str) -> Floats | None:
        """The angles that the blocks' option ROT names. NORTH and NONE mean no rotation."""
        blocks = (each for name, each in self.blocks.items() if re.fullmatch(pattern, name))
        named = next((each.options["ROT"] for each in blocks if "ROT" in each.options), default)
        name = _SPELLING.sub("", named.upper())
        if is_real(named) and abs(real(named)) <= 360:
            return np.full(len(self.frequency), real(named))
        if name in ("NORTH", "NONE"):
            return None
        listed = {_SPELLING.sub("", each.name): each.values for each in self.other} | self.values
        return listed.get(name if name else default)


def _frequencies(section: Section, empty: float) -> Floats:
    block = next((each for each in section.blocks if each.name == "FREQ"), None)
    if block is None:
        raise section.start.error(
            _("The section has no >FREQ block."), _("Check that the file is complete.")
        )
    frequency = block.values(empty)
    if not len(frequency):
        raise block.error(_("The block lists no frequency."))
    if not (frequency > 0).all():
        line, cell = block.cells()[int(np.argmin(frequency > 0))]
        message = _("A frequency must be greater than zero.")
        raise block.source.error(message, line=line, field="FREQ", value=cell)
    return frequency


def _fill(sounding: Sounding, columns: _Columns) -> None:
    sounding.frequency_hz, sounding.other = columns.frequency, columns.other
    if (impedance := columns.complexes("Z", list(COMPONENTS))) is not None:
        scale = impedance_scale(sounding.head.get("UNITS", "")) or 1.0
        if scale == FIELD_UNITS_PER_OHM:
            sounding.warnings.append(_("The impedances were converted from ohms to mV/km/nT."))
        elif scale != 1:
            sounding.warnings.append(_("The impedances were converted from V/m/T to mV/km/nT."))
        sounding.impedance = impedance.reshape(-1, 2, 2) * scale
        sounding.impedance_variance = columns.tensor("Z{}VAR") * scale**2
        sounding.impedance_rotation_deg = columns.rotation("Z[XY]{2}[RI]", "ZROT")
    if (tipper := columns.complexes("T", ["X", "Y"])) is not None:
        sounding.tipper = tipper
        sounding.tipper_variance = columns.stack("T{}VAR", ["X", "Y"])
        default = "TROT" if "TROT" in columns.values else "ZROT"
        sounding.tipper_rotation_deg = columns.rotation("T[XY][RI]", default)
    if columns.stack("RHO{}", list(COMPONENTS)) is not None:
        rotation = columns.rotation("RHO[XY]{2}", "RHOROT")
        sounding.resistivity = Resistivity(
            columns.tensor("RHO{}"),
            _errors(columns, "RHO"),
            columns.tensor("PHS{}"),
            _errors(columns, "PHS"),
            np.zeros(len(columns.frequency)) if rotation is None else rotation,
        )


def _errors(columns: _Columns, prefix: str) -> Floats:
    error, variance = columns.tensor(prefix + "{}ERR"), columns.tensor(prefix + "{}VAR")
    return np.where(np.isnan(error), np.sqrt(np.where(variance < 0, np.nan, variance)), error)
