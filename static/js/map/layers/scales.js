// From a value to its colour: by the documented classes, or by equal shares of the data.
import { NO_VALUE, colourAt } from "../../lib/colours.js";
import { fetchJson } from "../../lib/http.js";
import { SYMBOLOGY } from "../../lib/symbology.js";
import { urlOf } from "../api.js";
import { rescaled } from "../events.js";
import { get, tileFilter, valueOf } from "../state.js";

/** @typedef {import("../archive.js").Theme} Theme */
/**
 * @typedef {object} Scale
 * @property {string} field
 * @property {string[]} palette
 * @property {number[]} stops ascending values, evenly spread over the palette
 * @property {boolean} classed whether each interval between stops has one colour
 */

/** @type {Record<string, string[]>} */
export const PALETTES = SYMBOLOGY.palettes;
const NOTICEABLE_SHIFT = 0.06;

/** @type {Map<Theme, Scale | null>} */
const scales = new Map();

/** Null where the theme has one colour or no values. @param {Theme} theme */
export const scaleOf = (theme) => scales.get(theme) ?? null;

/** @param {Theme} theme */
export const hasClasses = (theme) => theme.classBreaks.length > 1 && valueOf(theme) === theme.colourBy;

/** @param {Theme} theme */
export function rangeOf(theme) {
  const choices = [...(hasClasses(theme) ? ["classes"] : []), "view", "all"];
  return choices.find((each) => each === get(`range.${theme.slug}`)) ?? choices[0];
}

/** @param {Theme} theme */
export function paletteOf(theme) {
  const chosen = get(`palette.${theme.slug}`);
  return Object.hasOwn(PALETTES, chosen) ? chosen : theme.palette;
}

/** @param {Theme} theme @param {string} bbox the view @param {AbortSignal} signal */
export async function updateScale(theme, bbox, signal) {
  const [field, range, old] = [valueOf(theme), rangeOf(theme), scaleOf(theme)];
  const stops = field ? await stopsOf(theme, field, range, bbox, signal) : [];
  const scale = { field, palette: PALETTES[paletteOf(theme)], stops, classed: range === "classes" };
  if (old?.field === field && old.palette === scale.palette && isLike(old, scale)) return;
  scales.set(theme, stops.length ? scale : null);
  rescaled.send(theme);
}

/** @param {Theme} theme @param {string} value @param {string} range @param {string} bbox
 * @param {AbortSignal} signal @returns {Promise<number[]>} */
async function stopsOf(theme, value, range, bbox, signal) {
  if (range === "classes") {
    const breaks = theme.classBreaks;
    const last = breaks.length - 1;
    return [2 * breaks[0] - breaks[1], ...breaks, 2 * breaks[last] - breaks[last - 1]];
  }
  const filter = { ...tileFilter(theme), value, ...(range === "view" && { bbox }) };
  const { quantiles } = await fetchJson(urlOf(`/map/${theme.slug}/scale/`, filter), { signal });
  if (!quantiles.length && range === "view") return stopsOf(theme, value, "all", bbox, signal);
  const distinct = [...new Set(/** @type {number[]} */ (quantiles))];
  return distinct.length === 1 ? [distinct[0] - 1, distinct[0] + 1] : distinct;
}

/** Colours that changed at every small move would tire the eye. @param {Scale} old @param {Scale} scale */
const isLike = (old, { stops, classed }) =>
  old.classed === classed &&
  stops.length > 0 &&
  stops.every((stop, n) => Math.abs(shareOf(old, stop) - n / (stops.length - 1)) < NOTICEABLE_SHIFT);

/** A value's place on the colour bar, from 0 to 1. @param {Scale} scale @param {number} value */
export function shareOf({ stops }, value) {
  let [low, high] = [0, stops.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (value < stops[middle]) high = middle;
    else low = middle;
  }
  const within = (value - stops[low]) / (stops[high] - stops[low]);
  return (low + Math.min(Math.max(within, 0), 1)) / (stops.length - 1);
}

/** A place on the colour bar as a place in the palette. @param {Scale} scale @param {number} share */
export function paletteShare({ stops, classed }, share) {
  const classes = stops.length - 1;
  return classed ? Math.min(Math.floor(share * classes), classes - 1) / (classes - 1) : share;
}

/** The same colours as a MapLibre expression. @param {Scale} scale @returns {any} */
export function colourExpression({ stops, palette, classed }) {
  const colour = (/** @type {number} */ n) => colourAt(palette, n / (stops.length - (classed ? 2 : 1)));
  const value = ["get", "value"];
  const coloured = classed
    ? ["step", value, colour(0), ...stops.slice(1, -1).flatMap((stop, n) => [stop, colour(n + 1)])]
    : ["interpolate", ["linear"], value, ...stops.flatMap((stop, n) => [stop, colour(n)])];
  return ["case", ["has", "value"], coloured, NO_VALUE];
}
