"""Deciding where a table's positions are, and in which CRS."""

from dataclasses import dataclass, field, replace
from functools import cached_property, reduce

import numpy as np
from django.utils.translation import gettext as _
from pyproj import Geod

import geodesy
from formats.errors import FormatError
from formats.table import Batch, Column, Table
from geodesy import utm_zone
from geodesy.stated import StatedCrs, crs_in_prose
from geodesy.territory import territory
from themes.columns.headings import find_column
from themes.columns.mapping import no_such_column
from themes.columns.options import InputOptions
from themes.columns.positions.axes import (
    Axis,
    Pair,
    axis_of,
    coordinate_pairs,
)
from themes.columns.positions.coordinates import (
    PositionColumns,
    at_crs,
    read_positions,
    whole_numbers,
)
from themes.columns.positions.datum_column import DATUM_HEADINGS, statements
from themes.columns.positions.direction import directed
from themes.columns.positions.pairs import Drawback, drawbacks
from themes.columns.positions.split_angles import with_parts

WGS84 = "EPSG:4326"
SAME_PLACE_M = 0.05
# A geometry reprojected by a cruder shift is metres off; one on another datum, 200 m.
LARGEST_DISAGREEMENT_M = 100
COARSE_STEPS_DEG = (1 / 60, 0.01)
DEGREE_M = 111_000
COMPARED_ROWS = 2000
EPSG_HEADINGS = ("epsg", "srid")
ZONE_HEADINGS = ("huso", "huso_utm", "utm_zone", "zona_utm")
LOOSE_ZONE_HEADINGS = ("zone", "zona")  # may as well number the parts of a survey
NEARBY_ZONES = 3


class NoPositionError(FormatError):
    """The table has no coordinates at all."""


