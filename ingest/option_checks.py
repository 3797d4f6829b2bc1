"""Faults in the options themselves, found before any file is read."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from django.utils.translation import gettext as _

import geodesy
from formats.errors import FormatError, Problem
from formats.text.headings import heading_key
from themes.columns.options import InputOptions
from themes.fields import Field
from themes.units import conversion_factor, find_unit, units_like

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
        return {names.get(heading_key(name), name): value for name, value in given.items()}

    options = replace(options, columns=renamed(options.columns), units=renamed(options.units))
    problems = [*_position_faults(options), *_unit_faults(options, fields)]
    remedy = _("The fields are {fields}.").format(fields=", ".join(known))
    for option, given in (("--map", options.columns), ("--unit", options.units)):
        unknown = () if more_names else (name for name in given if name not in known)
        message = _("There is no such field.")
        problems += [Problem(message, remedy, field=option, value=name) for name in unknown]
    if problems:
        raise FormatError(*problems)
    return options


def _position_faults(options: InputOptions) -> Iterator[Problem]:
    if len(options.at) not in (0, 2, 4) or not all(map(math.isfinite, options.at)):
        yield Problem(_("Give X,Y, or X,Y,X2,Y2 for a line."), field="--at")
    if options.epsg is not None:
        try:
            geodesy.normalise_crs(options.epsg)
        except geodesy.GeodesyError as error:
            yield Problem(str(error), field="--epsg", value=str(options.epsg))


def _unit_faults(options: InputOptions, fields: Sequence[Field]) -> Iterator[Problem]:
    documented = {each.name: each.unit for each in fields if each.unit} | {"X": "m", "Y": "m"}
    for name, unit in options.units.items():
        own = documented.get(name, unit)
        if unit != own and not find_unit(unit) and not conversion_factor(unit, own):
            remedy = _("Give one of {units}.").format(units=", ".join(units_like(own) or [own]))
            yield Problem(_("The unit is not known."), remedy, field=f"--unit {name}", value=unit)
