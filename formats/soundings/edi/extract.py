"""One sounding of a file as a file of its own, with every block that belongs to it."""

import re

from formats.soundings.edi.blocks import OPTION, Block
from formats.soundings.edi.position import (
    LATITUDE,
    LONGITUDE,
    Place,
    locate,
    metres_per_unit,
    reference_for,
)
from formats.soundings.edi.sites import MT, SPECTRA, Site, read_sites
from formats.soundings.edi.writer import angle_text, quoted
from formats.source import Source
from formats.text.fortran import ascii_text

_PLACE = (*LATITUDE, *LONGITUDE)


def extract(
    source: Source, encoding: str | None, index: int, name: str, longitude: float, latitude: float
) -> bytes:
    """The lines of the sounding at `index`, in ASCII, under this name and WGS 84 position."""
    site = read_sites(source, encoding)[index]
    place = Place(longitude, latitude)
    head = site.document.first("HEAD") or Block(source, "HEAD", 0, [">HEAD"])
    stated = {"DATAID": quoted(name), **_options(place)}
    if "DATUM" in head.options:
        stated["DATUM"] = "WGS84"
    if not site.is_alone and (elevation_m := locate(site, [])[1]) is not None:
        stated["ELEV"] = f"{elevation_m / metres_per_unit(head):.2f}"
    lines = _restated(head, stated, _PLACE)
    for block in _own_blocks(site):
        if block is site.sections[0].reference:
            options = _options(reference_for(site, place), "REF")
            lines += _restated(block, options, tuple(f"REF{each}" for each in _PLACE))
        elif block is site.sections[0].start:
            lines += _restated(block, {}, _PLACE)
        else:
            lines += block.lines
    text = "".join(f"{line}\r\n" for line in [*lines, ">END"])
    return re.sub(r"[^\0-~]", lambda each: ascii_text(each[0]) or " ", text).encode("ascii")


def _options(place: Place, prefix: str = "") -> dict[str, str]:
    return {
        f"{prefix}LAT": angle_text(place.latitude),
        f"{prefix}LONG": angle_text(place.longitude),
    }


def _own_blocks(site: Site) -> list[Block]:
    """Sections that are not soundings, such as time series, go with each sounding."""
    foreign = {
        block
        for section in site.document.sections
        if section not in site.sections and section.start.name in (MT, SPECTRA)
        for block in (section.start, *section.blocks, section.reference)
        if block is not section.reference or block is not site.sections[0].reference
    }
    kept, is_foreign_definition = [], False
    for block in site.document.blocks:
        if block.name not in ("HMEAS", "EMEAS"):
            is_foreign_definition = block.name == "=DEFINEMEAS" and block in foreign
        if not (block in foreign or is_foreign_definition or block.name in ("HEAD", "END")):
            kept.append(block)
    return kept


def _restated(block: Block, options: dict[str, str], dropped: tuple[str, ...]) -> list[str]:
    """The block with these options first, and without their former values."""
    lines = []
    for line in block.lines:
        keys = [each for each in OPTION.finditer(line) if each[1]]
        ends = [each.start() for each in keys[1:]] + [len(line)]
        for key, end in reversed(list(zip(keys, ends, strict=False))):
            if key[1].upper() in (*options, *dropped):
                line = line[: key.start()] + line[end:]
        if line.strip() or not keys:
            lines.append(line)
    return [lines[0], *(f"  {key}={value}" for key, value in options.items()), *lines[1:]]
