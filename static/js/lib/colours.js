// Colour scales that readers with any common colour-vision deficiency can order.
import { SYMBOLOGY } from "./symbology.js";

export const { viridis: SEQUENTIAL, diverging: DIVERGING } = SYMBOLOGY.palettes;

/** Okabe and Ito's set, for series. */
export const CATEGORICAL = [
  "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000",
];

export const NO_VALUE = SYMBOLOGY.noValue;

/** @param {string} colour */
const channels = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));

/** Red, green and blue, 0 to 255. @param {string[]} scale @param {number} fraction 0 to 1 */
export function rgbAt(scale, fraction) {
  const position = Math.min(Math.max(fraction, 0), 1) * (scale.length - 1);
  const below = Math.min(Math.floor(position), scale.length - 2);
  const [low, high] = [channels(scale[below]), channels(scale[below + 1])];
  return low.map((value, n) => Math.round(value + (high[n] - value) * (position - below)));
}

/** @param {string[]} scale @param {number} fraction 0 to 1 */
export const colourAt = (scale, fraction) => `rgb(${rgbAt(scale, fraction).join(",")})`;

/** Evenly spaced colours, both ends included. @param {string[]} scale @param {number} count */
export const sample = (scale, count) =>
  Array.from({ length: count }, (_, n) => colourAt(scale, count > 1 ? n / (count - 1) : 0.5));
