"""The files of a run."""

import json
import shutil
from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _
from PIL import Image

from formats.errors import FormatError, Problem
from formats.scans.digitising import Work, is_scan_of, read_work
from formats.scans.image import BAND_ROWS, Page, read_pages
from formats.source import Source
from geophysics.gravity.reduction import STANDARD_DENSITY_G_CM3
from processing.parameters import option_error
from processing.run import Draft, Run
from processing.shared.gravity.fields import RELATIVE_GRAVITY_CODE
from processing.shared.metric_crs import position_columns
from processing.tools.digitise.check import Check, check
from processing.tools.digitise.placing import Placing, as_places, place
from processing.tools.digitise.points import Points, points_of, usual_spacing_m
from themes.columns.options import InputOptions
from themes.methods.gravity import A1, AB_DIGIT, CP, DENS_DIGIT, THEME

SUFFIXES = {"TIFF": "tif", "JPEG": "jpg", "PNG": "png"}
PICTURE_PX = 2000
SHOWN_FINDINGS = 20


def write_results(run: Run, spacing_m: float | None, density_g_cm3: float | None) -> None:
    scan, work = _only(run, "scan"), read_work(_only(run, "work"))
    page = read_pages(scan)[0]
    _require_same_scan(work, page)
    if (density := density_g_cm3 or work.density_g_cm3) is None:
        message = _("The work does not give the map's reduction density.")
        raise option_error("--density", message, _("It is usually in the map's legend."))
    placing = place(work, run.geodesy)
    spacing_m = spacing_m or work.spacing_m or usual_spacing_m(placing)
    points = points_of(placing, spacing_m)
    _write_points(run, placing, points, density)
    run.progress(0.2, _("Gridding"))
    checked = check(placing, spacing_m)
    run.progress(0.6, _("Drawing the map"))
    _draw(run, page, work, checked)
    for text in (*placing.warnings(), *(e.message for e in checked.findings[:SHOWN_FINDINGS])):
        run.warn(text)
    if (more := len(checked.findings) - SHOWN_FINDINGS) > 0:
        run.warn(_("Further faults are listed in check.json: {count}.").format(count=more))
    report = {"control": placing.to_json(), **checked.to_json()}
    used = replace(work, spacing_m=spacing_m, density_g_cm3=density)
    for name, content in (("check.json", report), ("work.json", used.to_json())):
        (run.folder / name).write_text(json.dumps(content, ensure_ascii=False), encoding="utf-8")
    shutil.copyfile(scan.path, copy := run.folder / f"scan.{SUFFIXES[page.format]}")
    reading = InputOptions(columns={A1.name: A1.name})  # and never bouguer_mgal
    run.draft = Draft(THEME.slug, ("points.csv", "work.json", copy.name), reading)
    run.summary = {
        "points": len(points.places),
        "contours": len(set(points.contours.tolist()) - {0}),
        "stations": int((points.contours == 0).sum()),
        "crs": placing.crs,
        "point_spacing_m": spacing_m,
        "density_g_cm3": density,
        "interval_mgal": checked.interval_mgal,
        "control_rms_m": placing.rms_m,
        "rms_mgal": checked.rms_mgal,
        "worst_misfit_mgal": checked.largest_mgal,
    }


def _only(run: Run, name: str) -> Source:
    if len(run.sources[name]) != 1:
        raise FormatError(Problem(_("Give one file."), field=name))
    return run.sources[name][0]


def _require_same_scan(work: Work, page: Page) -> None:
    if (page.width_px, page.height_px) != (work.scan.width_px, work.scan.height_px) or (
        work.scan.sha256 and not is_scan_of(work, page.source)
    ):
        raise page.source.error(_("The work was made on another scan."))


def _write_points(run: Run, placing: Placing, points: Points, density_g_cm3: float) -> None:
    count, values = len(points.places), points.values_mgal
    densities = np.full(count, density_g_cm3)
    columns = position_columns(run, points.places.real, points.places.imag, placing.crs) | {
        "bouguer_mgal": values,
        "reduction_density_g_cm3": densities,
        "contour": [each or None for each in points.contours.tolist()],
        CP.name: [RELATIVE_GRAVITY_CODE if placing.work.is_relative else None] * count,
        # Another density would need heights. Even empty, it keeps ingest from taking bouguer_mgal.
        A1.name: np.where(densities == STANDARD_DENSITY_G_CM3, values, np.nan),
        AB_DIGIT.name: values,
        DENS_DIGIT.name: densities,
    }
    run.write_csv("points.csv", columns)


def _draw(run: Run, page: Page, work: Work, checked: Check) -> None:
    width, height = page.width_px, page.height_px
    factor = min(1 << ((max(width, height) - 1) // PICTURE_PX).bit_length(), BAND_ROWS)
    bands = [np.asarray(Image.fromarray(each).reduce(factor)) for each in page.bands()]
    picture = np.concatenate(bands)
    extent = (0, picture.shape[1] * factor, picture.shape[0] * factor, 0)
    with run.figure("check.png", 12, float(np.clip(12 * height / width, 4, 16)) + 0.5) as figure:
        axes = figure.add_subplot()
        axes.imshow(picture, "gray", vmin=0, vmax=255, extent=extent)
        for _value, line in checked.contours:
            axes.plot(line.real, line.imag, color="#0a5cff", lw=0.7)
        stations = as_places([each.pixel for each in work.stations])
        axes.plot(stations.real, stations.imag, "+", color="#0a5cff")
        places = np.array([each.place for each in checked.findings], complex)
        axes.plot(places.real, places.imag, "o", color="red", mfc="none", ms=14)
        axes.set_title(_("Contours of the gridded points in blue, and faults ringed"))
        axes.set_axis_off()
