"""Faults in the options themselves, found before any file is read."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from django.utils.translation import gettext as _

import geodesy
from formats.errors import FormatError, Problem
from formats.source import Source
from formats.text.headings import heading_key
from formats.units import conversion_factor, find_unit, units_like
from ingest.options import IngestOptions
from themes.columns.options import InputOptions, names_file
from themes.columns.positions.direction import DIRECTIONS
from themes.fields import Field

POSITION_NAMES = ("X", "Y", "X2", "Y2", "EPSG", "HUSO")
SYNONYMS = {"coorx": "X", "coory": "Y", "xlon": "X", "ylat": "Y"}

Options = TypeVar("Options", bound=InputOptions)


def settled(options: Options, fields: Sequence[Field], *, more_names: bool = False) -> Options:
    """The options with each field under its documented name. Raises FormatError.

    With `more_names`, other names pass, because a format's own reader may know them.
    """
    known = [*POSITION_NAMES, *(each.name for each in fields)]
    names = {heading_key(each): each for each in known} | SYNONYMS

    def renamed(given: Mapping[str, str]) -> dict[str, str]:
        parts = ((*key.rpartition(":"), value) for key, value in given.items())
        return {
            file + colon + names.get(heading_key(name), name): value
            for file, colon, name, value in parts
        }

    options = replace(options, columns=renamed(options.columns), units=renamed(options.units))
    problems = [*_position_faults(options), *_unit_faults(options, fields)]
    remedy = _("The fields are {fields}.").format(fields=", ".join(known))
    for option, given in (("--map", options.columns), ("--unit", options.units)):
        own = (_field_of(key) if isinstance(options, IngestOptions) else key for key in given)
        unknown = () if more_names else (name for name in own if name not in known)
        message = _("There is no such field.")
        problems += [Problem(message, remedy, field=option, value=name) for name in unknown]
    if problems:
        raise FormatError(*problems)
    return options


def require_named_files(options: InputOptions, sources: Sequence[Source]) -> None:
    """A misspelt name must not leave a file to be read in some other way."""
    for given in sorted(options.named_files()):
        files = (given, given.rpartition(" [")[0])
        if not any(names_file(file, each.name) for file in files for each in sources):
            raise FormatError(Problem(_("An option names a file that is not there."), file=given))


def _field_of(key: str) -> str:
    return key.rpartition(":")[2]


def _position_faults(options: InputOptions) -> Iterator[Problem]:
    if len(options.at) not in (0, 2, 4) or not all(map(math.isfinite, options.at)):
        yield Problem(_("Give X,Y, or X,Y,X2,Y2 for a line."), field="--at")
    for file, epsg in (("", options.epsg), *options.file_epsg.items()):
        try:
            if epsg is not None:
                geodesy.normalise_crs(epsg)
        except geodesy.GeodesyError as error:
            option = "--file-epsg" if file else "--epsg"
            yield Problem(str(error), file=file, field=option, value=str(epsg))


def _unit_faults(options: InputOptions, fields: Sequence[Field]) -> Iterator[Problem]:
    documented = {each.name: each.unit for each in fields if each.unit} | {"X": "m", "Y": "m"}
    for name, unit in options.units.items():
        own = documented.get(_field_of(name), unit)
        if _field_of(name) == "X" and unit in DIRECTIONS:
            continue
        if unit != own and not find_unit(unit) and not conversion_factor(unit, own):
            remedy = _("Give one of {units}.").format(units=", ".join(units_like(own) or [own]))
            yield Problem(_("The unit is not known."), remedy, field=f"--unit {name}", value=unit)
