"""A scanned seismic section as a georeferenced SEG-Y, with its navigation."""

from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.scans import image
from formats.seismic import segy
from formats.source import Source
from geodesy import utm_zone
from geophysics.seismic import scanned_section
from geophysics.seismic.scanned_section import Frame, Ink, Strips
from processing.parameters import parameter
from processing.run import Draft, Run
from processing.tool import Input, Tool
from processing.tools.section_to_segy import picture
from processing.tools.section_to_segy.line import Course, find_course
from themes.fields import Field, Kind, Label
from themes.shared.seismic import navigation_table
from themes.shared.seismic.names import FileName
from themes.shared.seismic.navigation import is_navigation

PLOT = "section.png"
MAX_SAMPLES = 32_767  # what a header's two signed bytes can count
MAX_SECTION_SAMPLES = 200_000_000
THICKEST_LINE_MS = 11
MOST_INK = 0.65  # filled lobes cover about half of the paper at most
LEAST_LOBE = 0.45  # of the space between baselines


@dataclass(frozen=True, kw_only=True)
class Parameters:
    corners: tuple[float, ...] = parameter(
        Label(
            "x,y of the corners, clockwise from the top left",
            "x,y de las esquinas, en sentido horario desde la superior izquierda",
        ),
        unit="px",
    )
    times: tuple[int, ...] = parameter(
        Label("Times of the top and bottom corners", "Tiempos de las esquinas de arriba y abajo"),
        unit="ms",
        valid=(-30_000, 60_000),
    )
    shots: tuple[float, ...] = parameter(
        Label(
            "Points of the navigation at the left and right edges",
            "Puntos de la navegación en los bordes izquierdo y derecho",
        ),
        default=(),
        valid=(-1e6, 1e7),
    )
    traces: int | None = parameter(
        Label("Traces; else they are counted", "Trazas; si no, se cuentan"),
        default=None,
        valid=(2, 100_000),
    )
    positive: picture.Positive | None = parameter(
        Label(
            "Colour of positive amplitudes; by default, any ink",
            "Color de las amplitudes positivas; por defecto, cualquier tinta",
        ),
        default=None,
    )
    interval: float = parameter(
        Label("Sample interval", "Intervalo de muestreo"), default=4.0, unit="ms", valid=(0.01, 32)
    )
    band: tuple[float, ...] = parameter(
        Label("Frequencies kept", "Frecuencias conservadas"),
        default=(8, 80),
        unit="Hz",
        valid=(0.1, 50_000),
    )
    timing_lines: float = parameter(
        Label(
            "Interval of the timing lines; 0 if none",
            "Intervalo de las líneas de tiempo; 0 si no hay",
        ),
        default=100.0,
        unit="ms",
        valid=(0, 10_000),
    )
    line_width: int | None = parameter(
        Label("Thickest timing line", "Línea de tiempo más gruesa"),
        default=None,
        unit="px",
        valid=(1, 100),
    )
    page: int = parameter(
        Label("Page of the scan", "Página de la imagen"), default=1, valid=(1, 500)
    )
    line: str = parameter(Label("Name of the line", "Nombre de la línea"), default="")
    code: int | None = parameter(
        Label("Code of the line", "Código de la línea"), default=None, valid=(1, 99_999)
    )
    survey: str = parameter(Label("Name of the survey", "Nombre de la campaña"), default="")
    company: str = parameter(Label("Who makes the file", "Quién genera el archivo"), default="")
    date: str = parameter(Label("Date of acquisition", "Fecha de adquisición"), default="")


