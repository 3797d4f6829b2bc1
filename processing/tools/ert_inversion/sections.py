"""The run of `ert-inversion`."""

from itertools import count
from typing import Any

import numpy as np

from geophysics.ert import Mesh
from processing.run import Run, as_plot_text
from processing.shared import records
from processing.tools.ert_inversion.parameters import Parameters
from themes.interpretation import Earth
from themes.items import Item
from themes.methods.ert import THEME, computing
from themes.methods.ert.profile import FIT

USUAL_SOLUTIONS = 5


def invert_all(run: Run, given: Parameters) -> None:
    items = records.read_records(run, THEME, "profiles")
    numbers = {id(each): n for n, each in enumerate(items)}

    def solve(item: Item) -> list[tuple[Earth, Mesh]]:
        solutions = count()

        def progress() -> None:
            share = 1 - np.exp(-next(solutions) / USUAL_SOLUTIONS)
            run.progress((numbers[id(item)] + share) / len(items), item.name)

        return computing.sections(
            item,
            given.error_percent,
            robust=given.model == "robust",
            drops_outliers=given.outliers == "drop",
            with_chargeability=given.chargeability,
            progress=progress,
        )

    cells, fits, resistivities, status = records.Rows(), records.Rows(), [], []
    for item, name, sections in records.each_solved(run, items, solve):
        for earth, mesh in sections:
            _write(run, item, name, earth, mesh)
        resistivity, *others = (earth for earth, _mesh in sections)
        _add_rows(cells, fits, item.name, resistivity, *others)
        resistivities.append(resistivity)
        status += _fit(resistivity)["STATUS"]
        if others and len(items) == 1:
            run.summary["chargeability_misfit_percent"] = others[0].misfit_percent
    cells.write(run, "cells.csv")
    fits.write(run, "fit.csv")
    used = status.count("used")
    counts = {"profiles": len(resistivities), "readings_used": used}
    counts["readings_left_out"] = len(status) - used
    run.summary = counts | records.misfit_summary(resistivities) | run.summary


def _write(run: Run, item: Item, name: str, earth: Earth, mesh: Mesh) -> None:
    from processing.tools.ert_inversion.plot import draw

    records.keep(run, item, earth)
    for ending, content in computing.model_files(item, earth).items():
        (run.folder / f"{name}{ending}").write_bytes(content)
    with run.figure(f"{name}{'' if earth.label == 'R' else '_C'}.png", 12, 9.5) as figure:
        draw(figure, earth, mesh)
        figure.suptitle(records.title_of(as_plot_text(item.name), earth))


def _fit(earth: Earth) -> dict[str, Any]:
    return {each.name: list(each.values) for each in earth.details.tables[FIT]}


def _add_rows(
    cells: records.Rows, fits: records.Rows, name: str, earth: Earth, polarised: Earth | None = None
) -> None:
    cells.add(
        NOMBRE=name,
        X_M=earth.distance_m,
        Z_M=-earth.depth_m if earth.elevation_m is None else earth.elevation_m,
        MODEL_OHM_M=earth.values,
        IS_RESOLVED=earth.is_resolved,
        DEPTH_M=earth.depth_m,
        CHARGEABILITY=polarised.values if polarised else np.nan,
        MISFIT_PERCENT=round(earth.misfit_percent or 0, 3),
        IS_POOR_FIT=earth.is_poor,
    )
    fit = _fit(earth)
    other = _fit(polarised) if polarised else {"MEASURED": np.nan, "COMPUTED": np.nan, "STATUS": ""}
    fits.add(
        NOMBRE=name,
        READING=np.arange(1, len(fit["STATUS"]) + 1),
        MIDDLE_M=np.round(fit["X_MID"], 4),
        PSEUDO_DEPTH_M=np.round(fit["DEPTH"], 4),
        MEASURED_OHM_M=fit["MEASURED"],
        COMPUTED_OHM_M=fit["COMPUTED"],
        STATUS=fit["STATUS"],
        **{f"{each}_IP": other[each] for each in ("MEASURED", "COMPUTED", "STATUS")},
    )
