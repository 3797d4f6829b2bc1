"""A download's geometry in the CRS that was asked for, and the words that say how it got there."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import shapely
from django.db.models import Avg, BinaryField, Case, F, Func, When
from django.db.models.functions import Floor
from django.utils.translation import gettext as _
from numpy.typing import NDArray
from pyproj import CRS

from downloads.download import Download, DownloadError
from downloads.rows import GEOMETRY, read_features
from geodesy import Geodesy, GeodesyError, Operation, crs_name, is_geographic
from geodesy.arrays import Box
from geodesy.crs import datum_of
from geodesy.datums import ED50
from geodesy.projection import projection_of
from geodesy.regions import CANARIAS_BOX
from themes.common_fields import EPSG
from themes.fields import Field
from themes.models import Dataset
from themes.query.selection import Selection, centre
from themes.references.installed import installed_geodesy
from themes.theme import WGS84_EPSG

CELLS_PER_DEGREE = 10
BESIDE_180 = (179.999999, -179.999999)
MOST_GAP = 1000  # between those two, in the units of a map that has no seam there


def check_epsg(epsg: int) -> None:
    try:
        projection_of(f"EPSG:{epsg}")
    except GeodesyError as error:
        raise DownloadError(str(error)) from error
    if len(CRS.from_epsg(epsg).axis_info) != 2:
        message = _("EPSG:{epsg} includes heights, which are not converted. Choose a flat CRS.")
        raise DownloadError(message.format(epsg=epsg))


def shift_sentences(operations: Iterable[Operation]) -> Iterator[str]:
    for each in operations:
        yield _("Datum shift from WGS 84: {operation}.").format(operation=_(each.name))
        if each.accuracy_m:
            yield _("Its accuracy is {metres:g} m.").format(metres=each.accuracy_m)
        elif each.accuracy_m is None:
            yield _("Its accuracy there is unknown.")


def shift_cautions(operations: Iterable[Operation]) -> Iterator[str]:
    if any(each.lacks_grid for each in operations):
        yield _(
            "The geometry was converted to ED50 by a Helmert transformation (EPSG:1632), "
            "up to 7 m off, because the NTv2 grid is not installed."
        )


def canarias_cautions(crs: str, datasets: Iterable[Dataset]) -> Iterator[str]:
    """No registered shift of ED50 covers the islands, so other programs apply none."""
    if datum_of(crs) is ED50 and any(CANARIAS_BOX.overlaps(Box(*e.bounds)) for e in datasets):
        yield _(
            "In Canarias a GIS shifts ED50 only if told to. Choose the transformation "
            "EPSG:1632, or these data will lie 220 m from where the portal shows them."
        )


class Placing:
    """Coordinates that the archive keeps in the CRS go out untouched. The rest take the archive's
    own operations. Without `epsg`, the CRS is the one asked for, and doubtful ones are refused."""

    def __init__(self, download: Download, epsg: int | None = None) -> None:
        self.epsg = epsg or download.options.epsg or WGS84_EPSG
        self._download, self._is_asked = download, epsg is None
        self._crs = f"EPSG:{self.epsg}"
        self._operations: dict[Operation, None] = {}
        self._has_kept = False

    def read(self, piece: Selection, columns: Sequence[Field]) -> pa.Table:
        """The columns, then WKB."""
        if self.epsg == WGS84_EPSG:
            return read_features(piece, columns)
        # Degrees that are kept would lose a line's run past 180.
        kept_epsg = 0 if is_geographic(self._crs) else self.epsg
        table = read_features(piece, [*dict.fromkeys([*columns, EPSG])], _kept(piece, kept_epsg))
        geometries = shapely.from_wkb(table[GEOMETRY].to_numpy())
        in_degrees = table[EPSG.name].to_numpy() != kept_epsg
        self._has_kept |= not in_degrees.all()
        if in_degrees.any():
            try:
                geometries[in_degrees] = self._moved(geometries[in_degrees])
            except GeodesyError as error:
                remedy = _("Choose another EPSG code, or a smaller selection.")
                raise DownloadError(f"{error} {remedy}") from error
        wkb = pa.array(shapely.to_wkb(geometries, byte_order=1), pa.binary())
        return table.select([each.name for each in columns]).append_column(GEOMETRY, wkb)

    def finish(self) -> None:
        """Tell the download what was done."""
        if self._is_asked and self.epsg != WGS84_EPSG:
            self._download.remarks.append(" ".join(self._sentences()))
        if self._is_asked:
            self._download.cautions.extend(shift_cautions(self._operations))
            self._download.cautions.extend(
                canarias_cautions(self._crs, self._download.selection.counts)
            )

    def _sentences(self) -> Iterator[str]:
        yield _("The geometry is in {crs} ({name}).").format(
            crs=self._crs, name=crs_name(self._crs)
        )
        if self._has_kept:
            yield _("Coordinates that the archive holds in this CRS are unchanged.")
        yield from shift_sentences(self._operations)

    @cached_property
    def _geodesy(self) -> Geodesy:
        """The first points choose a datum's operation, so it is shown the whole selection."""
        geodesy, selection = installed_geodesy(), self._download.selection
        if datum_of(self._crs) is None:
            lon, lat = (centre(selection.theme, axis) for axis in "XY")
            cells = selection.rows().values(
                column=Floor(lon * CELLS_PER_DEGREE), row=Floor(lat * CELLS_PER_DEGREE)
            )
            means = cells.annotate(lon=Avg(lon), lat=Avg(lat)).values_list("lon", "lat")
            places = np.array(means)
            geodesy.from_wgs84(places[:, 0], places[:, 1], self._crs)
        return geodesy

    def _moved(self, geometries: NDArray[Any]) -> NDArray[Any]:
        degrees, owners = shapely.get_coordinates(geometries, return_index=True)
        lon, lat = degrees.T
        if self._is_asked:
            x, y, operations = self._geodesy.checked_from_wgs84(lon, lat, self._crs)
            self._operations |= dict.fromkeys(operations)
        else:
            x, y = self._geodesy.from_wgs84(lon, lat, self._crs)
        for owner in np.unique(owners[lon > BESIDE_180[0]]):
            self._keep_whole(x, owners == owner, lon, lat)
        moved: NDArray[Any] = shapely.set_coordinates(geometries, np.column_stack([x, y]))
        return moved

    def _keep_whole(self, x: Any, own: Any, lon: Any, lat: Any) -> None:
        """A line across 180° must not come out as one around the world."""
        if own.sum() < 2:
            return
        if is_geographic(self._crs):
            turn = 2 * math.pi / CRS.from_epsg(self.epsg).axis_info[0].unit_conversion_factor
            x[own] = np.unwrap(x[own], period=round(turn, 6))
            return
        beside = self._geodesy.from_wgs84(BESIDE_180, [lat[own][0]] * 2, self._crs)
        if lon[own].max() > 180 and np.hypot(*np.diff(beside)) > MOST_GAP:
            message = _("A line crosses 180°, where the map of {name} ends.")
            raise GeodesyError(message.format(name=crs_name(self._crs)))


def _kept(piece: Selection, epsg: int) -> Case:
    line = "ST_MakeLine(ARRAY(SELECT ST_MakePoint(e, n) FROM unnest(%(expressions)s) AS v(e, n)))"
    template = line if piece.theme.is_line else "ST_MakePoint(%(expressions)s)"
    kept = Func(F("x"), F("y"), template=template, output_field=BinaryField())
    return Case(When(dataset__epsg=epsg, then=kept), default="geom", output_field=BinaryField())
