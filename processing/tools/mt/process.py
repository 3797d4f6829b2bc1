"""One run of `mt`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import PurePosixPath

import numpy as np
from django.utils import timezone
from django.utils.translation import gettext as _
from pyproj import Geod

from formats.errors import FormatError, Problem
from formats.soundings import edi
from formats.text.fortran import ascii_text
from formats.timeseries import ats, columns
from formats.timeseries.trace import Trace
from geophysics import mt
from geophysics.mt.recording import LOCAL, REMOTE
from processing.parameters import option_error
from processing.run import Draft, Run
from processing.tools.mt import review, table
from processing.tools.mt.parameters import Parameters, excluded_s, rotation_deg
from processing.tools.mt.plot import draw
from processing.tools.mt.recordings import read_recordings
from processing.tools.mt.sensors import Sensors
from themes.columns.positions.coordinates import at_crs
from themes.columns.positions.placement import Placer
from themes.models.dataset import lacks_grid_warning

SAME_SITE_M = 500
REAL_CLOCK_S = 1e8  # a later start is a date, not a count of seconds from nowhere


@dataclass(frozen=True)
class Place:
    longitude: float | None = None
    latitude: float | None = None
    elevation_m: float | None = None


def process(run: Run, given: Parameters) -> None:
    turn_deg = rotation_deg(given.rotate)
    run.progress(0, _("Reading the recordings"))
    traces = read_recordings(run, given)
    site = [each for each in traces if each.channel not in REMOTE]
    place, name = _place(run, site), _name(given, site)
    sensors = Sensors(run, given)
    segments = _segments(run, sensors.channels(traces))
    origin_s = min(each.start_s or 0 for each in site)
    settings = mt.Settings(
        robust=given.estimator == "robust",
        despike=given.despike,
        periods_s=given.periods_s,
        bands_per_decade=given.bands_per_decade,
        q=given.q,
        window_samples=given.window,
        excluded_s=[excluded_s(each, origin_s) for each in given.exclude],
    )
    run.progress(0.2, stage := _("Estimating the transfer functions"))
    found = mt.transfer_functions(segments, settings, lambda x: run.progress(0.3 + 0.6 * x, stage))
    run.progress(0.9, _("Writing the results"))
    review.report_defects(run, f"{name}_left_out.csv", segments, found, origin_s)
    review.report_exclusions(
        run, segments, dict(zip(given.exclude, settings.excluded_s, strict=True))
    )
    review.report_bands(run, found, given.periods_s, sensors.lowest_calibrated_hz())
    angles_deg = mt.principal_axis_deg(found.impedance) if turn_deg is None else turn_deg
    turned = table.Turned.of(found, angles_deg)
    parameters = table.parameters(found, turned)
    review.report_quality(run, found, parameters)
    run.write_csv(f"{name}.csv", parameters)
    if given.cross_powers:
        run.write_csv(f"{name}_powers.csv", table.powers(found, sensors.is_remote_in_mv))
    sounding = _sounding(name, place, found, turned)
    _describe(sounding, given, found, origin_s)
    (run.folder / f"{name}.edi").write_bytes(edi.write(sounding))
    draw(run, name, parameters)
    run.draft = Draft("mt", (f"{name}.edi",))
    run.summary |= {
        "name": name,
        "periods": len(found.period_s),
        "shortest_period_s": float(found.period_s[0]),
        "longest_period_s": float(found.period_s[-1]),
        "periods_with_remote": int(found.has_remote.sum()),
        "runs": len(segments),
        "samples": sum(map(len, segments)),
    }


def _segments(run: Run, channels: Sequence[mt.Channel]) -> list[mt.Segment]:
    """The overlap with the remote. A rate that the remote lacks is processed alone."""
    alone = mt.align(channels)
    if not alone:
        message = _(
            "The site's channels have no overlap: ex, ey, hx and hy share no time and rate."
        )
        raise FormatError(Problem(message))
    if not any(each.name in REMOTE for each in channels):
        return alone
    shared = mt.align(channels, (*LOCAL, *REMOTE))
    if not shared:
        message = _("The site and the remote have no overlap. Site: {site}. Remote: {remote}.")
        spans = {"site": _spans(channels, "hx"), "remote": _spans(channels, "rx")}
        remedy = _("Give a remote that recorded at the same time and rate, or none.")
        raise FormatError(Problem(message.format(**spans), remedy))
    segments = list(shared)
    for rate_hz in dict.fromkeys(each.rate_hz for each in alone):
        own = [each for each in alone if each.rate_hz == rate_hz]
        share = sum(len(each) for each in shared if each.rate_hz == rate_hz) / sum(map(len, own))
        if not share:
            text = _("The remote has no overlap at {rate:g} Hz, which was processed without it.")
            run.warn(text.format(rate=rate_hz))
            segments += own
        elif share < 0.99:
            text = _("At {rate:g} Hz, only the {share:.0%} that overlaps the remote was used.")
            run.warn(text.format(rate=rate_hz, share=share))
    return segments


def _spans(channels: Sequence[mt.Channel], name: str) -> str:
    text = _("{start} to {end} at {rate:g} Hz")
    return "; ".join(
        text.format(start=_moment(each.start_s), end=_moment(each.end_s), rate=each.rate_hz)
        for each in [each for each in channels if each.name == name][:5]
    )


def _date(time_s: float) -> datetime | None:
    return datetime.fromtimestamp(time_s, UTC) if REAL_CLOCK_S < time_s < 1e10 else None


def _moment(time_s: float) -> str:
    return f"{date:%Y-%m-%dT%H:%M:%S}" if (date := _date(time_s)) else f"{time_s:.10g} s"


def _name(given: Parameters, site: Sequence[Trace]) -> str:
    """The option, else the header's, else that of the site's folder, archive or file."""
    path = PurePosixPath(site[0].source.name)
    own = path.stem if site[0].format == columns.FORMAT else PurePosixPath(path.parts[0]).stem
    if site[0].format == ats.FORMAT and len(path.parts) == 1:
        own = own[:3]  # the logger's number, in either scheme of names
    return file_stem(given.name or next((each.site for each in site if each.site), own))


def file_stem(name: str) -> str:
    return re.sub(r"[^\w.-]+", "_", ascii_text(name)).strip("._-")[:60] or "site"


def _place(run: Run, site: Sequence[Trace]) -> Place:
    placed = [each for each in site if each.longitude is not None]
    longest = max(placed, key=lambda each: len(each.samples) / (each.rate_hz or 1), default=None)
    own = Place(longest.longitude, longest.latitude, longest.elevation_m) if longest else Place()
    if run.options.at:
        given = _given_place(run, own.elevation_m)
        if longest and (distance_m := _distance_m(given, longest)) > SAME_SITE_M / 10:
            text = _("The position is that of --at. The recorded one is {distance:.0f} m away.")
            run.warn(text.format(distance=distance_m))
        return given
    for each in placed:
        if longest and (distance_m := _distance_m(own, each)) > SAME_SITE_M:
            message = _("It was recorded {distance:.0f} m from {other}.")
            raise each.source.error(
                message.format(distance=distance_m, other=longest.source.name),
                _("Give one site at a time, or --at if a recorded position is wrong."),
            )
    if not longest:
        run.warn(_("No position was given or recorded, so the EDI has none. Give --at X,Y."))
    return own


def _given_place(run: Run, elevation_m: float | None) -> Place:
    if len(run.options.at) != 2:
        raise option_error("--at", _("A site has one position: give X,Y."))
    (x, y), crs = run.options.at, at_crs(run.options)
    placer = Placer(run.geodesy, anywhere=True)
    placed = placer.place(np.array([x], float), np.array([y], float), crs)
    if placed.astray[0]:
        raise FormatError(Problem(*placer.explain(x, y, crs), field="--at"))
    if any(each.operation.lacks_grid for each in placer.routes):
        run.warn(lacks_grid_warning())
    return Place(float(placed.lon[0]), float(placed.lat[0]), elevation_m)


def _distance_m(place: Place, trace: Trace) -> float:
    ends = place.longitude, place.latitude, trace.longitude, trace.latitude
    return float(Geod(ellps="WGS84").inv(*ends)[2])


def _sounding(
    name: str, place: Place, found: mt.TransferFunctions, turned: table.Turned
) -> edi.Sounding:
    sounding = edi.Sounding(
        name,
        1 / found.period_s,
        impedance=turned.impedance,
        impedance_variance=table.variances(turned.impedance_covariance).reshape(-1, 2, 2),
        impedance_rotation_deg=turned.angle_deg,
        **vars(place),
    )
    if found.has_tipper.any():
        sounding.tipper, sounding.tipper_rotation_deg = turned.tipper, turned.angle_deg
        sounding.tipper_variance = table.variances(turned.tipper_covariance)
    return sounding


def _describe(
    sounding: edi.Sounding, given: Parameters, found: mt.TransferFunctions, origin_s: float
) -> None:
    sounding.head = {"FILEBY": "sigeof", "FILEDATE": f"{timezone.now():%m/%d/%y}"}
    if date := _date(origin_s):
        sounding.head["ACQDATE"] = f"{date:%m/%d/%y}"
    sounding.head["PROGVERS"] = f"sigeof {version('sigeof')}"
    sounding.info = (
        f"Estimated by the {given.estimator} method, in bands of Q {given.q:g}.\n"
        f"{found.has_remote.sum()} of {len(found.period_s)} periods have a remote reference.\n"
        "X is north and Y is east before ZROT. Time goes as exp(+iwt).\n"
        f"A declination of {given.declination_deg:g} degrees was allowed for.\n"
        "Z is in mV/km/nT. A variance is that of the complex value."
    )
