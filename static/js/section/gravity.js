// The attraction of a section, computed here so that it follows the pointer.
// The method is that of geophysics/gravity/polygons.py, and a test holds the two together.
import { areaOf, between, edgesOf, place } from "./model.js";

/** @typedef {import("./model.js").Place} Place */
/** @typedef {import("./model.js").Section} Section */

const G_MGAL_PER_M_G_CM3 = 6.6743e-3;

/** @param {number[]} values */
export const mean = (values) => values.reduce((sum, each) => sum + each, 0) / values.length;

/** The surface through the stations, level beyond them. @param {Place[]} stations */
export function groundOf(stations) {
  /** @type {Map<number, number[]>} */
  const heights = new Map();
  for (const { distance_m: x, elevation_m: z } of stations) heights.set(x, [...(heights.get(x) ?? []), z]);
  const points = [...heights].map(([x, all]) => place(x, mean(all))).sort((a, b) => a.distance_m - b.distance_m);

  /** @param {number} x */
  function at(x) {
    const next = points.findIndex((each) => each.distance_m >= x);
    if (next <= 0) return points[next ? points.length - 1 : 0].elevation_m;
    const [a, b] = [points[next - 1], points[next]];
    return between(a, b, (x - a.distance_m) / (b.distance_m - a.distance_m)).elevation_m;
  }
  return { points, at };
}

/** An outline with what is in the air laid on the ground.
 * @param {Place[]} ring @param {ReturnType<typeof groundOf>} ground */
function underGround(ring, ground) {
  const fine = edgesOf(ring).flatMap(([a, b]) => {
    const shares = ground.points.map((each) => (each.distance_m - a.distance_m) / (b.distance_m - a.distance_m));
    const inner = shares.filter((share) => share > 0 && share < 1).sort((one, other) => one - other);
    return [0, ...inner].map((share) => {
      const point = between(a, b, share);
      return { ...point, isCorner: !share, above: point.elevation_m - ground.at(point.distance_m) };
    });
  });
  return edgesOf(fine).flatMap(([a, b]) => [
    ...(a.isCorner || a.above >= 0 ? [place(a.distance_m, a.elevation_m - Math.max(a.above, 0))] : []),
    ...(a.above * b.above < 0 ? [between(a, b, a.above / (a.above - b.above))] : []),
  ]);
}

/** The integral of 1/R over the rectangle from (0, 0) to (s, y), seen from w off its plane.
 * @param {number} s @param {number} w @param {number} y */
function potential(s, w, y) {
  if (y === 0) return 0;
  const r2 = s * s + w * w + 1e-30;
  if (y === Infinity) return (-s * Math.log(r2)) / 2 - w * Math.atan2(s, w);
  const logs = s * Math.asinh(y / Math.sqrt(r2)) + y * Math.asinh(s / Math.sqrt(y * y + w * w));
  return logs - w * Math.atan2(s * y, w * Math.sqrt(r2 + y * y));
}

/** In mGal, for 1 g/cm³ in a clockwise outline.
 * @param {Place[]} ring @param {(number | null)[]} strike @param {Place[]} stations */
function attraction(ring, [from, to], stations) {
  const [near, far] = [-(from ?? -Infinity), to ?? Infinity];
  const sums = stations.map(() => 0);
  for (const [a, b] of edgesOf(ring)) {
    const [run, rise] = [b.distance_m - a.distance_m, b.elevation_m - a.elevation_m];
    if (!run) continue;
    const length = Math.hypot(run, rise);
    const [cosine, sine] = [run / length, rise / length];
    stations.forEach((station, n) => {
      const [x, z] = [a.distance_m - station.distance_m, a.elevation_m - station.elevation_m];
      const [along, away] = [x * cosine + z * sine, Math.abs(z * cosine - x * sine)];
      const half = (/** @type {number} */ y) => potential(along + length, away, y) - potential(along, away, y);
      sums[n] += G_MGAL_PER_M_G_CM3 * cosine * (near === far ? 2 * half(far) : half(near) + half(far));
    });
  }
  return sums;
}

/** Of bodies whose shape has not changed. @type {WeakMap<object, { key: string, values: number[] }>} */
const known = new WeakMap();

/** @param {Section} section */
export function respond(section) {
  const { stations } = section;
  const ground = groundOf(stations);
  const byBody = section.bodies.map((body) => {
    const key = JSON.stringify([body.vertices, body.strike_m, section.cut_at_ground]);
    let entry = known.get(body);
    if (entry?.key !== key) {
      const ring = section.cut_at_ground ? underGround(body.vertices, ground) : body.vertices;
      known.set(body, (entry = { key, values: attraction(ring, body.strike_m, stations) }));
    }
    const contrast = Math.sign(areaOf(body.vertices)) * (body.density_g_cm3 - section.background_g_cm3);
    return entry.values.map((value) => contrast * value);
  });
  const total = stations.map((_, n) => byBody.reduce((sum, values) => sum + values[n], 0));
  const gaps = stations.flatMap(({ observed_mgal: observed }, n) => (observed === null ? [] : [observed - total[n]]));
  const offset = section.fit_offset && gaps.length ? mean(gaps) : section.offset_mgal;
  const rms = gaps.length ? Math.sqrt(mean(gaps.map((gap) => (gap - offset) ** 2))) : null;
  return { ground, byBody, computed: total.map((value) => value + offset), offset, rms };
}
