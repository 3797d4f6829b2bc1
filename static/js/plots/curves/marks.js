// The lines, markers and error bars of one curve. Shape repeats what colour says.
import { CATEGORICAL } from "../../lib/colours.js";
import { svg } from "../../lib/dom.js";

/** @typedef {(number | null)[]} Values */
/** @typedef {{ label: string, x: Values, y: Values, style: "points" | "line" | "both",
 *   y_low: Values | null, y_high: Values | null, colour: number, hollow: boolean,
 *   dashed: boolean }} Curve */
/** @typedef {import("./scale.js").Scale} Scale */

// Circle, square, triangle, diamond and inverted triangle, drawn from their centres.
const MARKERS = [
  "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0z",
  "m-3-3h6v6h-6z",
  "m0-4.5l4 7.5h-8z",
  "m0-4.5l4.2 4.5l-4.2 4.5l-4.2-4.5z",
  "m0 4.5l4-7.5h-8z",
];

/** @param {number} x @param {number} y */
const pair = (x, y) => `${x.toFixed(1)} ${y.toFixed(1)}`;

/** @param {Curve} curve @param {number[][]} points in pixels @param {string} [bars] */
function marks(curve, points, bars = "") {
  const colour = CATEGORICAL[curve.colour % CATEGORICAL.length];
  const isDrawn = points.map(([x, y]) => Number.isFinite(x + y));
  const line = points.map(([x, y], n) => (isDrawn[n] ? (isDrawn[n - 1] ? "L" : "M") + pair(x, y) : ""));
  const marker = MARKERS[curve.colour % MARKERS.length];
  const markers = points.map(([x, y], n) => (isDrawn[n] ? `M${pair(x, y)}${marker}` : ""));
  return svg(
    "g",
    { class: "curve", stroke: colour, fill: "none" },
    bars && svg("path", { d: bars, opacity: 0.6 }),
    curve.style !== "points" &&
      svg("path", {
        d: line.join(""),
        "stroke-width": curve.style === "line" ? 2 : 1,
        "stroke-dasharray": curve.dashed && "6 4",
      }),
    curve.style !== "line" &&
      svg("path", { d: markers.join(""), fill: curve.hollow ? "#fff" : colour }),
  );
}

/** @param {Curve} curve @param {Scale} x @param {Scale} y */
export function drawCurve(curve, x, y) {
  const points = curve.x.map((value, n) => [x.pixel(value), y.pixel(curve.y[n])]);
  const bars = points.map(([left, top], n) => {
    const [low, high] = [curve.y_low?.[n], curve.y_high?.[n]];
    if (low == null || high == null || Number.isNaN(left + top)) return "";
    // On a log axis, a bar that reaches zero runs off the panel.
    const ends = [y.pixel(y.axis.log ? Math.max(low, Number.MIN_VALUE) : low), y.pixel(high)];
    if (ends.some(Number.isNaN)) return "";
    const caps = ends.map((end) => `M${pair(left - 2.5, end)}h5`).join("");
    return `M${pair(left, ends[0])}V${ends[1].toFixed(1)}${caps}`;
  });
  return marks(curve, points, bars.join(""));
}

/** The curve's sample for a legend. @param {Curve} curve */
export const drawSample = (curve) =>
  svg(
    "svg",
    { width: 26, height: 12, "aria-hidden": "true" },
    curve.style !== "points" && marks({ ...curve, style: "line" }, [[0, 6], [26, 6]]),
    curve.style !== "line" && marks({ ...curve, style: "points" }, [[13, 6]]),
  );
