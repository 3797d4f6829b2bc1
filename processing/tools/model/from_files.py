"""Reading a section from files, and writing its response."""

from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.profiles import gravity_section
from formats.profiles.gravity_section import Section, Station
from formats.source import Source
from formats.table import unique_names
from geophysics.gravity.reduction import STANDARD_DENSITY_G_CM3
from processing.run import Run
from processing.shared.gravity.anomaly_profile import no_heights_warning
from processing.shared.tables import Readings, read_readings
from processing.tools.model.drawing import section_dxf, section_svg
from processing.tools.model.fields import BODY_FIELDS, PROFILE_FIELDS
from processing.tools.model.parameters import Parameters
from processing.tools.model.section import Model, fit, fit_warnings

MAX_PAIRS = 200_000_000  # of station and edge
MAX_FITTED_PAIRS = 5_000_000
MAX_FITTED_VERTICES = 1500
LIGHTEST_FILL_G_CM3 = 0.8  # below ice and oil; an empty cavity is 0
SMALLEST_BODY = 1 / 300  # of the profile's length


def run_model(run: Run, given: Parameters) -> None:
    model = Model(_read_section(run, given))
    vertex_count = sum(len(each.vertices) for each in model.section.bodies)
    most = MAX_FITTED_PAIRS if given.fit else MAX_PAIRS
    if model.exceeds(most) or (given.fit and vertex_count > MAX_FITTED_VERTICES):
        raise FormatError(
            Problem(_("The section is too large."), _("Use fewer stations or vertices."))
        )
    if given.fit:
        run.progress(0.2, _("Fitting"))
        run.summary["starting_rms_mgal"] = model.rms_mgal
        model, found = fit(
            model,
            noise_mgal=given.noise_mgal,
            max_shift_m=given.max_shift_m,
            smoothing=given.smoothing,
        )
        run.summary["iterations"] = found.iterations
        run.warnings += fit_warnings(found)
    run.warnings += model.warnings()
    _warn_of_misplaced(run, model)
    run.summary |= {"rms_mgal": model.rms_mgal, "offset_mgal": model.offset_mgal}
    run.summary["background_g_cm3"] = model.section.background_g_cm3
    run.summary |= {"bodies": len(model.bodies), "stations": len(model.stations_m)}
    (run.folder / "model.json").write_text(gravity_section.write(model.with_offset()), "utf-8")
    (run.folder / "model.svg").write_bytes(section_svg(model))
    (run.folder / "model.dxf").write_bytes(section_dxf(model))
    _write_response(run, model)
    _write_bodies(run, model.section)


def _warn_of_misplaced(run: Run, model: Model) -> None:
    """Kilometres taken for metres, or eastings for distances, leave a flat curve."""
    start_m, end_m = model.stations_m[:, 0].min(), model.stations_m[:, 0].max()
    x = [vertex.distance_m for body in model.section.bodies for vertex in body.vertices]
    length_m = end_m - start_m
    if not (x and length_m):
        return
    is_far = max(min(x) - end_m, start_m - max(x)) > length_m
    if is_far or max(x) - min(x) < SMALLEST_BODY * length_m:
        text = _(
            "The bodies run from {left:.8g} to {right:.8g} m, "
            "and the stations from {start:.8g} to {end:.8g} m. "
            "Check their units and origin."
        )
        run.warn(text.format(left=min(x), right=max(x), start=start_m, end=end_m))