def run(run: Run, given: Parameters) -> None:
    _check(given)
    page = _page(run.sources["scan"], given.page)
    run.progress(0.05, page.source.name)
    if image.is_shown_turned(page):
        run.warn(
            _(
                "The image asks viewers to turn it, but the corners were counted as it is stored. "
                "Check section.png, or save the image upright."
            )
        )
    ink, frame = picture.read_ink(page, picture.corners_on(page, given.corners), given.positive)
    count = _trace_count(run, page.source, ink, frame, given)
    beside = [e for e in run.sources["scan"] if not image.scan_format(e) and is_navigation(e)]
    navigation = [e for e in run.sources["navigation"] if not image.scan_format(e)] or beside
    course = find_course(run, page.source, navigation, given.line, given.shots, count)
    run.progress(0.3, _("Reading the traces"))
    strips, least = scanned_section.read_strips(ink, frame, count)
    if given.timing_lines:
        strips = _without_timing_lines(run, strips, least, given)
    start_ms, end_ms = given.times
    band = given.band[0], given.band[1]
    samples = scanned_section.to_samples(strips, end_ms - start_ms, given.interval, band)
    _check_ink(run, strips, given)
    if given.positive == "red":
        samples = -samples
    run.progress(0.8, _("Writing"))
    _write(run, page.source, course, samples, given)
    with run.figure(PLOT, 14, 9) as figure:
        picture.draw(figure, ink, frame, samples, (*course.ends, end_ms, start_ms))


def _check(given: Parameters) -> None:
    problems = [
        Problem(_("Give two numbers, the lower first."), field=name)
        for name, pair in (("--times", given.times), ("--band", given.band))
        if len(pair) != 2 or pair[0] >= pair[1]
    ]
    if abs(given.interval * 1000 - round(given.interval * 1000)) > 1e-6:
        problems.append(Problem(_("Give a whole number of microseconds."), field="--interval"))
    if not problems and not 16 <= np.ptp(given.times) / given.interval < MAX_SAMPLES:
        message = _("A trace has from 16 to {limit} samples.").format(limit=MAX_SAMPLES)
        problems.append(Problem(message, _("Check --times, in milliseconds, and --interval.")))
    if problems:
        raise FormatError(*problems)


