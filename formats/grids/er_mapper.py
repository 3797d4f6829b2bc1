"""ER Mapper grids: a text header, and a file of bare samples with the bands' lines in turn."""

import re
from collections.abc import Iterator
from pathlib import PurePosixPath

import numpy as np

from formats.declared_crs import crs_from_definition, crs_from_sidecar
from formats.grids.layout import VALUE, Layout, blanked, export_again, header_count, header_number
from formats.source import ReadOptions, Source
from formats.table import Batch, Column, Table, unique_names
from formats.text.decoding import head_text
from formats.text.numbers import parse_angle
from formats.units import metres_per
from geodesy.stated import crs_in_label
from translation import gettext as _

_MAX_BANDS = 256
_SAMPLES = {
    **{f"unsigned{8 * size}bitinteger": f"u{size}" for size in (1, 2, 4)},
    **{f"signed{8 * size}bitinteger": f"i{size}" for size in (1, 2, 4)},
    **{f"ieee{size}bytereal": f"f{size}" for size in (4, 8)},
}
_AXES = (("eastings", "northings"), ("metersx", "metersy"), ("longitude", "latitude"))


class _Header:
    """Values by their block and keyword, in lower case: "cellinfo.xdimension"."""

    def __init__(self, source: Source) -> None:
        self.source, self.bands = source, list[dict[str, str]]()
        self.values: dict[str, str] = {}
        blocks: list[str] = []
        for line in head_text(source, 1 << 20).split("\n"):
            words = line.lower().split()
            if words[1:2] == ["begin"]:
                blocks.append(words[0])
                self.bands += [{}] * (words[0] == "bandid")
            elif words[1:2] == ["end"]:
                del blocks[-1:]
            elif blocks and "=" in line:
                key, _equals, text = line.partition("=")
                key, text = key.strip().lower(), text.strip()
                text = text[1:].partition('"')[0] if text[:1] == '"' else text.partition("#")[0]
                self.values.setdefault(f"{blocks[-1]}.{key}", text.strip())
                if blocks[-1] == "bandid":
                    self.bands[-1][key] = text.strip()

    def text(self, key: str, default: str = "") -> str:
        return self.values.get(key) or default

    def number(self, key: str, default: str = "") -> float:
        return header_number(self.source, key, self.text(key, default))

    def count(self, key: str, default: str = "") -> int:
        return header_count(self.source, key, self.text(key, default))

    def angle(self, key: str, default: str = "") -> float:
        """Degrees, minutes and seconds between colons, or a plain number."""
        try:
            if ":" in (text := self.text(key, default)):
                return parse_angle(text) or 0.0
        except ValueError:
            pass
        return self.number(key, default)


def recognises(source: Source) -> bool:
    return re.search(r"(?im)^[ \t]*DatasetHeader\s+Begin", head_text(source, 1024)) is not None


def read(source: Source, options: ReadOptions) -> list[Table]:
    header = _Header(source)
    kinds = (
        header.text("datasetheader.datasettype", "ERStorage"),
        header.text("rasterinfo.celltype"),
    )
    if kinds[0].lower() != "erstorage" or kinds[1].lower() not in _SAMPLES:
        raise source.error(
            _("This ER Mapper header describes no plain grid, but an ECW image or the like."),
            _("Export the grid itself, as a GeoTIFF of data values."),
        )
    is_big_endian = header.text("datasetheader.byteorder").lower() == "msbfirst"
    dtype = np.dtype((">" if is_big_endian else "<") + _SAMPLES[kinds[1].lower()])
    columns, layout, data = _bands(header), _layout(header), _data_file(header)
    start = max(header.count("datasetheader.headeroffset", "0"), 0)
    layout.check(data, (data.path.stat().st_size - start) / dtype.itemsize / len(columns))
    has_null = header.text("rasterinfo.nullcellvalue", "nan").lower() != "nan"
    null = header.number("rasterinfo.nullcellvalue") if has_null else np.nan

    def values(stored: np.ndarray) -> np.ma.MaskedArray:
        native = stored.astype(dtype.newbyteorder("=")).ravel()
        if dtype.kind == "f":
            return np.ma.asarray(blanked(native, null))
        return np.ma.masked_array(native, native == null)

    def batches() -> Iterator[Batch]:
        cube = np.memmap(data.path, dtype, "r", start, (layout.rows, len(columns), layout.points))
        for rows, points in layout.windows():
            bands = {each.name: values(cube[rows, n, points]) for n, each in enumerate(columns)}
            yield layout.batch(rows.start * layout.points + points.start, bands)

    table = Table("er-mapper", source, columns, batches, has_points=True, companions=[data])
    table.lattice = layout.lattice()
    _read_crs(header, table)
    return [table]


