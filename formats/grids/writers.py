"""Grids as files for a GIS or a contouring program."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pyproj import CRS
from pyproj.exceptions import CRSError

from formats.errors import FormatError, Problem
from formats.grids.whole import Grid
from formats.table import Lattice
from translation import gettext as _

_SURFER_BLANK = "1.70141e38"
_SURFER_VALUES_PER_LINE = 10


class Band(NamedTuple):
    values: NDArray[np.floating]
    name: str = ""
    unit: str = ""


def write_geotiff(path: Path, grid: Grid, name: str = "", unit: str = "") -> None:
    """One compressed band in the array's precision, with NaN as its null."""
    write_bands(path, [Band(grid.values, name, unit)], grid.lattice, grid.crs)


def write_bands(
    path: Path,
    bands: Sequence[Band],
    lattice: Lattice,
    crs: str | None,
    *,
    tags: Mapping[str, str] | None = None,
    cloud_optimised: bool = False,
) -> None:
    """A GeoTIFF of several grids on the same nodes."""
    import rasterio

    values = np.stack([_checked(Grid(each.values, lattice, crs)).values for each in bands])
    tiled = {"driver": "GTiff", "tiled": True}
    optimised = {"driver": "COG", "blocksize": 256, "resampling": "average", "predictor": "yes"}
    with rasterio.open(
        path,
        "w",
        width=lattice.width,
        height=lattice.height,
        count=len(bands),
        dtype=values.dtype,
        crs=crs,
        transform=rasterio.Affine(*lattice.transform),
        nodata=np.nan,
        compress="deflate",
        bigtiff="if_safer",
        **(optimised if cloud_optimised else tiled),
    ) as dataset:
        dataset.write(values)
        dataset.descriptions = [each.name for each in bands]
        dataset.units = [each.unit for each in bands]
        dataset.update_tags(**(tags or {}))


def write_netcdf(
    path: Path, grid: Grid, name: str, described: Mapping[str, str], about: Mapping[str, str]
) -> None:
    """Classic netCDF by the CF conventions, of a north-up grid with a CRS.

    `described` holds the attributes of its one variable, and `about` those of the file.
    """
    from scipy.io import netcdf_file

    values, lattice, crs = _checked(grid)
    dx, b, left, d, dy, top = lattice.transform
    if b or d or dy > 0 or not crs:
        raise ValueError(f"{lattice} in {crs} is not north-up in a known CRS")
    system = CRS.from_user_input(crs)
    axes = {each["axis"]: each for each in system.cs_to_cf()}
    x, y = ("lon", "lat") if system.is_geographic else ("x", "y")
    centres = {  # rising, as GMT and xarray's slices expect
        y: (top + dy * (np.arange(lattice.height) + 0.5))[::-1],
        x: left + dx * (np.arange(lattice.width) + 0.5),
    }
    with netcdf_file(path, "w") as file:
        _set_attributes(file, {"Conventions": "CF-1.8", **about})
        for (dimension, places), axis in zip(centres.items(), "YX", strict=True):
            file.createDimension(dimension, len(places))
            variable = file.createVariable(dimension, "f8", (dimension,))
            variable[:] = places
            _set_attributes(variable, axes.get(axis, {"axis": axis}))
        mapping = file.createVariable("crs", "i4", ())
        mapping.data[...] = 0
        _set_attributes(mapping, system.to_cf())
        variable = file.createVariable(name, values.dtype, (y, x))
        variable[:] = values[::-1]
        _set_attributes(variable, {**described, "grid_mapping": "crs"})
        variable._FillValue = values.dtype.type(np.nan)


def _set_attributes(target: Any, attributes: Mapping[str, Any]) -> None:
    """scipy would write a Python float in single precision, and refuse text that is not ASCII."""
    for name, value in attributes.items():
        setattr(target, name, value.encode() if isinstance(value, str) else np.asarray(value, "f8"))


def write_surfer(path: Path, grid: Grid) -> list[Path]:
    """Surfer ASCII, and the CRS in a .prj beside it. Gives the files written."""
    values, lattice, crs = _checked(grid)
    dx, b, left, d, dy, top = lattice.transform
    if b or d or min(values.shape) < 2:
        message = _("A Surfer grid cannot be rotated, and needs two rows and two columns.")
        raise FormatError(Problem(message, _("Write a GeoTIFF instead."), path.name))
    values = values[:: 1 if dy > 0 else -1, :: 1 if dx > 0 else -1]
    known = values[~np.isnan(values)]
    limits = (
        sorted((left + dx / 2, left + dx * (lattice.width - 0.5))),
        sorted((top + dy / 2, top + dy * (lattice.height - 0.5))),
        (known.min(), known.max()) if known.size else (0, 0),
    )
    with path.open("w", encoding="ascii", newline="\r\n") as stream:
        stream.write(f"DSAA\n{lattice.width} {lattice.height}\n")
        stream.writelines(f"{low!s} {high!s}\n" for low, high in limits)
        for row in values:
            words = np.where(np.isnan(row), _SURFER_BLANK, row.astype(str)).tolist()
            for start in range(0, len(words), _SURFER_VALUES_PER_LINE):
                stream.write(" ".join(words[start : start + _SURFER_VALUES_PER_LINE]) + "\n")
            stream.write("\n")
    if crs is None:
        return [path]
    prj = path.with_suffix(".prj")
    prj.write_text(_prj_text(CRS.from_user_input(crs)), encoding="utf-8")
    return [path, prj]


def _prj_text(crs: CRS) -> str:
    try:
        return crs.to_wkt("WKT1_ESRI")
    except CRSError:  # a method that ESRI's dialect has no name for
        return crs.to_wkt()


def _checked(grid: Grid) -> Grid:
    values, lattice, crs = grid
    if values.shape != (lattice.height, lattice.width):
        raise ValueError(f"an array of shape {values.shape} does not fit {lattice}")
    kind = np.float32 if values.dtype == np.float32 else np.float64
    return Grid(np.where(np.isfinite(values), values, np.nan).astype(kind), lattice, crs)
