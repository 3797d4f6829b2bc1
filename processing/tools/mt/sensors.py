"""From traces to channels: units, dipoles, coils, gains, delays and azimuths."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import PurePosixPath

from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.text.headings import heading_key
from formats.timeseries import calibration, calibration_xml, columns
from formats.timeseries.calibration import Calibration, Coil
from formats.timeseries.columns import CHANNELS
from formats.timeseries.trace import MILLIVOLTS, Response, Trace
from formats.units import conversion_factor
from geophysics import mt
from geophysics.arrays import Complexes, Floats
from geophysics.mt.defects import is_dead
from processing.parameters import option_error
from processing.run import Run
from processing.tools.mt.parameters import (
    FIELD_UNITS,
    Parameters,
    numbers_by_key,
    texts_by_key,
)

HORIZONTAL = ("hx", "hy", "ex", "ey", "rx", "ry")
MAGNETIC = ("hx", "hy", "hz", "rx", "ry")
HIGHEST_CHOPPED_RATE_HZ = 512  # the loggers' own rule


class Sensors:
    """What the files and the options say of each channel. The options win."""

    def __init__(self, run: Run, given: Parameters) -> None:
        self._run, self._given = run, given
        self._azimuths = numbers_by_key("--azimuths", given.azimuths, HORIZONTAL, (0, 360))
        self._dipoles = numbers_by_key("--dipoles", given.dipoles, ("ex", "ey"), (1e-3, 1e6))
        self._gains = numbers_by_key("--gains", given.gains, CHANNELS, (1e-9, 1e9))
        self._delays = numbers_by_key("--delays", given.delays, CHANNELS, (0, 1e6))
        self._coils = texts_by_key("--coils", given.coils, MAGNETIC)
        everything = [each for sources in run.sources.values() for each in sources]
        files = list(filter(calibration.recognises, everything))
        self._xml_files = list(filter(calibration_xml.recognises, everything))
        if not any(each in (*files, *self._xml_files) for each in run.sources["calibration"]):
            files += run.sources["calibration"][:1]  # to be refused with the reason
        self._tables = [calibration.read(each, run.options.read.encoding) for each in files]
        self._responses: list[tuple[Trace, Response]] = []
        self.is_remote_in_mv = False

    def channels(self, traces: Sequence[Trace]) -> list[mt.Channel]:
        channels = []
        problems: list[Problem] = []
        for trace in self._alive(traces):
            try:
                channels.append(self._channel(trace))
            except FormatError as error:
                problems += error.problems
        if problems:
            raise FormatError(*dict.fromkeys(problems))
        if self._run.sources["calibration"] and not self._responses:
            message = _("No channel takes these tables. For columns in mV, give --coils hx=FILE.")
            raise option_error("--calibration", message)
        return channels

    def lowest_calibrated_hz(self) -> float:
        """Of the site's slowest recording, which gives the longest periods."""
        own = [(trace, each) for trace, each in self._responses if trace.channel[0] == "h"]
        slowest_hz = min((trace.rate_hz or 0 for trace, _table in own), default=0)
        tables = (each for trace, each in own if trace.rate_hz == slowest_hz)
        return max((float(each.frequency_hz[0]) for each in tables), default=0)

    def _alive(self, traces: Sequence[Trace]) -> list[Trace]:
        alive: list[Trace] = []
        dead: list[Trace] = []
        for each in traces:
            (dead if is_dead(each.samples) else alive).append(each)
        names = {each.channel for each in alive} | {"hz"}
        message = _("The channel {name} is dead: it does not vary.")
        remedy = _("Check the sensor's cable, and --channels.")
        problems = [
            Problem(message.format(name=each.channel), remedy, each.source.name)
            for each in dead
            if each.channel not in names
        ]
        if problems:
            raise FormatError(*problems)
        for each in dead:
            text = _("The channel {name} in {file} is dead, and was left out.")
            self._run.warn(text.format(name=each.channel, file=each.source.name))
        return alive

    def _channel(self, trace: Trace) -> mt.Channel:
        name = trace.channel
        assert trace.rate_hz
        size, response = self._sensitivity(trace)
        azimuth_deg = self._azimuths.get(name, trace.azimuth_deg)
        if azimuth_deg is None:
            azimuth_deg = 90 if name.endswith("y") else 0
        return mt.Channel(
            name,
            trace.samples,
            trace.rate_hz,
            trace.start_s or 0,
            gain=size * self._gains.get(name, 1) / trace.scale,
            response=response,
            azimuth_deg=azimuth_deg + self._given.declination_deg,
            delay_s=self._delays.get(name, 0),
        )

    def _sensitivity(self, trace: Trace) -> tuple[float, Callable[[Floats], Complexes] | None]:
        """The trace's units for one of the field's."""
        name, wanted = trace.channel, FIELD_UNITS[trace.channel[0]]
        usual = MILLIVOLTS if name in self._dipoles or name in self._coils else wanted
        unit = trace.unit or usual
        if trace.format == columns.FORMAT:
            unit = self._run.options.units.get(name.upper(), unit)
        if usual == wanted and (factor := conversion_factor(unit, wanted)):
            return 1 / factor, None
        if not (millivolts := conversion_factor(unit, MILLIVOLTS)):
            message = _("This unit cannot be converted to {unit}.").format(unit=usual)
            remedy = _("Give --unit {field}={unit}.").format(field=name.upper(), unit=usual)
            raise trace.source.error(message, remedy, field=name, value=unit)
        if name.startswith("e"):
            if not (length_m := self._dipoles.get(name, trace.dipole_m)):
                remedy = _("Give --dipoles {name}=METRES.").format(name=name)
                raise trace.source.error(_("The dipole's length is not known."), remedy)
            return length_m / 1000 / millivolts, None
        if table := self._response(trace):
            self._responses.append((trace, table))
            return 1 / millivolts, partial(mt.coil_response, table.frequency_hz, table.mv_per_nt)
        if name.startswith("r"):  # its response cancels in the estimate
            self.is_remote_in_mv = True
            return 1 / millivolts, None
        coil = f"{name} {trace.sensor} {trace.sensor_serial or ''}"
        raise FormatError(
            Problem(
                _("The calibration of the coil {coil} is missing.").format(
                    coil=" ".join(coil.split())
                ),
                _("Give its table with --calibration; --coils {name}=FILE assigns one.").format(
                    name=name
                ),
            )
        )

    def _response(self, trace: Trace) -> Response | None:
        name = self._coils.get(trace.channel)
        table = self._named_table(name) if name else self._own_table(trace)
        table = table or self._logged_table(trace)
        if table is None:
            return trace.response
        chopper = None if None in table.responses else self._chopper(trace)
        if chopper not in table.responses:
            message = _("The calibration with the chopper {state} is missing.")
            remedy = _("Add that table, or give --chopper if the header is wrong.")
            raise table.source.error(message.format(state="on" if chopper else "off"), remedy)
        for text in table.warnings[chopper]:
            self._run.warn(text)
        return table.responses[chopper]

    def _named_table(self, name: str) -> Calibration:
        for table in self._tables:
            if name.casefold() in (
                each.casefold() for each in (table.source.stem, table.source.name, _base(table))
            ):
                return table
        raise option_error("--coils", _("No calibration table has this name."), value=name)

    def _own_table(self, trace: Trace) -> Calibration | None:
        """By the coil's number in the table's heading or, failing that, in the file's name."""

        def rank(table: Calibration) -> tuple[bool, bool]:
            coils = (table.coil, table.named_coil)
            if any(each and not _is_model(each, trace.sensor) for each in coils):
                return False, False
            in_heading, in_name = (each and each.serial == trace.sensor_serial for each in coils)
            return bool(in_heading), bool(in_name)

        table = max(self._tables, key=rank, default=None)
        if table is None or not any(rank(table)):
            return None
        if table.coil and table.named_coil and not all(rank(table)):
            text = _("{file} was used for coil {serial}, but its name and heading disagree.")
            self._run.warn(text.format(file=table.source.name, serial=trace.sensor_serial))
        rivals = (each for each in self._tables if rank(each) == rank(table))
        if len({each.source.path.read_bytes() for each in rivals}) > 1:
            text = _("Coil {serial} has several tables; {file} was used. --coils names another.")
            self._run.warn(text.format(file=table.source.name, serial=trace.sensor_serial))
        return table

    def _logged_table(self, trace: Trace) -> Calibration | None:
        """From the XML of the trace's own run, or else of another."""
        if not trace.sensor_serial:
            return None
        folder = PurePosixPath(trace.source.name).parent
        for source in sorted(self._xml_files, key=lambda e: PurePosixPath(e.name).parent != folder):
            table = calibration_xml.read(source, trace.sensor_serial)
            if table and table.coil and _is_model(table.coil, trace.sensor):
                return table
        return None

    def _chopper(self, trace: Trace) -> bool:
        if self._given.chopper:
            return self._given.chopper == "on"
        if trace.chopper is not None:
            return trace.chopper
        text = _(
            "The recordings do not give the chopper's state. It was taken as on up to {rate} Hz"
            " and as off above; --chopper sets it."
        )
        self._run.warn(text.format(rate=HIGHEST_CHOPPED_RATE_HZ))
        return (trace.rate_hz or 0) <= HIGHEST_CHOPPED_RATE_HZ


def _base(table: Calibration) -> str:
    return PurePosixPath(table.source.name).name


def _is_model(coil: Coil, sensor: str) -> bool:
    """Headers cut the model short: MFS06 for an MFS-06e."""
    one, other = heading_key(coil.model), heading_key(sensor)
    return one.startswith(other) or other.startswith(one)