def _data_file(header: _Header) -> Source:
    """Only among the header's own neighbours: a path in DataFile is never followed."""
    source = header.source
    named = PurePosixPath(header.text("datasetheader.datafile").replace("\\", "/")).name
    folder = PurePosixPath(source.name).parent
    by_name = {each.name.casefold(): each for each in source.neighbours if each.path != source.path}
    for name in filter(None, (named, source.stem)):
        if found := by_name.get(str(folder / name).casefold()):
            return found
    raise source.error(
        _("The file {name}, which holds the grid's values, is missing.").format(
            name=named or source.stem
        ),
        _("Deliver it in the folder of its header."),
    )


def _bands(header: _Header) -> list[Column]:
    count = header.count("rasterinfo.nrofbands", "1")
    if not 0 < count <= _MAX_BANDS:
        message = _("This value is not possible here.")
        raise header.source.error(message, export_again(), field="NrOfBands", value=str(count))
    bands = [*header.bands, *[{}] * count][:count]
    names = [
        each.get("value") or (f"band{number}" if count > 1 else VALUE)
        for number, each in enumerate(bands, 1)
    ]
    # The name of a lone band is mostly that of a colour layer, such as "Pseudo".
    names = unique_names(names) if count > 1 else [VALUE]
    return [Column(name, each.get("units")) for name, each in zip(names, bands, strict=True)]


def _layout(header: _Header) -> Layout:
    """The registration point is the north-west corner of its cell, which may be any."""
    source = header.source
    axes = next((pair for pair in _AXES if header.text(f"registrationcoord.{pair[0]}")), None)
    if axes is None or header.angle("coordinatespace.rotation", "0"):
        raise source.error(
            _("The ER Mapper grid is rotated, or has no registration point."),
            _("Export the grid as a GeoTIFF, with its coordinates."),
        )
    x, y = (header.angle(f"registrationcoord.{each}") for each in axes)
    dx, dy = (header.number(f"cellinfo.{axis}dimension") for axis in "xy")
    column, row = (header.number(f"rasterinfo.registrationcell{axis}", "0") for axis in "xy")
    if not min(dx, dy) > 0:
        raise source.error(_("The grid's cell size must be above zero."), export_again())
    size = header.count("rasterinfo.nrofcellsperline"), header.count("rasterinfo.nroflines")
    return Layout(*size, (x + (0.5 - column) * dx, y - (0.5 - row) * dy), (dx, 0.0), (0.0, -dy))


def _read_crs(header: _Header, table: Table) -> None:
    datum, projection, unit = (
        header.text(f"coordinatespace.{key}").upper() for key in ("datum", "projection", "units")
    )
    zone = re.fullmatch(r"(NUTM|SUTM|MGA|TMAMG)([0-9]{1,2})", projection)
    if projection.startswith("EPSG:"):
        table.crs = crs_from_definition(projection, table.warnings)
    elif projection == "GEODETIC":
        table.crs = crs_in_label(datum).geographic
    elif zone and (unit in ("", "NATURAL") or metres_per(unit) == 1):
        table.notes = f"{datum} UTM zone {int(zone[2])}{'N' if zone[1] == 'NUTM' else 'S'}"
        table.crs = crs_in_label(table.notes).projected
    if not table.crs and (prj := table.source.companion(".prj")):
        table.crs = crs_from_sidecar(prj, table.warnings)
        table.companions.append(prj)
    if not table.crs and projection not in ("", "RAW", "LOCAL") and not table.warnings:
        message = _("The coordinate system {name!r} is not understood. Give it with --epsg.")
        table.warnings.append(message.format(name=f"{datum} {projection} {unit}".strip()))
