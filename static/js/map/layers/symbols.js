// Each theme's symbol, for the legend and for the map.
import { svg } from "../../lib/dom.js";
import { SYMBOLOGY } from "../../lib/symbology.js";

/** @type {Record<string, number[][]>} */
const OUTLINES = SYMBOLOGY.outlines;

/** @param {import("../archive.js").Theme} theme @param {boolean} [dashed] */
export const swatch = ({ shape, colour }, dashed = false) =>
  svg(
    "svg",
    { class: "swatch", viewBox: "-1.4 -1.4 2.8 2.8", "aria-hidden": "true" },
    shape in OUTLINES
      ? svg("polygon", { points: OUTLINES[shape].join(" "), fill: colour })
      : svg("path", { d: "M-1.3 .8L1.3-.8", stroke: colour, "stroke-width": 0.45, "stroke-dasharray": dashed && ".7 .45" }),
  );

export const RADIUS_PX = 12;
const [SIDE_PX, FALLOFF_PX] = [48, 8];

/** A signed distance field, which MapLibre can colour and outline. @param {string} shape */
export function distanceField(shape) {
  const corners = (OUTLINES[shape] ?? OUTLINES.circle).map((corner) => corner.map((n) => n * RADIUS_PX));
  const data = new Uint8ClampedArray(4 * SIDE_PX ** 2);
  for (let pixel = 0; pixel < SIDE_PX ** 2; pixel++) {
    const [x, y] = [pixel % SIDE_PX, Math.floor(pixel / SIDE_PX)].map((n) => n + 0.5 - SIDE_PX / 2);
    data[4 * pixel + 3] = 255 * (0.75 - signedDistance(corners, x, y) / FALLOFF_PX);
  }
  return { width: SIDE_PX, height: SIDE_PX, data };
}

/** Negative inside. @param {number[][]} corners @param {number} x @param {number} y */
function signedDistance(corners, x, y) {
  let [least, sign] = [Infinity, 1];
  corners.forEach(([x0, y0], n) => {
    const [x1, y1] = corners[(n + 1) % corners.length];
    const [dx, dy] = [x1 - x0, y1 - y0];
    const along = Math.min(Math.max(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy), 0), 1);
    least = Math.min(least, Math.hypot(x - x0 - along * dx, y - y0 - along * dy));
    if (y0 > y !== y1 > y && x < x0 + (dx * (y - y0)) / dy) sign = -sign;
  });
  return sign * least;
}
