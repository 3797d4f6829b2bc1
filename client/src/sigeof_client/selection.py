"""One theme's records at one moment, in each of the forms that the portal gives them."""

import io
import shutil
import tempfile
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import urlencode

import geopandas
import pandas as pd
import pyarrow.parquet

from sigeof_client.cache import Cache, part_in
from sigeof_client.errors import DataChangedError, PortalError, PortalWarning
from sigeof_client.filters import plain
from sigeof_client.transport import Transport

if TYPE_CHECKING:
    import lasio
    import xarray


@dataclass(frozen=True, repr=False)
class Citation:
    """As a string, it is the text to put in a report."""

    text: str
    credits: list[str]  # a citation and a licence for each campaign
    address: str  # gives the same records for good
    as_of: str
    query: dict[str, str]
    count: int
    datasets: list[dict[str, int]]  # each with its id, version, campaign and count
    warnings: list[str]

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> "Citation":
        return cls(**{each.name: content[each.name] for each in fields(cls)})

    def __repr__(self) -> str:
        return "\n".join([self.text, *self.credits])


class Selection:
    """Made by `Portal.select`. Every request carries its moment, so all its tables are of the same
    versions, whatever is published meanwhile."""

    def __init__(
        self, transport: Transport, cache: Cache | None, theme: dict[str, Any], citation: Citation
    ) -> None:
        self._transport, self._cache, self._theme = transport, cache, theme
        self._filter = citation.query | {"as_of": citation.as_of}
        self.theme: str = theme["slug"]
        self.count, self.citation = citation.count, citation

    def __repr__(self) -> str:
        return f"<Selection of {self.count} {self.theme} records as of {self.citation.as_of}>"

    def records(self, epsg: int | None = None) -> geopandas.GeoDataFrame:
        """A row for each record, with its geometry in longitude and latitude, or in `epsg`."""
        with self._file("parquet", epsg=epsg) as path:
            frame = geopandas.read_parquet(path)
            frame.attrs = self._attributes(path)
        if len(frame) != self.count:
            raise DataChangedError(self.count, len(frame))
        return frame

    def readings(self) -> pd.DataFrame:
        """A row for each reading. `ID` is that of its record."""
        return self._table("readings")

    def models(self) -> pd.DataFrame:
        """A row for each layer or cell of each public model. `ID` is that of its record."""
        return self._table("models")

    def grid(
        self, value: str | None = None, cell: float | None = None, epsg: int | None = None
    ) -> "xarray.DataArray":
        """Points are gridded by the portal, on cells of `cell` metres. Stored grids come as they
        are. `value` is a field; by default, the first that has values."""
        import rioxarray

        asked = {"value": value if self._theme["grid_values"] else None, "cell": cell, "epsg": epsg}
        with self._file("tif", **asked) as path:
            opened: Any = rioxarray.open_rasterio(path, masked=True, driver="GTiff")
            with opened:
                bands = opened.load()
        names = bands.attrs["long_name"]
        names = [names] if isinstance(names, str) else list(names)
        if value and value not in names:
            raise PortalError(f"The grid has no {value}. Choose one of: {', '.join(names)}.")
        grid: xarray.DataArray = bands.isel(band=names.index(value or names[0]), drop=True)
        grid.name = value or names[0]
        field = next(each for each in self._theme["fields"] if each["name"] == grid.name)
        said = {name: grid.attrs[name] for name in ("method", "warnings") if name in grid.attrs}
        grid.attrs = {"long_name": field["label"], "units": field["unit"], **said}
        grid.attrs["citation"] = str(self.citation)
        for text in said.get("warnings", "").splitlines():
            if text not in self.citation.warnings:
                warnings.warn(text, PortalWarning, stacklevel=2)
        return grid

    def logs(self) -> dict[str, "lasio.LASFile"]:
        """Each log, by the name of its LAS 2.0 file, which starts with its record's ID."""
        import lasio

        with self._file("las.zip") as path, zipfile.ZipFile(path) as archive:
            return {
                name.removesuffix(".las"): lasio.read(
                    io.StringIO(archive.read(name).decode("utf-8-sig"))
                )
                for name in archive.namelist()
                if name.endswith(".las") and "/" not in name
            }

    def download(self, path: str | PathLike[str], **options: Any) -> Path:
        """Save a file in the format that its name ends with, such as `area.shp.zip`. `options` are
        those of the download: `epsg`, `tables`, `dialect`, and for a grid `value` and `cell`."""
        path, offered = Path(path), self._formats()
        suffix = next((each for each in offered if path.name.lower().endswith(f".{each}")), None)
        if suffix is None:
            raise ValueError(f"End the name with one of: {', '.join(offered)}.")
        with self._file(suffix, **options) as fetched, part_in(path.parent) as part:
            shutil.copyfile(fetched, part)
            part.replace(path)
        return path

    def _formats(self) -> list[str]:
        return [*self._theme["formats"], *(("tif", "nc") if self._theme["grid_values"] else ())]

    def _table(self, name: str) -> pd.DataFrame:
        with self._file("parquet", tables=name) as path:
            frame = pd.read_parquet(path)
            frame.attrs = self._attributes(path)
        return frame

    def _attributes(self, path: Path) -> dict[Any, Any]:
        about = {each.name: each.metadata or {} for each in pyarrow.parquet.read_schema(path)}
        units, labels = (
            {name: each[key].decode() for name, each in about.items() if each.get(key)}
            for key in (b"unit", b"description")
        )
        said = {"citation": str(self.citation), "warnings": self.citation.warnings}
        return {"units": units, "labels": labels, **said}

    @contextmanager
    def _file(self, suffix: str, **options: Any) -> Iterator[Path]:
        """Whole, and checked against the portal as it is now, be it from the cache or not."""
        options = {name: plain(value) for name, value in options.items() if value is not None}
        cache, transport = self._cache, self._transport
        edition = self._edition() if cache else None
        key = [
            transport.api,
            transport.language,
            self.theme,
            self._filter,
            self.count,
            suffix,
            options,
            edition,
        ]
        if cache and edition and (kept := cache.find(key)):
            yield kept
            return
        with part_in(cache.folder if cache else Path(tempfile.gettempdir())) as part:
            self._fetch(suffix, options, part)
            found = transport.json(f"themes/{self.theme}/count/", self._filter)["count"]
            if found != self.count:
                raise DataChangedError(self.count, found)
            yield (
                cache.keep(key, part) if cache and edition and edition == self._edition() else part
            )

    def _edition(self) -> str | None:
        """It changes with whatever the records show: a withdrawal, a model, a new datum shift."""
        moment = {name: text for name, text in self._filter.items() if name in ("as_of", "dataset")}
        return self._transport.etag(f"themes/{self.theme}/count/?{urlencode(moment)}")

    def _fetch(self, suffix: str, options: dict[str, Any], target: Path) -> None:
        try:
            path = f"themes/{self.theme}/download.{suffix}"
            self._transport.save(path, self._filter | options, target)
        except PortalError as refusal:
            # It may be too large or too slow to be given at once. The queue makes no grids.
            if refusal.status not in (422, 503) or suffix not in self._theme["formats"]:
                raise
            selections = [{"theme": self.theme, "filter": self._filter}]
            order = {"selections": selections, "format": suffix, **options}
            made = self._transport.run_job("exports/", order, target)
            if not made["name"].endswith(f".{suffix}"):
                message = f"The selection takes several {suffix} files. Choose another format."
                raise PortalError(message) from None
