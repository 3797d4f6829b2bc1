"""The stored columns that follow from a record's position."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from django.contrib.gis.geos import LineString, Point

import geodesy
from geodesy.territory import territory
from geophysics.arrays import Floats
from ingest.storing.binary_copy import points_as_ewkb
from ingest.storing.table_crs import table_coordinates
from themes.columns.positions.placement import Placement, Placer, crosses_180
from themes.common_fields import NH50K
from themes.models import Dataset, Georeference


@dataclass
class Locator:
    dataset: Dataset
    placer: Placer
    georeference_ids: dict[int, int]  # by index of the route

    def point_columns(
        self, x: Floats, y: Floats, placed: Placement, given: Mapping[str, pa.Array]
    ) -> dict[str, pa.Array]:
        """`given` holds the source's own nh50k and nh200k."""
        table_x, table_y = self._table_coordinates(x, y, placed)
        ids = np.zeros(len(self.placer.routes), np.int64)
        for index in np.flatnonzero(np.bincount(placed.route)):
            ids[index] = self._georeference_id(int(index))
        numbers = {"source_x": x, "source_y": y, "x": table_x, "y": table_y}
        return {
            "geom": points_as_ewkb(placed.lon, placed.lat),
            "georeference_id": pa.array(ids[placed.route]),
            **{name: pa.array(each) for name, each in numbers.items()},
            **sheet_columns(placed.lon, placed.lat, given),
        }

    def record_columns(
        self, x: Floats, y: Floats, placed: Placement, given: Mapping[str, int | None]
    ) -> dict[str, Any]:
        """The same for one site or line. A line's sheet is that of its middle."""
        table_x, table_y = self._table_coordinates(x, y, placed)
        numbers = {"source_x": x, "source_y": y, "x": table_x, "y": table_y}
        columns: dict[str, Any] = {"georeference_id": self._georeference_id(int(placed.route[0]))}
        if self.dataset.theme.is_line:
            lon = (
                placed.lon % 360 if crosses_180(placed.lon) else placed.lon
            )  # so it runs on past 180°
            line = LineString(np.column_stack([lon, placed.lat]), srid=4326)
            middle = line.interpolate_normalized(0.5)
            columns |= {name: each.tolist() for name, each in numbers.items()} | {"geom": line}
            for name, values in (("x", table_x), ("y", table_y)):
                columns |= {f"{name}_min": float(values.min()), f"{name}_max": float(values.max())}
        else:
            middle = Point(placed.lon[0], placed.lat[0], srid=4326)
            columns |= {name: float(each[0]) for name, each in numbers.items()} | {"geom": middle}
        own = {name: pa.array([given[name]], pa.int64()) for name in ("nh50k", "nh200k")}
        sheets = sheet_columns(np.array([middle.x]), np.array([middle.y]), own)
        return columns | {name: each[0].as_py() for name, each in sheets.items()}

    def _table_coordinates(self, x: Floats, y: Floats, placed: Placement) -> tuple[Floats, Floats]:
        degrees = (placed.lon, placed.lat)
        return table_coordinates(self.placer, self.dataset.epsg, (x, y), degrees, placed.route)

    def _georeference_id(self, index: int) -> int:
        if index not in self.georeference_ids:
            route = self.placer.routes[index]
            self.georeference_ids[index] = Georeference.objects.get_or_create(
                dataset=self.dataset,
                crs=route.crs,
                operation=route.operation.name,
                accuracy_m=route.operation.accuracy_m,
            )[0].pk
        return self.georeference_ids[index]


def _sheets_at(lon: Floats, lat: Floats) -> tuple[Any, Any, Any]:
    """As `geodesy.sheet_labels`. Another index has one scale, and its codes need not be numbers."""
    if (served := territory()).is_spain:
        return geodesy.sheet_labels(lon, lat)
    codes, index = [each.code for each in served.sheets], served.sheet_indices(lon, lat)
    _least, most = NH50K.valid or (0, 0)
    numbers = [int(code) if code.isdecimal() and int(code) <= most else 0 for code in codes]
    return np.array([*codes, None], object)[index], np.array([*numbers, 0])[index], index * 0


def sheet_columns(lon: Floats, lat: Floats, given: Mapping[str, pa.Array]) -> dict[str, pa.Array]:
    """A number in the source wins over the computed one."""
    labels, nh50k, nh200k = _sheets_at(lon, lat)
    columns = {}
    for name, computed in (("nh50k", nh50k), ("nh200k", nh200k)):
        columns[name] = pc.coalesce(given[name], pa.array(computed, mask=computed == 0))
        columns[f"{name}_given"] = given[name].is_valid()
    elsewhere = pc.not_equal(given["nh50k"], pa.array(nh50k)).fill_null(False)
    own_label = given["nh50k"].cast(pa.string())
    columns["sheet_id"] = pc.if_else(elsewhere, own_label, pa.array(labels, pa.string()))
    return columns
