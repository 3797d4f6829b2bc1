"""The variables of a netCDF file, whether it is classic or built on HDF5."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formats.grids.layout import export_again
from formats.source import Source
from translation import gettext as _

CLASSIC_SIGNATURES = (b"CDF\x01", b"CDF\x02")
HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"

_DAMAGE = (ArithmeticError, LookupError, MemoryError, OSError, RuntimeError, TypeError, ValueError)
_BARE_DIMENSION = "This is a netCDF dimension but not a netCDF variable"


@dataclass(frozen=True)
class Variable:
    name: str
    dimensions: tuple[str, ...]
    shape: tuple[int, ...]
    attributes: Mapping[str, Any]
    read: Callable[[Any], NDArray[Any]]

    def text(self, key: str) -> str:
        value = self.attributes.get(key)
        if isinstance(value, bytes):
            value = value.decode(errors="replace")
        return value.strip("\0 ") if isinstance(value, str) else ""

    def numbers(self, key: str) -> NDArray[Any]:
        values = np.ravel(self.attributes.get(key, []))
        return values if values.dtype.kind in "iuf" else values.astype(np.float64)


@contextmanager
def open_variables(source: Source) -> Iterator[dict[str, Variable]]:
    opener = _classic if source.head(4) in CLASSIC_SIGNATURES else _hdf5
    try:
        with opener(source) as variables:
            yield {variable.name: variable for variable in variables}
    except _DAMAGE as error:
        raise source.error(_("The netCDF file is damaged or cut off."), export_again()) from error


@contextmanager
def _classic(source: Source) -> Iterator[list[Variable]]:
    from scipy.io import netcdf_file

    with source.path.open("rb") as stream, netcdf_file(stream, mmap=True) as file:

        def read(name: str, index: Any) -> NDArray[Any]:
            return np.array(file.variables[name].data[index])  # a copy outlives the mapping

        yield [
            Variable(name, v.dimensions, v.shape, v._attributes, partial(read, name))
            for name, v in file.variables.items()
        ]


@contextmanager
def _hdf5(source: Source) -> Iterator[list[Variable]]:
    """Only what the file itself stores: HDF5 can also point to other files."""
    import h5py

    with h5py.File(source.path, "r", locking=False) as file:
        own = (name for name in file if isinstance(file.get(name, getlink=True), h5py.HardLink))
        items = {name: file[name] for name in own}
        variables = [
            Variable(name, _dimensions(item), item.shape, item.attrs, item.__getitem__)
            for name, item in items.items()
            if isinstance(item, h5py.Dataset) and not item.external and not item.is_virtual
        ]
        yield [v for v in variables if not v.text("NAME").startswith(_BARE_DIMENSION)]


def _dimensions(dataset: Any) -> tuple[str, ...]:
    if "DIMENSION_LIST" not in dataset.attrs:
        return (dataset.name.lstrip("/"),) * dataset.ndim
    scales = dataset.attrs["DIMENSION_LIST"]
    return tuple(str(dataset.file[scale[0]].name).lstrip("/") for scale in scales)