def _read_section(run: Run, given: Parameters) -> Section:
    source = _only(run.sources["section"])
    profile, reduced_at = None, None
    if run.sources["profile"]:
        profile, reduced_at = _read_profile(run, _only(run.sources["profile"]))
    if gravity_section.recognises(source):
        section = gravity_section.read(source, run.options.read.encoding)
    else:
        backgrounds = (given.background_g_cm3, reduced_at, STANDARD_DENSITY_G_CM3)
        background = next(each for each in backgrounds if each is not None)
        bodies = _read_bodies(run, source, background)
        section = replace(profile or Section(), bodies=bodies, background_g_cm3=background)
    if profile:
        section = replace(section, stations=profile.stations, line=profile.line)
    if not section.stations:
        raise source.error(_("The section has no stations."), _("Give --profile."))
    if given.background_g_cm3 is None and reduced_at not in (None, section.background_g_cm3):
        text = _(
            "The background is {background:g} g/cm³, but the profile is at {density:g}. "
            "--background gives another."
        )
        run.warn(text.format(background=section.background_g_cm3, density=reduced_at))
    names = ("background_g_cm3", "fit_offset", "cut_at_ground")
    return replace(
        section, **{n: getattr(given, n) for n in names if getattr(given, n) is not None}
    )


def _only(sources: list[Source]) -> Source:
    if len(sources) != 1:
        names = ", ".join(each.name for each in sources)
        raise FormatError(Problem(_("Give only one of these files: {names}.").format(names=names)))
    return sources[0]


def _read_profile(run: Run, source: Source) -> tuple[Section, float | None]:
    """Also the reduction density, if the file states it."""
    if gravity_section.recognises(source):
        section = gravity_section.read(source, run.options.read.encoding)
        return section, section.background_g_cm3
    table = read_readings(run, [source], PROFILE_FIELDS, position="ignored")[0]
    _require_filled(table, "DISTANCE")
    x, z, observed = (table.numbers(name) for name in ("DISTANCE", "HEIGHT", "OBSERVED"))
    known, order = ~np.isnan(z), np.argsort(x, kind="stable")
    if not known.any():
        run.warn(no_heights_warning())
        z = np.zeros(len(x))
    elif not known.all():
        run.warn(_("Missing heights were interpolated: {count}.").format(count=int((~known).sum())))
        by_distance = order[known[order]]
        z = np.where(known, z, np.interp(x, x[by_distance], z[by_distance]))
    run.summary["column"] = table.headings.get("OBSERVED")
    rows = np.column_stack([x, z, observed]).tolist()
    stations = [Station(x, z, None if np.isnan(g) else g) for x, z, g in rows]
    densities = set(table.values["REDUCTION_DENSITY"].drop_null().to_pylist())
    if len(densities) > 1:
        raise source.error(_("The stations were reduced at different densities."))
    return Section(stations=stations), densities.pop() if densities else None


def _require_filled(table: Readings, name: str) -> None:
    table.require(name)
    file, empty = table.table.source.name, table.lines[np.isnan(table.numbers(name))].tolist()
    if empty:
        message, heading = _("The cell is empty."), table.headings[name]
        raise FormatError(*(Problem(message, file=file, line=n, field=heading) for n in empty))


