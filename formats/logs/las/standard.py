"""Any log as plain LAS 2.0 for other programs, written by lasio."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple, replace
from pathlib import Path

import numpy as np

from formats.logs.las.header import INDEX_MNEMONICS, Entry
from formats.logs.las.location import POSITION_MNEMONICS
from formats.logs.las.log import Log, constant_step
from formats.logs.las.writer import INDEX_UNITS, exact_decimals, unused_null
from formats.measurements import Series
from formats.units import metres_per

FIELD_WIDTH = 12
COLON_OF_NO_TIME = re.compile(r":(?![0-5]\d)")


def write_standard_las(
    path: Path, log: Log, name: str, lon: float, lat: float, comments: Sequence[str] = ()
) -> None:
    """The well's name and its place on WGS 84 replace the log's own, which go to ~Other."""
    import lasio

    curves, other = _curves(log), [*comments, *log.other]
    other += [f"Lithology {code:g} = {word}" for code, word in log.lithology.items()]
    las = lasio.LASFile()
    del las.version["DLM"]  # of LAS 3.0
    numbers = [_numbers(each, other) for each in curves]
    for curve, values in zip(curves, numbers, strict=True):
        about = _clean(Entry(curve.name, curve.unit, "-", curve.description))
        las.append_curve(curve.name, values, unit=about.unit, descr=about.description)
    las.well["NULL"].value = unused_null(numbers)
    own = [
        Entry("WELL", "", name, "WELL"),
        Entry("LATI", "DEG", f"{lat:.8f}", "LATITUDE"),
        Entry("LONG", "DEG", f"{lon:.8f}", "LONGITUDE"),
        Entry("GDAT", "", "WGS84", "GEODETIC DATUM"),
    ]
    blank = set(las.well.keys())  # the lines that the standard asks for
    for entry in map(_clean, [*own, *_kept(log.well, name, other)]):
        if entry.mnemonic in blank:
            blank.remove(entry.mnemonic)
            las.well[entry.mnemonic] = lasio.HeaderItem(*astuple(entry))
        else:
            las.well.append(lasio.HeaderItem(*astuple(entry)))
    for entry in map(_clean, _kept(log.parameters, name, other)):
        value = COLON_OF_NO_TIME.sub(";", entry.value)  # lasio would end the value there
        las.params.append(lasio.HeaderItem(*astuple(replace(entry, value=value))))
    las.other = "\n".join(" ".join(each.split()).lstrip("~ ") for each in other)
    if not las.curves[0].unit:  # or lasio would call it metres
        for mnemonic in INDEX_MNEMONICS:
            las.well[mnemonic].unit = ""

    sections = (las.well, las.params, las.curves)
    words = (f"{e.mnemonic}{e.unit}{e.value}{e.descr}" for each in sections for e in each)
    is_ascii = las.other.isascii() and all(each.isascii() for each in words)
    decimals = map(exact_decimals, numbers)
    with path.open("w", encoding="ascii" if is_ascii else "utf-8-sig", errors="replace") as file:
        las.write(
            file,
            version=2,
            wrap=False,
            STRT=float(numbers[0][0]),
            STOP=float(numbers[0][-1]),
            STEP=repr(constant_step(numbers[0])),
            column_fmt={n: f"%.{each}f" if each else "%s" for n, each in enumerate(decimals)},
            len_numeric_field=FIELD_WIDTH,
        )


def _curves(log: Log) -> list[Series]:
    """With names that are legal and differ. The first is a number, in metres or feet if a depth."""
    curves = list(log.series)
    if isinstance(curves[0].values, list):
        depth = log.depth
        is_whole = depth is not None and np.isfinite(depth.numbers).all()
        steps = Series("INDEX", np.arange(1.0, len(curves[0].values) + 1))
        first = depth if depth and is_whole else steps
        curves = [first, *(each for each in curves if each is not first)]
    if factor := metres_per(curves[0].unit):
        values = (
            curves[0].numbers if factor in INDEX_UNITS else (curves[0].numbers * factor).round(8)
        )
        curves[0] = replace(curves[0], values=values, unit=INDEX_UNITS.get(factor, "M"))
    taken: set[str] = set()
    for place, curve in enumerate(curves):
        stem = name = _mnemonic(curve.name)
        copy = 1
        while name.upper() in taken:
            copy += 1
            name = f"{stem}_{copy}"
        taken.add(name.upper())
        curves[place] = replace(curve, name=name)
    return curves


def _numbers(curve: Series, other: list[str]) -> np.ndarray:
    """LAS 2.0 holds no text, so each text gets a number, which `other` explains."""
    if not isinstance(curve.values, list):
        return curve.numbers
    codes = {text: n for n, text in enumerate(dict.fromkeys(filter(None, curve.values)), 1)}
    other += [f"{curve.name} {code} = {text}" for text, code in codes.items()]
    return np.array([codes.get(each or "", np.nan) for each in curve.values], np.float64)


def _kept(entries: Iterable[Entry], name: str, other: list[str]) -> Iterator[Entry]:
    for entry in entries:
        mnemonic = entry.mnemonic.upper()
        if mnemonic not in ("WELL", *INDEX_MNEMONICS, *POSITION_MNEMONICS):
            yield entry
        elif mnemonic not in INDEX_MNEMONICS and entry.value not in ("", name):
            other.append(f"In the source: {entry.mnemonic} = {entry.value} {entry.unit}")


def _mnemonic(name: str) -> str:
    return re.sub(r"[\s.:#~]+", "_", name).strip("_") or "UNNAMED"


def _clean(entry: Entry) -> Entry:
    """What would split a line elsewhere is replaced. lasio writes 0 for a unit without a value."""
    value = " ".join(entry.value.split())
    unit = re.sub(r"^\.", "0.", re.sub(r"[\s:]", "", entry.unit)) if value else ""
    description = " ".join(entry.description.replace(":", ";").split())
    return Entry(_mnemonic(entry.mnemonic), unit, value, description)
