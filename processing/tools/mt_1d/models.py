"""The forward model and the inversions of one run of `mt-1d`."""

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.soundings import edi, transfer_functions
from formats.source import Source
from geophysics import mt
from geophysics.errors import GeophysicsError
from geophysics.mt.impedance import apparent_resistivity_ohm_m, phase_deg
from processing.run import Run
from processing.tools.mt.process import file_stem
from processing.tools.mt_1d.parameters import Parameters
from processing.tools.mt_1d.plot import draw_forward, draw_inversion
from themes.methods.mt.interpretation import Choice, Curve, judged
from themes.shared.impedance import with_impedance

USUAL_PERIODS_S = np.logspace(-3, 4, 29)


def forward(run: Run, given: Parameters) -> None:
    along, across = given.resistivities_ohm_m, given.across_ohm_m or given.resistivities_ohm_m
    if len(across) != len(along) or len(given.azimuths_deg) not in (1, len(along)):
        message = _("--across and --azimuths need a value for each of the {count} layers.")
        raise FormatError(Problem(message.format(count=len(along))))
    period_s = np.unique(given.periods_s) if given.periods_s else USUAL_PERIODS_S
    tensor = mt.anisotropic_impedance(
        along, across, given.azimuths_deg, given.thicknesses_m, period_s
    )
    columns = {"period_s": period_s}
    for name, place in edi.COMPONENTS.items():
        values, key = tensor[:, *place], name.lower()
        if key in ("xy", "yx"):
            columns[f"rho_{key}_ohm_m"] = apparent_resistivity_ohm_m(values, 1 / period_s)
            columns[f"phase_{key}_deg"] = phase_deg(values)
        columns |= {f"z{key}_re": values.real, f"z{key}_im": values.imag}
    run.write_csv("forward.csv", columns)
    sounding = edi.Sounding("forward", 1 / period_s, impedance=tensor)
    sounding.info = "The computed response of a layered earth, not a measurement."
    (run.folder / "forward.edi").write_bytes(edi.write(sounding))
    draw_forward(run, columns, np.r_[0, np.cumsum(given.thicknesses_m)], along, across)
    run.summary["forward_periods"] = len(period_s)


def invert_all(run: Run, given: Parameters) -> None:
    """A sounding that cannot be inverted is a warning, unless none can."""
    sources = (
        list(filter(transfer_functions.recognises, run.sources["soundings"]))
        or run.sources["soundings"]
    )
    encoding = run.options.read.encoding
    soundings = [
        (source, each) for source in sources for each in transfer_functions.read(source, encoding)
    ]
    taken, problems, misfits = {"forward"}, [], {}
    for number, (source, sounding) in enumerate(soundings, 1):
        run.progress((number - 1) / len(soundings), _("Inverting"))
        name = file_stem(sounding.name)
        while name.casefold() in taken:
            name += f"-{number}"
        taken.add(name.casefold())
        try:
            misfits[name] = _invert(run, given, name, sounding, source)
        except GeophysicsError as error:
            message = _(error.template).format(**error.values)
            problems.append(Problem(message, file=source.name, field=sounding.name))
    if not misfits:
        raise FormatError(*problems)
    for each in problems:
        run.warn(str(each))
    run.summary |= {"soundings": len(misfits)} | {f"misfit {n}": e for n, e in misfits.items()}


def _invert(
    run: Run, given: Parameters, name: str, sounding: edi.Sounding, source: Source
) -> float:
    with np.errstate(all="ignore"):
        sounding = with_impedance(sounding)
    curve = Curve.of(sounding, Choice(given.mode, given.rotate_deg, given.error_floor_percent))
    for text in (*sounding.warnings, *curve.warnings):
        run.warn(f"{name}: {text}")
    period_s, impedance, error = curve.period_s, curve.impedance, curve.error
    model = mt.smooth_inversion(impedance, error, period_s, given.layers, given.target_misfit)
    if model.misfit > 1.05 * given.target_misfit:
        text = _("{name}: the misfit is {misfit:.2f}. Layers do not fit it within its errors.")
        run.warn(text.format(name=name, misfit=model.misfit))
    earth = judged(curve, model.resistivity_ohm_m, np.diff(model.top_m))
    run.keep_model(source, earth)
    depth_m, bostick_ohm_m = mt.bostick(impedance, period_s)
    rho_ohm_m = apparent_resistivity_ohm_m(impedance, 1 / period_s)
    fit = {
        "period_s": period_s,
        "rho_ohm_m": rho_ohm_m,
        "rho_error_ohm_m": 2 * error * rho_ohm_m,
        "phase_deg": phase_deg(impedance),
        "phase_error_deg": np.degrees(error),
        "model_rho_ohm_m": apparent_resistivity_ohm_m(model.impedance, 1 / period_s),
        "model_phase_deg": phase_deg(model.impedance),
        "bostick_depth_m": depth_m,
        "bostick_resistivity_ohm_m": bostick_ohm_m,
    }
    run.write_csv(f"{name}_fit.csv", fit)
    layers = {"top_m": model.top_m, "resistivity_ohm_m": model.resistivity_ohm_m}
    run.write_csv(f"{name}_model.csv", layers | {"is_resolved": earth.resolved > 0})
    draw_inversion(run, name, given.mode, fit, model, earth.doi_m)
    return model.misfit
