"""Statistics and plots of the density of rock samples."""

from collections import Counter
from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from geophysics.arrays import Floats
from geophysics.constants import KG_M3_PER_G_CM3
from processing.run import Run, as_plot_text
from processing.shared.tables import Readings, read_readings
from themes.methods.petrophysics import PROPERTIES

DENSITIES = ("DA", "DR", "DRH")  # the first that has values is drawn
DENSITY_RANGE_G_CM3 = (0.1, 25)
# The range lets kg/m³ through, so that a column which mixes both units can be told so.
SAMPLE_FIELDS = tuple(
    replace(each, valid=(0.1, 25_000)) if each.name in DENSITIES else each
    for each in PROPERTIES
    if each.name in (*DENSITIES, "PO", "LL1")
)
LABELS = {each.name: each for each in SAMPLE_FIELDS}
STATISTICS = ("mean", "std", "min", "q1", "median", "q3", "max")
PANELS, COLOURS, BINS = 12, 8, 40
LEAST_POROSITIES = 3  # for a line

Groups = dict[str, np.ndarray]


def describe_samples(run: Run, mixed_units: bool) -> None:
    tables = read_readings(run, run.sources["table"], SAMPLE_FIELDS, position="ignored")
    values = {
        name: np.concatenate([_density_g_cm3(each, name, mixed_units) for each in tables])
        for name in DENSITIES
    }
    drawn = next((name for name in DENSITIES if not np.isnan(values[name]).all()), None)
    if drawn is None:
        remedy = _("Give --map DA=COLUMN for samples, or --map G=COLUMN for a profile.")
        raise tables[0].table.source.error(_("No column holds a density or gravity."), remedy)
    values["PO"] = np.concatenate([each.numbers("PO") for each in tables])
    names = [name for each in tables for name in each.values["LL1"].to_pylist()]
    groups = _by_lithology(names, ~np.isnan(values[drawn]))
    _write_statistics(run, groups, values)
    density = values[drawn]
    label = f"{LABELS[drawn].label} (g/cm³)"
    _draw_histograms(run, groups, density, label)
    run.summary = {
        "samples": len(names),
        "lithologies": len(groups) - 1,
        "field": drawn,
        "samples_with_density": int((~np.isnan(density)).sum()),
        "mean_g_cm3": float(np.nanmean(density)),
        "median_g_cm3": float(np.nanmedian(density)),
    }
    both = ~np.isnan(density + values["PO"])
    if len(np.unique(values["PO"][both])) >= LEAST_POROSITIES:
        _fit_porosity(run, groups, both, density, values["PO"], label)
    else:
        run.warn(_("Too few samples have both density and porosity to compare them."))


def _density_g_cm3(table: Readings, name: str, mixed_units: bool) -> Floats:
    values = table.numbers(name)
    low, high = DENSITY_RANGE_G_CM3
    if mixed_units:
        values = np.where(values >= low * KG_M3_PER_G_CM3, values / KG_M3_PER_G_CM3, values)
    if (wrong := values > high).any():
        message = _("No rock has this density in g/cm³. Rows: {count}.").format(count=wrong.sum())
        remedy = _("Give --unit {field}=kg/m3, or --mixed-units if the column has both units.")
        place = (table.table.source.name, int(table.lines[wrong][0]), table.headings[name])
        raise FormatError(
            Problem(message, remedy.format(field=name), *place, f"{values[wrong][0]:g}")
        )
    return values


def _by_lithology(names: list[str | None], measured: np.ndarray) -> Groups:
    """All samples, then each lithology from the best sampled down. Letter case does not count."""
    shown = [" ".join((each or "").split()) or _("(not given)") for each in names]
    keys = np.array([each.casefold() for each in shown])
    spellings: dict[str, str] = {}
    for spelling, _count in Counter(shown).most_common():
        spellings.setdefault(spelling.casefold(), spelling)
    counts = Counter(keys[measured].tolist())
    ranked = sorted(spellings, key=lambda key: -counts[key])
    return {_("(all)"): np.arange(len(keys))} | {
        spellings[key]: np.flatnonzero(keys == key) for key in ranked
    }


def _write_statistics(run: Run, groups: Groups, values: dict[str, Floats]) -> None:
    rows = []
    for lithology, members in groups.items():
        for name, column in values.items():
            if len(own := _known(column[members])):
                deviation = own.std(ddof=1) if len(own) > 1 else np.nan
                figures = np.round([own.mean(), deviation, *np.quantile(own, np.arange(5) / 4)], 4)
                rows.append((lithology, name, LABELS[name].unit, len(own), *figures))
    headings = ("lithology", "field", "unit", "count", *STATISTICS)
    run.write_csv("lithologies.csv", dict(zip(headings, zip(*rows, strict=True), strict=True)))


def _draw_histograms(run: Run, groups: Groups, density: Floats, label: str) -> None:
    samples = [(name, _known(density[members])) for name, members in groups.items()]
    samples = [each for each in samples if len(each[1])][:PANELS]
    edges = np.histogram_bin_edges(samples[0][1], BINS)
    columns = min(len(samples), 3)
    rows = -(-len(samples) // columns)
    with run.figure("histograms.png", 10, 1 + 2 * rows) as figure:
        for place, (name, own) in enumerate(samples, 1):
            axes = figure.add_subplot(rows, columns, place)
            axes.hist(own, edges.tolist(), color="peru")
            axes.axvline(float(np.median(own)), color="black", lw=1)
            axes.locator_params(axis="y", integer=True)
            title = _("{name}: {count}, median {median:.2f}")
            title = title.format(name=name[:24], count=len(own), median=np.median(own))
            axes.set_title(as_plot_text(title), fontsize="medium")
        figure.supxlabel(label)
        figure.supylabel(_("Samples"))


def _fit_porosity(
    run: Run, groups: Groups, both: np.ndarray, density: Floats, porosity_pct: Floats, label: str
) -> None:
    """A line for all samples and one for each lithology, since their grains differ."""
    paired = [(name, members[both[members]]) for name, members in groups.items()]
    paired.sort(key=lambda each: -len(each[1]))
    lines = {
        name: (len(members), *np.polyfit(porosity_pct[members], density[members], 1)[::-1])
        for name, members in paired
        if len(np.unique(porosity_pct[members])) >= LEAST_POROSITIES
    }
    count, intercept, slope = np.array(list(lines.values())).round(5).T
    fit = {"at_no_porosity_g_cm3": intercept, "slope_g_cm3_per_pct": slope}
    run.write_csv("porosity.csv", {"lithology": list(lines), "count": count, **fit})
    run.summary |= {name: float(each[0]) for name, each in fit.items()}
    with run.figure("porosity.png") as figure:
        axes = figure.add_subplot(xlabel=_("Porosity (%)"), ylabel=label)
        for index, (name, members) in enumerate(each for each in paired[:COLOURS] if len(each[1])):
            colour, x = f"C{index - 1}" if index else "darkgrey", porosity_pct[members]
            axes.plot(x, density[members], ".", color=colour, label=as_plot_text(name[:24]))
            if name in lines:
                ends = np.array([x.min(), x.max()])
                axes.plot(ends, lines[name][1] + lines[name][2] * ends, color=colour, lw=1)
        figure.legend(loc="outside right upper")


def _known(values: Floats) -> Floats:
    return values[~np.isnan(values)]
