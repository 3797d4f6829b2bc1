// Outlines in longitude and latitude.

/** @typedef {import("../lib/basemap.js").Bounds} Bounds */
/** @typedef {number[][][][]} Polygons the coordinates of a GeoJSON MultiPolygon */

const EARTH_RADIUS_M = 6_378_137;
const ECCENTRICITY_SQUARED = 0.00669438;
const RADIANS = Math.PI / 180;

/** @param {number[]} bounds @returns {Polygons} */
export const boxPolygons = ([w, s, e, n]) => [[[[w, s], [e, s], [e, n], [w, n], [w, s]]]];

/** @param {any} geometry a GeoJSON Polygon or MultiPolygon @returns {Polygons} */
export const polygonsOf = ({ type, coordinates }) => (type === "Polygon" ? [coordinates] : coordinates);

/** @param {number[][]} boxes @returns {Bounds} */
export function unionOf(boxes) {
  const extreme = (/** @type {number} */ side, /** @type {typeof Math.min} */ pick) =>
    boxes.reduce((found, box) => pick(found, box[side]), boxes[0]?.[side]);
  return [extreme(0, Math.min), extreme(1, Math.min), extreme(2, Math.max), extreme(3, Math.max)];
}

/** @param {number[][]} points */
export const boundsOf = (points) => unionOf(points.map(([x, y]) => [x, y, x, y]));

/** @param {number[]} a @param {number[]} b */
export const overlaps = (a, b) => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];

/** @param {Polygons} polygons @param {number[]} point */
export function contains(polygons, [x, y]) {
  const crossings = polygons.flat().flatMap((ring) =>
    ring.slice(1).filter(([x1, y1], n) => {
      const [x0, y0] = ring[n];
      return y0 > y !== y1 > y && x < x0 + ((x1 - x0) * (y - y0)) / (y1 - y0);
    }),
  );
  return crossings.length % 2 === 1;
}

/** Each bearing takes the ellipsoid's own curvature, since the server measures on it.
 * @param {number[]} circle longitude, latitude and radius in metres @returns {Polygons} */
export function circlePolygons([lon, lat, radiusM]) {
  const { sin, cos } = Math;
  const phi = lat * RADIANS;
  const w = 1 - ECCENTRICITY_SQUARED * sin(phi) ** 2;
  const eastM = EARTH_RADIUS_M / Math.sqrt(w);
  const northM = (eastM * (1 - ECCENTRICITY_SQUARED)) / w;
  const ring = Array.from({ length: 181 }, (_, n) => {
    const [east, north] = [sin(2 * n * RADIANS) / eastM, cos(2 * n * RADIANS) / northM];
    const [arc, bearing] = [radiusM * Math.hypot(east, north), Math.atan2(east, north)];
    const end = Math.asin(sin(phi) * cos(arc) + cos(phi) * sin(arc) * cos(bearing));
    const turn = Math.atan2(sin(bearing) * sin(arc) * cos(phi), cos(arc) - sin(phi) * sin(end));
    return [lon + turn / RADIANS, end / RADIANS];
  });
  return [[ring]];
}

/** @param {Polygons} polygons */
export function toWkt(polygons) {
  const ring = (/** @type {number[][]} */ points) => `(${points.map((point) => point.join(" "))})`;
  return `MULTIPOLYGON(${polygons.map((rings) => `(${rings.map(ring)})`)})`;
}

/** A POLYGON or MULTIPOLYGON; anything else gives none. @param {string} text @returns {Polygons} */
export function fromWkt(text) {
  return (text.match(/\(\s*\([^()]+\)(\s*,\s*\([^()]+\))*\s*\)/g) ?? []).map((polygon) =>
    (polygon.match(/[^()]*\d[^()]*/g) ?? []).map((ring) =>
      ring.split(",").map((point) => point.trim().split(/\s+/).map(Number)),
    ),
  );
}

/** The server's sides are straight in degrees, and so curved on the map. @param {number[][]} ring */
export function densified(ring) {
  return ring.flatMap(([x1, y1], n) => {
    const [x0, y0] = ring[n - 1] ?? [x1, y1];
    const parts = Math.min(Math.ceil(Math.min(Math.abs(x1 - x0), Math.abs(y1 - y0)) / 0.05), 200) || 1;
    return Array.from({ length: parts }, (_, k) => [x0 + ((x1 - x0) * (k + 1)) / parts, y0 + ((y1 - y0) * (k + 1)) / parts]);
  });
}

/** @param {any} geometry @param {object} [properties] @returns {GeoJSON.Feature} */
export const feature = (geometry, properties = {}) => ({ type: "Feature", geometry, properties });

/** @param {GeoJSON.Feature[]} [features] @returns {GeoJSON.FeatureCollection} */
export const collection = (features = []) => ({ type: "FeatureCollection", features });
