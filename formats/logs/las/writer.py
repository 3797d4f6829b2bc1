"""Writing LAS 2.0 in the layout of SIGEOF's format document, section 6.12."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count

import numpy as np
from numpy.typing import NDArray

from formats.logs.las.header import INDEX_MNEMONICS, Entry
from formats.logs.las.location import POSITION_MNEMONICS, crs_labels
from formats.logs.las.log import Log, constant_step
from formats.units import metres_per

_MIN_DECIMALS = 4
_MAX_DECIMALS = 12
INDEX_UNITS = {1.0: "M", 0.3048: "FT"}
_VERSION = (
    Entry("VERS", "", "2.0", "Identificador de la version LAS"),
    Entry("WRAP", "", "NO", "Estructura de los datos"),
    Entry("DLM", "", "SPACE", "Caracter delimitador entre datos"),
)


@dataclass(frozen=True, kw_only=True)
class Site:
    """What the archive says of the well. It takes the place of what the log's header says."""

    name: str
    x_m: float
    y_m: float
    epsg: int
    z_m: float | None = None
    date: str | None = None  # yyyy[-mm[-dd]]
    area: str | None = None
    locality: str | None = None
    province: str | None = None
    contractor: str | None = None
    client: str | None = None
    origin: str | None = None


def las_file_name(name: str, code: int, run: int) -> str:
    """NOMBRE_XXXX_R.las, in characters that every file system takes."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    stem = re.sub(r"[^A-Za-z0-9-]+", "_", plain).strip("_-")[:100] or "SONDEO"
    return f"{stem}_{code:04d}_{run}.las"


def fits_layout(log: Log) -> bool:
    """LAS 2.0 has no place for text curves, nor for the further sections of LAS 3.0."""
    has_text = any(isinstance(each.values, list) for each in log.series)
    return not (has_text or log.has_other_sections)


def write_las(log: Log, site: Site) -> bytes:
    """Values keep their units and every digit. Windows-1252 where that can hold the text."""
    text = "".join(f"{' '.join(line.splitlines())}\r\n" for line in _lines(log, site))
    try:
        return text.encode("cp1252")
    except UnicodeEncodeError:
        return text.encode("utf-8-sig")


def _lines(log: Log, site: Site) -> Iterator[str]:
    columns = [each.numbers for each in log.series]
    null = unused_null(columns)
    cells = [_cells(column, null) for column in columns]
    index = log.curves[0]
    index = replace(index, unit=INDEX_UNITS.get(metres_per(index.unit) or 0, index.unit))
    (step,) = _cells(np.array([constant_step(columns[0])]), null)
    null_text = _shortest(null)
    required = [
        Entry("STRT", index.unit, cells[0][0].strip(), "Start (Inicio de las medidas)"),
        Entry("STOP", index.unit, cells[0][-1].strip(), "Stop (Fin de las medidas)"),
        Entry("STEP", index.unit, step, "Intervalo de medicion. Es cero si no es cte"),
        Entry("NULL", "", null_text, "Valor nulo"),
        *_site_entries(site, null_text),
    ]
    yield "~Version Section"
    yield from map(_line, _VERSION)
    yield "~Well Section"
    yield from map(_line, required)
    yield from _further_lines(log.well, required)
    if log.lithology:
        yield "#INICIO_LITOLOGIA"
        yield from (f"# {_shortest(code)}={name}" for code, name in log.lithology.items())
        yield "#FIN_LITOLOGIA"
    yield "~Curve Section"
    yield from map(_line, (index, *log.curves[1:]))
    yield "~Parameter Section"
    yield from _further_lines(log.parameters, [])
    if log.other:
        yield from ("~Other Section", *log.other)
    yield "~A"
    yield from map(" ".join, zip(*cells, strict=True))


def _site_entries(site: Site, null: str) -> list[Entry]:
    datum, system = crs_labels(site.epsg)
    date = "-".join(reversed((site.date or "").split("-")))
    return [
        Entry("WELL", "", site.name, "Nombre del sondeo"),
        Entry("DATE", "", date, "Fecha de realizacion del sondeo. dd-mm-yyyy"),
        Entry("FLD", "", site.area or "", "Area"),
        Entry("LOC", "", site.locality or "", "Localizacion"),
        Entry("PROV", "", site.province or "", "Provincia"),
        Entry("X", "M", _shortest(round(site.x_m, 3)), "Coordenadas X"),
        Entry("Y", "M", _shortest(round(site.y_m, 3)), "Coordenadas Y"),
        Entry("Z", "M", null if site.z_m is None else _shortest(site.z_m), "Altitud del sondeo"),
        Entry("GDAT", "", datum, "Datum geodesico"),
        Entry("HZCS", "", system, "Sistema de proyeccion"),
        Entry("COMP", "", site.contractor or "", "Realizador de la campana"),
        Entry("CUSTOMER", "", site.client or "", "Cliente"),
        Entry("ORIGIN", "", site.origin or "", "Origen"),
    ]


def _further_lines(entries: list[Entry], written: list[Entry]) -> Iterator[str]:
    """What was replaced becomes a comment, as does a position that the new datum would shift."""
    values = {each.mnemonic: each.value for each in written}
    for entry in entries:
        mnemonic = entry.mnemonic.upper()
        if mnemonic not in (*values, *POSITION_MNEMONICS):
            yield _line(entry)
        elif mnemonic not in INDEX_MNEMONICS and entry.value not in ("", values.get(mnemonic)):
            yield f"# En el original: {_line(entry)}"


def _line(entry: Entry) -> str:
    value = " ".join(entry.value.split())
    is_words = " " in value and re.search(r"[^\W\d]", value)
    if (is_words or ":" in value) and '"' not in value:
        value = f'"{value}"'
    # Other programs start the description at the last colon.
    description = entry.description.replace(":", ";")
    name = entry.mnemonic if entry.mnemonic.endswith(".") else f"{entry.mnemonic:<4}"
    return f"{f'{name}.{entry.unit}':<13} {value:>20}: {description}".rstrip()


def _shortest(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def unused_null(columns: Sequence[NDArray[np.float64]]) -> float:
    nulls = chain((-999.25,), (1.0 - 10**digits for digits in count(5)))
    return next(each for each in nulls if not any((column == each).any() for column in columns))


def exact_decimals(column: NDArray[np.float64]) -> int | None:
    """The fewest that lose nothing, if a fixed number of them will do."""
    given = column[np.isfinite(column)]
    exact = (
        places
        for places in range(_MIN_DECIMALS, _MAX_DECIMALS + 1)
        if np.abs(given).max(initial=0) < 10.0 ** (15 - places)
        and (np.round(given, places) == given).all()
    )
    return next(exact, None)


def _cells(column: NDArray[np.float64], null: float) -> list[str]:
    """Aligned."""
    places = exact_decimals(column)
    spell = (f"{{:.{places}f}}" if places else "{!r}").format
    missing = _shortest(null)
    cells = [spell(value) if value == value else missing for value in column.tolist()]
    width = max(map(len, cells))
    return [cell.rjust(width) for cell in cells]