def _check_ink(run: Run, strips: Strips, given: Parameters) -> None:
    some = strips[:: len(strips) // 500 + 1]
    if not given.positive and some.mean() > MOST_INK:
        run.warn(_("The scan is mostly black. If it is a negative, give --positive white."))
    if np.quantile(some, 0.995) < LEAST_LOBE:
        run.warn(
            _(
                "No filled lobes were found. Bare wiggles cannot be read: if the section has "
                "only those, the traces mean nothing."
            )
        )


def _page(sources: list[Source], number: int) -> image.Page:
    scans = [each for each in sources if image.scan_format(each)] or sources[:1]
    if len(scans) > 1:
        names = ", ".join(each.name for each in scans[:20])
        message = _("Corners belong to one scan, and there are several: {names}.")
        raise FormatError(Problem(message.format(names=names), _("Give one of them.")))
    pages = image.read_pages(scans[0])
    if number > len(pages):
        raise scans[0].error(_("The image has no such page."), field="--page", value=str(number))
    return pages[number - 1]


def _trace_count(run: Run, source: Source, ink: Ink, frame: Frame, given: Parameters) -> int:
    counted = scanned_section.count_traces(ink, frame)
    count = given.traces or counted
    if count is None:
        raise source.error(_("The traces could not be counted."), _("Give --traces."))
    sample_count = np.ptp(given.times) / given.interval
    if count > frame.width_px + 1 or count * sample_count > MAX_SECTION_SAMPLES:
        raise source.error(_("These are more traces than the scan can give."), field="--traces")
    if counted and counted != count:
        text = _("The scan seems to have {counted} traces between its corners, not {count}.")
        run.warn(text.format(counted=counted, count=count))
    return count


def _without_timing_lines(run: Run, strips: Strips, least: Strips, given: Parameters) -> Strips:
    (start_ms, end_ms), every_ms = given.times, given.timing_lines
    pixel_ms = (end_ms - start_ms) / (strips.shape[1] - 1)
    thickest_px = given.line_width or max(round(min(THICKEST_LINE_MS, every_ms / 2) / pixel_ms), 3)
    lines = scanned_section.find_lines(least, thickest_px)
    offsets = None
    if every_ms > 2 * pixel_ms:
        due_ms = every_ms * np.arange(start_ms // every_ms + 1, np.ceil(end_ms / every_ms))
        due_px = (due_ms - start_ms) / pixel_ms
        offsets = scanned_section.line_offsets_px(lines, due_px, every_ms / pixel_ms)
    if offsets is None:
        text = _(
            "No timing lines were found every {interval:g} ms, so nothing confirms the times. "
            "Check --corners, --times, --timing-lines and --line-width."
        )
        run.warn(text.format(interval=every_ms))
        return scanned_section.without_lines(strips, lines)
    run.summary["timing_lines"] = len(due_px)
    run.summary["largest_time_shift_ms"] = round(float(np.abs(offsets).max()) * pixel_ms, 1)
    strips, marks = (
        scanned_section.straightened(each, due_px, offsets)
        for each in (strips, lines.astype(np.float32))
    )
    ruling = scanned_section.ruled(marks > 0.5, every_ms / pixel_ms)
    return scanned_section.without_lines(strips, ruling)


def _write(run: Run, source: Source, course: Course, samples: Strips, given: Parameters) -> None:
    line, named = course.line, FileName.of(source)
    name, code = given.line or line.name, given.code or line.code or named.code or 0
    stem = FileName(name, code, course.epsg).stem
    positive = (given.positive or "black").upper()
    text = segy.text_header(
        epsg=course.epsg,
        zone=utm_zone(f"EPSG:{course.epsg}"),
        line=name,
        company=given.company,
        date=given.date,
        navigation_file=f"{stem}.txt",
        graphic_file=PurePosixPath(source.name).name,
        segy_file=f"{stem}.sgy",
        survey_name=given.survey,
        survey_line=line.name,
        notes=[
            f"READ FROM A SCAN: AMPLITUDES ARE RELATIVE, AND {positive} IS POSITIVE",
            "ZERO-PHASE BAND-PASS {:g}-{:g} HZ".format(*given.band),
        ],
    )
    numbers = np.linspace(*course.ends, len(samples))
    x, y = course.at(numbers)
    fields: dict[str, Any] = {
        "EnergySourcePoint": numbers,
        "ShotPoint": 100 * numbers,
        "ShotPointScalar": -100,
    }
    if line.track.numbering == "cdp":
        fields["CDP"] = numbers
    path, delay_ms = run.folder / f"{stem}.sgy", given.times[0]
    segy.write_segy(
        path, samples, given.interval, text=text, x_m=x, y_m=y, delay_ms=delay_ms, **fields
    )
    (run.folder / f"{stem}.txt").write_bytes(
        navigation_table.write_txt(code, name, course.points())
    )
    run.draft = Draft("seismic-segy", (f"{stem}.sgy", f"{stem}.txt"))
    run.summary |= {
        "traces": samples.shape[0],
        "samples": samples.shape[1],
        "length_m": round(float(np.hypot(np.diff(x), np.diff(y)).sum()), 1),
        "epsg": course.epsg,
    }


TOOL = Tool(
    slug="section-to-segy",
    title=Label("Scanned section to SEG-Y", "Sección escaneada a SEG-Y"),
    summary=Label(
        "A georeferenced SEG-Y from the scan of a seismic section, without its timing lines.",
        "Un SEG-Y georreferenciado a partir de una sección escaneada, sin sus líneas de tiempo.",
    ),
    inputs=[
        Input("scan", Label("Scanned section", "Sección escaneada"), themes=("seismic-lines",)),
        Input(
            "navigation",
            Label("Navigation: SEG-P1, P1/90 or a table", "Navegación: SEG-P1, P1/90 o una tabla"),
            is_required=False,
            themes=("seismic-lines",),
        ),
    ],
    parameters=Parameters,
    outputs={
        "*.sgy": Label("the section", "la sección"),
        "*.txt": Label("its navigation", "su navegación"),
        PLOT: Label(
            "the corners, the scan and the result", "las esquinas, la imagen y el resultado"
        ),
    },
    run=run,
    fields=[
        Field("LINEA", Kind.TEXT, Label("Line", "Línea")),
        Field("SP", Kind.NUMBER, Label("Shot point", "Punto de tiro")),
    ],
)
