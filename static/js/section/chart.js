// Axes and curves in SVG, over distance along a profile.
import { svg } from "../lib/dom.js";
import { formatNumber, gettext } from "../lib/i18n.js";

/** @typedef {{ left: number, right: number, top: number, bottom: number }} Box in pixels */
/** @typedef {ReturnType<typeof frameOf>} Frame */
/** @typedef {{ label: string, colour: string, values: (number | null)[], style?: "dots" | "dashes" }} Series */

export const MARGIN = { left: 60, right: 14 };

/** 1, 2 or 5 times a power of ten, and at least `least`. @param {number} least */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((each) => each * power >= least) ?? 10);
}

/** At most `count`, but two at least, or the scale could not be read.
 * @param {number[]} range @param {number} count @returns {number[]} */
function ticks([low, high], count) {
  const step = roundStep((high - low) / Math.max(count, 2));
  const first = Math.ceil(low / step);
  const length = Math.floor(high / step) - first + 1;
  return length < 2 ? ticks([low, high], Math.max(count, 2) + 1) : Array.from({ length }, (_, n) => (first + n) * step + 0);
}

/** The range of the values, with room around them. @param {(number | null)[]} values */
export function rangeOf(values, margin = 0.1) {
  const known = values.filter((each) => each !== null);
  const [low, high] = known.length ? [Math.min(...known), Math.max(...known)] : [0, 0];
  const room = high - low > 1e-6 ? margin * (high - low) : 1;
  return [low - room, high + room];
}

/** @param {Box} box @param {number[]} across distance in metres @param {number[]} up */
export function frameOf(box, across, up) {
  const xScale = (box.right - box.left) / (across[1] - across[0]);
  const yScale = (box.bottom - box.top) / (up[1] - up[0]);
  return {
    box, across, up, xScale, yScale,
    x: (/** @type {number} */ value) => box.left + (value - across[0]) * xScale,
    y: (/** @type {number} */ value) => box.bottom - (value - up[0]) * yScale,
    distanceAt: (/** @type {number} */ pixel) => across[0] + (pixel - box.left) / xScale,
    valueAt: (/** @type {number} */ pixel) => up[0] + (box.bottom - pixel) / yScale,
  };
}

/** @param {Box} box */
export const rectangle = ({ left, right, top, bottom }) => ({
  x: left, y: top, width: Math.max(right - left, 0), height: Math.max(bottom - top, 0),
});

/** Shows only what lies in the frame. @param {Frame} frame @param {...(Node | false)} children */
export function clipped({ box }, ...children) {
  const { x, y, width, height } = rectangle(box);
  return svg("svg", { x, y, width, height, viewBox: `${x} ${y} ${width} ${height}` }, ...children);
}

/** @param {Frame} frame @param {string} title of the upright axis */
export function axes({ box, across, up, x, y }, title, { withDistances = false, unit = 1 } = {}) {
  const { left, right, top, bottom } = box;
  const distances = ticks(across, (right - left) / 70);
  return svg(
    "g",
    { "pointer-events": "none", "aria-hidden": "true" },
    ...distances.map((each) => svg("line", { class: "rule", x1: x(each), x2: x(each), y1: top, y2: bottom })),
    ...ticks(up, (bottom - top) / 24).flatMap((each) => [
      svg("line", { class: each ? "rule" : "zero", x1: left, x2: right, y1: y(each), y2: y(each) }),
      svg("text", { x: left - 6, y: y(each) + 4, "text-anchor": "end" }, formatNumber(each / unit, 4)),
    ]),
    ...(withDistances ? distances : []).map((each) =>
      svg("text", { x: x(each), y: bottom + 14, "text-anchor": "middle" }, formatNumber(each / 1000, 4)),
    ),
    withDistances && svg("text", { x: (left + right) / 2, y: bottom + 28, "text-anchor": "middle" }, gettext("Distance (km)")),
    svg("text", { transform: `translate(13 ${(top + bottom) / 2}) rotate(-90)`, "text-anchor": "middle" }, title),
    svg("rect", { class: "frame", ...rectangle(box) }),
  );
}

/** @param {number[][]} pixels @param {Omit<Series, "values">} series */
function stroke(pixels, { colour, style }) {
  const d = pixels.map(([x, y], n) => (style === "dots" ? `M${x} ${y}h0` : `${n ? "L" : "M"}${x} ${y}`)).join("");
  return svg("path", { class: `curve ${style ?? ""}`, d, stroke: colour, "stroke-dasharray": style === "dashes" && "4 4" });
}

/** @param {Frame} frame @param {number[]} distances @param {Series} series */
export function curve({ x, y }, distances, series) {
  const pixels = series.values.flatMap((value, n) => (value === null ? [] : [[x(distances[n]), y(value)]]));
  return stroke(pixels.sort((a, b) => a[0] - b[0]), series);
}

/** In a row above the frame. @param {Frame} frame @param {Series[]} all */
export function legend({ box }, all) {
  let x = box.left;
  const y = box.top - 9;
  const entries = all.flatMap((series) => {
    const start = x;
    x += 40 + 6.2 * series.label.length;
    const mark = series.style === "dots" ? [[start + 10, y]] : [[start, y], [start + 16, y]];
    return [stroke(mark, series), svg("text", { x: start + 21, y: y + 4 }, series.label)];
  });
  return svg("g", {}, ...entries);
}