@dataclass
class PositionChoice:
    """`documented_epsg` is what SIGEOF's own COORX and COORY mean in this theme."""

    table: Table
    sample: Batch
    options: InputOptions
    shifts: geodesy.Geodesy
    documented_epsg: int | None = None
    may_lack_crs: bool = False  # the table is a record's own, and ingest settles its CRS later
    warnings: list[str] = field(default_factory=list)

    def choose(self) -> PositionColumns:
        told = self.options.columns
        if "geometry" in (told.get("X"), told.get("Y")) and self.table.has_points:
            return self._geometry()
        if pair := self._told_pair("X", "Y"):
            return self._columns(pair)
        pairs = self._pairs()
        documented = next((each for each in pairs if each[0].is_documented), None)
        if self.table.has_points and (self._crs() or not pairs):
            return self._against_geometry(documented) if documented else self._geometry()
        if pairs:
            return self._against_angles(self._columns(min(pairs, key=self._drawbacks)), pairs)
        if self.options.at:
            return PositionColumns(at_crs(self.options), at=self.options.at[:2])
        headings = ", ".join(each.name for each in self.table.columns)
        remedy = _("Name them with --map X=COLUMN --map Y=COLUMN, or give --at X,Y.")
        message = _("No position was found among the columns {columns}.").format(columns=headings)
        raise NoPositionError(*self.table.source.error(message, remedy).problems)

    def one_of_each_kind(self, must_agree: bool) -> list[PositionColumns]:
        """The best pair in metres and the best in degrees, the better first."""
        pairs = [self._told_pair("X", "Y"), self._told_pair("LON", "LAT")]
        is_told = any(pairs)
        best: dict[bool, Pair] = {}
        for pair in filter(None, [*pairs, *sorted(self._pairs(), key=self._drawbacks)]):
            best.setdefault(pair[0].in_degrees, pair)
        chosen = [self._columns(each) for each in best.values()]
        if chosen and must_agree and not is_told:
            self._against_angles(chosen[0], list(best.values()))
        return chosen

    def _pairs(self) -> list[Pair]:
        told = self.options.columns.values()
        mapped = [find_column(self.table.columns, each) for each in told if each]
        pairs = coordinate_pairs([each for each in self.table.columns if each not in mapped])
        return [each for each in pairs if self._has_values(each)] or pairs

    def _crs(self) -> str | None:
        return f"EPSG:{self.options.epsg}" if self.options.epsg else self.table.crs

    @cached_property
    def _datum_column(self) -> tuple[str, StatedCrs]:
        """Its heading, and what its first rows say."""
        if "EPSG" not in self.options.columns:
            for wanted in DATUM_HEADINGS:
                column = find_column(self.table.columns, wanted)
                if column and (said := statements(column.name, self.sample.cells[column.name])):
                    return column.name, reduce(StatedCrs.completed_by, said.values())
        return "", StatedCrs()

    @cached_property
    def _in_words(self) -> StatedCrs:
        texts = map(crs_in_prose, (self.table.notes, self.table.cover))
        return reduce(StatedCrs.completed_by, texts, self._datum_column[1])

    def _stated(self, axis: Axis) -> StatedCrs:
        """What the file says of this axis. Its heading comes before the rest."""
        words = crs_in_prose(axis.column.description).completed_by(self._in_words)
        if axis.epsg:
            return crs_in_prose(f"EPSG:{axis.epsg}")
        if axis.datum_epsg or (axis.zone and axis.zone != words.zone):
            datum = f"EPSG:{axis.datum_epsg}" if axis.datum_epsg else words.geographic
            return StatedCrs(datum, None, axis.zone)
        return words

    def _has_values(self, pair: Pair) -> bool:
        return self.sample.cells[pair[0].column.name].null_count < len(self.sample)

    def _told_pair(self, *names: str) -> Pair | None:
        """--map may name one axis alone, if the other's heading is plain."""
        told = [self._column(name, ()) for name in names]
        if not any(told):
            return None
        axes = []
        for index, column in enumerate(told):
            known = [axis_of(each, index) for each in ([column] if column else self.table.columns)]
            own = [*filter(None, known)] or ([Axis(column)] if column else [])
            if len(own) != 1:
                raise self.table.source.error(_("--map needs both X and Y."))
            axes += [replace(own[0], kind="degrees")] if names[0] == "LON" else own
        return axes[0], axes[1]

    def _column(self, name: str, headings: tuple[str, ...]) -> Column | None:
        if name not in self.options.columns:
            found = (find_column(self.table.columns, each) for each in headings)
            return next(filter(None, found), None)
        wanted = self.options.columns[name]
        column = find_column(self.table.columns, wanted)
        if wanted and not column:
            raise FormatError(no_such_column(self.table, name, wanted))
        return column

    def _drawbacks(self, pair: Pair) -> Drawback:
        return drawbacks(pair[0], self._stated(pair[0]), self.options.epsg)

    def _geometry(self) -> PositionColumns:
        crs = self._crs()
        if not crs:
            raise self.table.source.error(_("The file declares no CRS."), _("Give --epsg."))
        self._warn_of_override(crs, self.table.crs)
        return PositionColumns(crs)

    def _warn_of_override(self, crs: str, declared: str | None) -> None:
        if declared and geodesy.normalise_crs(declared) != geodesy.normalise_crs(crs):
            text = _("The file says {declared}, but it was read as {used}.")
            names = {"declared": geodesy.crs_name(declared), "used": geodesy.crs_name(crs)}
            self.warnings.append(text.format(**names))

    def _columns(self, pair: Pair) -> PositionColumns:
        x, y = pair
        if x.in_degrees or (self.options.epsg and geodesy.is_geographic(self._crs())):
            pair = with_parts(pair, self.table.columns, self.sample)
        names = {"x": x.column.name, "y": y.column.name}
        if x.is_loose:
            text = _(
                "{x} and {y} were taken as the position. --map X=COLUMN --map Y=COLUMN chooses."
            )
            self.warnings.append(text.format(**names))
        per_row = None if self.options.epsg else self._column("EPSG", EPSG_HEADINGS)
        if per_row and self.sample.cells[per_row.name].null_count < len(self.sample):
            return PositionColumns(None, self._directed(pair, None), epsg_column=per_row.name)
        is_left_to_ingest = self.may_lack_crs and self.options.epsg
        crs = (replace(self, warnings=[]) if is_left_to_ingest else self)._crs_of(x, names)
        heading, datum = ("", StatedCrs()) if x.epsg or x.datum_epsg else self._datum_column
        if datum.geographic and crs and geodesy.is_geographic(crs):
            datum = StatedCrs(datum.geographic)  # angles are the same in every zone
        stated = self._stated(x)
        if self.may_lack_crs and self.table.crs and not x.epsg:
            stated = StatedCrs.of(self.table.crs)
        chosen = PositionColumns(
            crs, self._directed(pair, crs), datum_column=heading, datum=datum, stated=stated
        )
        return self._with_zones(chosen) if crs else chosen

    def _directed(self, pair: Pair, crs: str | None) -> Pair:
        pair, warnings = directed(pair, self.table, self.sample, self.options.units.get("X"), crs)
        self.warnings += warnings
        return pair

    def _crs_of(self, x: Axis, names: dict[str, str]) -> str | None:
        named = f"EPSG:{x.epsg}" if x.epsg else None
        crs = self._crs() if self.options.epsg or not named else named
        if crs is None:
            crs = self._crs_in_words(x, names)
            return crs if crs or self.may_lack_crs else self._assumed_crs(x, names)
        if x.in_degrees and not geodesy.is_geographic(crs):
            crs = geodesy.geographic_base(crs)
            text = _("{x} and {y} are angles, so they were read as {crs}.")
            self.warnings.append(text.format(crs=geodesy.crs_name(crs), **names))
        if self.options.epsg:
            self._warn_of_contradiction(x, crs)
        elif named:
            text = _("{x} and {y} were read as {crs}, as their headings say. --epsg gives another.")
            self.warnings.append(text.format(crs=crs, **names))
        return crs

    def _warn_of_contradiction(self, axis: Axis, crs: str) -> None:
        stated = self._stated(axis)
        if axis.epsg:
            self._warn_of_override(crs, f"EPSG:{axis.epsg}")
        elif stated.contradicts(crs):
            text = _("The file says {declared}, but it was read as {used}.")
            self.warnings.append(text.format(declared=stated, used=geodesy.crs_name(crs)))
        elif self.table.crs and not axis.in_degrees:
            self._warn_of_override(crs, self.table.crs)

    def _crs_in_words(self, axis: Axis, names: dict[str, str]) -> str | None:
        stated = self._stated(axis)
        if crs := stated.geographic if axis.in_degrees else stated.projected:
            text = _("{x} and {y} were read as {crs}, as the file says. --epsg gives another.")
            self.warnings.append(text.format(crs=f"{crs} ({geodesy.crs_name(crs)})", **names))
        return crs

    def _documented_crs(self, axis: Axis) -> str | None:
        if axis.in_degrees:
            return WGS84
        crs = f"EPSG:{self.documented_epsg}"
        return crs if self.documented_epsg and not geodesy.is_geographic(crs) else None

    def _assumed_crs(self, axis: Axis, names: dict[str, str]) -> str:
        crs = self._documented_crs(axis) if axis.is_documented or axis.in_degrees else None
        stated = self._stated(axis)
        if crs is None or stated.contradicts(crs):
            message = _("The file does not say which CRS {x} and {y} are in.").format(**names)
            if stated:
                message += " " + _("It names only {part}.").format(part=stated)
            usual = (
                _("{epsg} for {crs}").format(epsg=each, crs=geodesy.crs_name(f"EPSG:{each}"))
                for each in territory().usual_epsgs
            )
            remedy = _("Give --epsg: {usual}, 4326 for WGS 84 degrees.").format(
                usual=", ".join(usual)
            )
            raise self.table.source.error(message, remedy)
        text = _("The file names no CRS, so {x} and {y} were read as {crs}. --epsg gives another.")
        if stated.rivals:
            text = _(
                "The file names {datums}. {x} and {y} were read as {crs}: check, or give --epsg."
            )
            names = names | {"datums": ", ".join(map(geodesy.crs_name, stated.rivals))}
        self.warnings.append(text.format(crs=f"{crs} ({geodesy.crs_name(crs)})", **names))
        return crs

    def _with_zones(self, chosen: PositionColumns) -> PositionColumns:
        """A column of UTM zones may describe the coordinates, or only where the points lie."""
        assert chosen.crs
        zone = utm_zone(chosen.crs)
        column = self._column("HUSO", ZONE_HEADINGS) if zone else None
        if zone and not column and "HUSO" not in self.options.columns:
            column = self._column("HUSO", LOOSE_ZONE_HEADINGS)
            zones = whole_numbers(self.sample, column.name) if column else np.zeros(0)
            nearby = np.abs(zones[zones > 0] - zone) <= NEARBY_ZONES
            column = column if 2 * nearby.sum() > len(nearby) else None
        if column is None:
            return chosen
        return replace(chosen, zone_column=column.name, zones_apply="HUSO" in self.options.columns)

    def _against_angles(self, chosen: PositionColumns, pairs: list[Pair]) -> PositionColumns:
        """Longitude and latitude beside projected coordinates show a wrong zone or datum."""
        angles = next((each for each in pairs if each[0].in_degrees and not each[0].is_loose), None)
        if not (angles and chosen.pair and chosen.crs) or chosen.pair[0].in_degrees:
            return chosen
        named = angles[0].epsg
        datums = [f"EPSG:{named}"] if named else [WGS84, geodesy.geographic_base(chosen.crs)]
        whole = self._directed(with_parts(angles, self.table.columns, self.sample), None)
        gap_m = min(
            np.median(self._gaps_m(chosen, PositionColumns(each, whole))) for each in datums
        )
        rounding_m = self._rounding_m(PositionColumns(WGS84, whole))
        if LARGEST_DISAGREEMENT_M + rounding_m < gap_m < np.inf:
            headings = [axis.column.name for axis in (*chosen.pair, *angles)]
            message = _("Read as {crs}, {x} and {y} lie {distance:.0f} m from {lon} and {lat}.")
            names = dict(zip(("x", "y", "lon", "lat"), headings, strict=True))
            message = message.format(crs=geodesy.crs_name(chosen.crs), distance=gap_m, **names)
            remedy = _("Check --epsg, or choose with --map X=COLUMN --map Y=COLUMN.")
            if not self.options.epsg:
                raise self.table.source.error(message, remedy)
            self.warnings.append(f"{message} {remedy}")
        return chosen

    def _rounding_m(self, angles: PositionColumns) -> float:
        """How far off they may be for having been written with few digits."""
        read = read_positions(angles, self.table, self.sample, self.options)
        degrees = np.r_[read.x, read.y]
        for step in COARSE_STEPS_DEG:
            if not (np.abs(degrees / step - np.round(degrees / step)) > 1e-6).any():
                return step * DEGREE_M
        return 0

    def _against_geometry(self, pair: Pair) -> PositionColumns:
        """The documented columns win. The geometry shows which CRS they are in."""
        per_row = self._column("EPSG", EPSG_HEADINGS)
        options = [self._documented_crs(pair[0]), self._crs(), self.table.crs]
        candidates = [PositionColumns(each, pair) for each in dict.fromkeys(options) if each]
        if per_row:
            candidates.insert(0, PositionColumns(None, pair, epsg_column=per_row.name))
        if not self._has_values(pair):
            return self._geometry()
        geometry = PositionColumns(self.table.crs or self._crs())
        gaps_m = [self._gaps_m(each, geometry) for each in candidates]
        # Equal datums differ by less than the rounding, and the documented one comes first.
        best = int(np.argmin([round(min(np.median(each), 1e8)) for each in gaps_m]))
        typical_m, largest_m = np.median(gaps_m[best]), gaps_m[best].max()
        names = {"x": pair[0].column.name, "y": pair[1].column.name}
        if typical_m > LARGEST_DISAGREEMENT_M:
            message = _("{x} and {y} are not where the file's geometry is.").format(**names)
            remedy = _("Give --map X=geometry, or --map X={x} --map Y={y} with --epsg.")
            raise self.table.source.error(message, remedy.format(**names))
        if largest_m > SAME_PLACE_M:
            text = _(
                "{x} and {y} were used. The file's geometry lies up to {distance:.1f} m from them; "
                "--map X=geometry uses it instead."
            )
            self.warnings.append(text.format(distance=largest_m, **names))
        return candidates[best]

    def _gaps_m(self, one: PositionColumns, other: PositionColumns) -> np.ndarray:
        gaps = Geod(ellps="WGS84").inv(*self._degrees(one), *self._degrees(other))[2]
        known = gaps[np.isfinite(gaps)]
        return known if len(known) else np.array([np.inf])

    def _degrees(self, columns: PositionColumns) -> tuple[np.ndarray, np.ndarray]:
        read = read_positions(columns, self.table, self.sample, self.options)
        lon, lat = np.full((2, len(self.sample)), np.nan)
        for crs, mask in read.by_crs.items():
            rows = np.flatnonzero(mask)[:COMPARED_ROWS]
            placed = self.shifts.to_wgs84(read.x[rows], read.y[rows], crs)
            lon[rows], lat[rows] = placed.lon, placed.lat
        return lon, lat
