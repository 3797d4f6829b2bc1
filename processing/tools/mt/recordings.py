"""The traces of the site and of the remote, each with its rate and start."""

from collections.abc import Sequence
from itertools import combinations

from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.source import Source
from formats.timeseries import calibration, columns
from formats.timeseries.loggers import read_logger_files
from formats.timeseries.trace import COUNTS, MILLIVOLTS, Trace
from processing.run import Run
from processing.tools.mt.parameters import (
    Parameters,
    column_names,
    numbers_by_key,
    start_s,
)
from themes.columns.opening import open_tables

AS_REMOTE = {"hx": "rx", "hy": "ry"}


def read_recordings(run: Run, given: Parameters) -> list[Trace]:
    """The remote's magnetic channels are named rx and ry."""
    site = _read(run, given, "site", column_names("--channels", given.channels))
    _set_start(site, start_s("--start", given.start))
    if unknown := sorted({each.channel for each in site} - set(columns.CHANNELS)):
        run.warn(_("These channels were not used: {names}.").format(names=", ".join(unknown)))
    site = [each for each in site if each.channel in columns.CHANNELS]
    _require(site, ("ex", "ey", "hx", "hy"), _("The site has no recording of {names}."))
    remote = []
    if run.sources["remote"]:
        names = column_names("--remote-channels", given.remote_channels or given.channels)
        remote = [each for each in _read(run, given, "remote", names) if each.channel in AS_REMOTE]
        _require(remote, tuple(AS_REMOTE), _("The remote has no recording of {names}."))
        _set_start(remote, start_s("--remote-start", given.remote_start))
        for each in remote:
            each.channel = AS_REMOTE[each.channel]
        site = [each for each in site if each.channel not in AS_REMOTE.values()]
    traces = [*site, *remote]
    _settle_clocks(run, site, remote)
    _refuse_overlaps(traces)
    for text in (text for each in traces for text in each.warnings):
        run.warn(text)
    return traces


def _read(run: Run, given: Parameters, role: str, names: tuple[list[str], set[str]]) -> list[Trace]:
    sources = run.sources[role]
    traces = read_logger_files(sources) or _read_tables(run, given, sources, names[0])
    rates_hz = numbers_by_key("--band-rates", given.band_rates, "12345", (1e-6, 1e7))
    for trace in traces:
        if trace.channel in names[1]:
            trace.scale = -trace.scale
        if trace.unit == COUNTS and trace.band:
            if str(trace.band) not in rates_hz or not given.scale_mv:
                bands = sorted({each.band for each in traces if each.band})
                raise trace.source.error(
                    _("A .03E file holds neither its sampling rates nor the size of a count."),
                    _("Give --scale in mV, and --band-rates {bands}.").format(
                        bands=",".join(f"{band}=HZ" for band in bands)
                    ),
                )
            trace.rate_hz, trace.unit = abs(rates_hz[str(trace.band)]), MILLIVOLTS
            trace.scale *= given.scale_mv
        if trace.rate_hz is None:
            raise trace.source.error(_("The sampling rate is not known."), _("Give --rate in Hz."))
        if given.rate_hz and trace.format != columns.FORMAT:
            run.warn(_("--rate was not used for the loggers' own files."))
    return traces


def _read_tables(
    run: Run, given: Parameters, sources: Sequence[Source], names: list[str]
) -> list[Trace]:
    opened = open_tables([e for e in sources if not calibration.recognises(e)], run.options.read)
    run.companions += opened.companions
    headings = {name.lower(): each for name, each in run.options.columns.items()}
    headings = {name: each for name, each in headings.items() if name in columns.CHANNELS}
    layout = columns.Layout(names, headings, given.rate_hz, run.options.nulls)
    traces, problems = [], opened.problems
    for table in opened.tables:
        try:
            traces += columns.read(table, layout)
        except FormatError as error:
            problems += error.problems
    if problems:
        raise FormatError(*problems)
    return traces


def _require(traces: Sequence[Trace], names: Sequence[str], message: str) -> None:
    if missing := [name for name in names if all(each.channel != name for each in traces)]:
        remedy = _("Give all the files of a run, or correct --channels.")
        raise FormatError(Problem(message.format(names=", ".join(missing)), remedy))


def _set_start(traces: Sequence[Trace], given_s: float | None) -> None:
    if given_s is None:
        return
    for each in traces:
        if each.start_s is not None:
            remedy = _("Leave out --start and --remote-start; --delays corrects a clock.")
            raise each.source.error(_("The file has times of its own."), remedy)
        each.start_s = given_s


def _settle_clocks(run: Run, site: Sequence[Trace], remote: Sequence[Trace]) -> None:
    """Recordings without times start together, and cannot be matched to ones that have them."""
    untimed = [each for each in (*site, *remote) if each.start_s is None]
    if 0 < len(untimed) < len(site) + len(remote):
        remedy = _("Give --start for the site, or --remote-start for the remote.")
        raise untimed[0].source.error(_("Nothing says when this recording starts."), remedy)
    if untimed and remote and len(site[0].samples) != len(remote[0].samples):
        run.warn(
            _(
                "The site and the remote differ in length, and were taken to start together."
                " If they do not, give --start and --remote-start."
            )
        )
    for each in untimed:
        each.start_s = 0.0


def _refuse_overlaps(traces: Sequence[Trace]) -> None:
    for one, other in combinations(traces, 2):
        if (one.channel, one.rate_hz) != (other.channel, other.rate_hz):
            continue
        first, second = sorted((one, other), key=lambda each: each.start_s or 0)
        apart_s = (second.start_s or 0) - (first.start_s or 0)
        if apart_s * (first.rate_hz or 0) < len(first.samples) - 1:
            message = _(
                "{first} and {second} both hold {channel} at the same time and rate."
                " Give one site at a time, each run once, and runs of plain columns their times."
            )
            names = {"first": one.source.name, "second": other.source.name}
            raise FormatError(Problem(message.format(channel=one.channel, **names)))
