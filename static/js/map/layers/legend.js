// A theme's colour bar, and the choices behind it.
import { colourAt } from "../../lib/colours.js";
import { el, fill } from "../../lib/dom.js";
import { formatNumber, gettext } from "../../lib/i18n.js";
import { withUnit } from "../archive.js";
import { goTo, rescaled } from "../events.js";
import { hasClasses, paletteOf, paletteShare, rangeOf, scaleOf } from "./scales.js";
import { set, showThemes, valueOf, watch } from "../state.js";
import { swatch } from "./symbols.js";
import { button, labelled, select } from "../widgets.js";

/** @typedef {import("../archive.js").Theme} Theme */
/** @typedef {import("./scales.js").Scale} Scale */

/** @param {Scale} scale */
function gradient(scale) {
  if (!scale.classed) return scale.palette;
  const classes = scale.stops.length - 1;
  return Array.from({ length: classes }, (_, n) => {
    const colour = colourAt(scale.palette, paletteShare(scale, (n + 0.5) / classes));
    return `${colour} ${(100 * n) / classes}% ${(100 * (n + 1)) / classes}%`;
  });
}

/** Values at up to seven stops, with the digits that tell them apart. @param {Scale} scale */
function ticks({ stops, classed }) {
  const last = stops.length - 1;
  const [from, to, count] = classed ? [1, last - 1, 7] : [0, last, 5];
  const chosen = [...new Set(Array.from({ length: count }, (_, n) => Math.round(from + ((to - from) * n) / (count - 1))))];
  const gap = Math.min(...chosen.slice(1).map((at, n) => stops[at] - stops[chosen[n]]));
  const decimals = Math.min(Math.max(Math.ceil(0.5 - Math.log10(gap)), 0), 8);
  return chosen.map((at) => {
    const tick = el("span", { class: at === 0 ? "first" : at === last && "last" }, formatNumber(stops[at], decimals));
    tick.style.left = `${(100 * at) / last}%`;
    return tick;
  });
}

/** @param {Theme} theme */
export function legend(theme) {
  const scaleBox = el("div");
  rescaled.on((changed) => {
    const scale = scaleOf(theme);
    if (changed !== theme) return;
    if (!scale) return fill(scaleBox, valueOf(theme) && el("p", { class: "no-values" }, gettext("No record has this value.")));
    const { label, unit } = theme.fields[scale.field];
    const bar = el("div", { class: "colour-bar", title: !scale.classed && gettext("Each colour takes an equal share of the data.") });
    bar.style.background = `linear-gradient(to right, ${gradient(scale)})`;
    fill(scaleBox, el("p", {}, withUnit(label, unit)), bar, el("div", { class: "ticks" }, ...ticks(scale)));
  });
  return el("div", { class: "legend" }, scaleBox, theme.dashedLabel !== "" && el("p", {}, swatch(theme, true), theme.dashedLabel));
}

/** @param {Theme} theme */
export function styleOptions(theme) {
  /** @param {string} key @param {string[][]} options */
  const choice = (key, options) =>
    select(options, { onchange: (event) => set({ [`${key}.${theme.slug}`]: event.target.value }) });
  const fields = theme.values.map((name) => [name, `${name} · ${withUnit(theme.fields[name].label, theme.fields[name].unit)}`]);
  const value = choice("value", [...fields, ["none", gettext("One colour")]]);
  const range = choice("range", [
    ["classes", gettext("Standard classes")],
    ["view", gettext("Fit to the view")],
    ["all", gettext("Fit to all data")],
  ]);
  const palette = choice("palette", [["diverging", gettext("Blue to red")], ["viridis", "Viridis"], ["plasma", "Plasma"]]);
  watch(
    () => [valueOf(theme) || "none", rangeOf(theme), paletteOf(theme)],
    (chosen) => {
      [value.value, range.value, palette.value] = chosen;
      range.options[0].hidden = range.options[0].disabled = !hasClasses(theme);
      range.disabled = palette.disabled = !valueOf(theme);
    },
  );
  const colours = [labelled(gettext("Colour by"), value), labelled(gettext("Range"), range), labelled(gettext("Colours"), palette)];
  colours[0].classList.add("wide");
  return el(
    "div",
    { class: "fields", hidden: true },
    ...(fields.length ? colours : []),
    button(gettext("Zoom to all"), () => theme.bounds && goTo.send(theme.bounds)),
    button(gettext("Show only this"), () => showThemes((each) => each === theme)),
  );
}