def _read_bodies(run: Run, source: Source, background_g_cm3: float) -> list[gravity_section.Body]:
    """A row for each vertex. A body's name and properties may stand on its first row alone."""
    table = read_readings(run, [source], BODY_FIELDS, position="ignored")[0]
    vertical, sign = (
        ("DEPTH", -1) if table.has("DEPTH") and not table.has("VERTEX_Z") else ("VERTEX_Z", 1)
    )
    if not table.has(vertical):
        remedy = _("Give --map VERTEX_Z=COLUMN for elevations, or --map DEPTH=COLUMN for depths.")
        raise source.error(_("No column holds the vertices' elevation or depth."), remedy)
    if vertical == "DEPTH":
        run.warn(_("Depths were taken from sea level, not from the ground."))
        if np.nanmax(table.numbers("DEPTH")) <= 0:
            text = _(
                "No depth is positive, so the bodies lie above sea level. "
                "If negative means down, give --map VERTEX_Z={column}."
            )
            run.warn(text.format(column=table.headings["DEPTH"]))
    densities = table.numbers("DENSITY")
    if not table.has("CONTRAST") and ((densities > 0) & (densities < LIGHTEST_FILL_G_CM3)).any():
        text = _("{column} is too low for rock. If it is a contrast, give --map CONTRAST={column}.")
        run.warn(text.format(column=table.headings["DENSITY"]))
    for name in ("VERTEX_X", vertical):
        _require_filled(table, name)
    table.require("CONTRAST" if table.has("CONTRAST") else "DENSITY")
    columns = {name: each.to_pylist() for name, each in table.values.items()}
    rows: list[dict[str, Any]] = []
    for cells in zip(*columns.values(), strict=True):
        row = dict(zip(columns, cells, strict=True))
        rows.append(row | {"BODY": row["BODY"] or (rows[-1]["BODY"] if rows else "1")})

    bodies = []
    for name, group in groupby(rows, lambda row: row["BODY"]):
        own = list(group)
        body = _properties(source, name, own, background_g_cm3)
        body["vertices"] = [
            {
                "distance_m": e["VERTEX_X"],
                "elevation_m": sign * e[vertical],
                "free": (e["FREE"] or "").lower(),
            }
            for e in own
        ]
        bodies.append(body)
    content = {"format": gravity_section.FORMAT, "bodies": bodies}
    return gravity_section.from_json(content, source.name).bodies


def _properties(
    source: Source, name: str, rows: list[dict[str, Any]], background_g_cm3: float
) -> dict[str, Any]:
    def one(field: str) -> Any:
        values = {each[field] for each in rows} - {None}
        if len(values) > 1:
            message = _("The rows of the body {name} disagree.").format(name=name)
            raise source.error(message, field=field)
        return values.pop() if values else None

    density, contrast = one("DENSITY"), one("CONTRAST")
    if density is None and contrast is not None:
        density = round(background_g_cm3 + contrast, 9)
    elif contrast is not None and abs(density - contrast - background_g_cm3) > 1e-5:
        message = _("The density and the contrast of {name} imply a background of {density}.")
        message = message.format(name=name, density=f"{density - contrast:g}")
        raise source.error(message, _("Give that as --background, or remove one column."))
    return {
        "name": name,
        "density_g_cm3": density,
        "density_range_g_cm3": [one("DENSITY_MIN"), one("DENSITY_MAX")],
        "strike_m": [one("STRIKE_FROM"), one("STRIKE_TO")],
    }


def _write_response(run: Run, model: Model) -> None:
    columns = {
        "distance_m": model.stations_m[:, 0],
        "height_m": model.stations_m[:, 1],
        "observed_mgal": model.observed_mgal,
        "computed_mgal": model.computed_mgal,
        "misfit_mgal": model.observed_mgal - model.computed_mgal,
        "reduction_density_g_cm3": np.full(len(model.stations_m), model.section.background_g_cm3),
    }
    names = unique_names([*columns, *(f"body_{each.name}_mgal" for each in model.section.bodies)])
    values = [*columns.values(), *model.by_body_mgal]
    run.write_csv("response.csv", {n: each.round(6) for n, each in zip(names, values, strict=True)})


def _write_bodies(run: Run, section: Section) -> None:
    names = unique_names(each.name for each in section.bodies)
    rows = [
        (
            name,
            vertex.distance_m,
            vertex.elevation_m,
            vertex.free,
            body.density_g_cm3,
            round(body.density_g_cm3 - section.background_g_cm3, 6),
            *(body.density_range_g_cm3 or (None, None)),
            *body.strike_m,
        )
        for name, body in zip(names, section.bodies, strict=True)
        for vertex in body.vertices
    ]
    headings = ["body", "distance_m", "elevation_m", "free", "density_g_cm3", "contrast_g_cm3"]
    headings += ["density_min_g_cm3", "density_max_g_cm3", "strike_from_m", "strike_to_m"]
    run.write_csv("bodies.csv", {name: [row[n] for row in rows] for n, name in enumerate(headings)})
