// A section as its file has it, and the changes that keep it sound.
import { format, gettext } from "../lib/i18n.js";

/** @typedef {{ distance_m: number, elevation_m: number }} Place */
/** @typedef {Place & { free: string }} Vertex `free` holds the directions a fit may move it in */
/** @typedef {Place & { observed_mgal: number | null }} Station */
/** @typedef {{ name: string, colour: string, density_g_cm3: number, density_range_g_cm3: number[] | null,
 *   strike_m: (number | null)[], vertices: Vertex[] }} Body */
/** @typedef {{ format: string, title: string, line?: number[], background_g_cm3: number, offset_mgal: number,
 *   fit_offset: boolean, cut_at_ground: boolean, stations: Station[], bodies: Body[] }} Section */

const COLOURS = ["#e9c46a", "#7fb7be", "#d98c7a", "#9bbf7a", "#b79ac8", "#f0a868", "#8da0cb", "#c2b280"];

/** @param {number} x @param {number} z @returns {Place} */
export const place = (x, z) => ({ distance_m: x, elevation_m: z });

/** @param {Place} a @param {Place} b */
export const samePlace = (a, b) => Math.hypot(a.distance_m - b.distance_m, a.elevation_m - b.elevation_m) < 0.0005;

/** @param {Place} a @param {Place} b @param {number} share of the way from a to b */
export const between = (a, b, share = 0.5) =>
  place(a.distance_m + share * (b.distance_m - a.distance_m), a.elevation_m + share * (b.elevation_m - a.elevation_m));

/** @template T @param {T[]} ring @returns {[T, T][]} */
export const edgesOf = (ring) => ring.map((each, n) => [each, ring[(n + 1) % ring.length]]);

/** Positive where a, b, c turn left. @param {Place} a @param {Place} b @param {Place} c */
const turn = (a, b, c) =>
  (b.distance_m - a.distance_m) * (c.elevation_m - a.elevation_m) - (b.elevation_m - a.elevation_m) * (c.distance_m - a.distance_m);

/** Positive for a clockwise outline. @param {Place[]} ring */
export const areaOf = (ring) => edgesOf(ring).reduce((sum, [a, b]) => sum - turn(ring[0], a, b) / 2, 0);

/** @param {Place[]} ring */
export function centroidOf(ring) {
  const area = areaOf(ring);
  const along = (/** @type {keyof Place} */ axis) =>
    edgesOf(ring).reduce((sum, [a, b]) => sum - turn(ring[0], a, b) * (ring[0][axis] + a[axis] + b[axis]), 0) / (6 * area);
  return place(along("distance_m"), along("elevation_m"));
}

/** @param {[Place, Place]} edge @param {[Place, Place]} other */
function meet([a, b], [c, d]) {
  const apart = /** @type {const} */ (["distance_m", "elevation_m"]).some(
    (axis) => Math.max(a[axis], b[axis]) < Math.min(c[axis], d[axis]) || Math.max(c[axis], d[axis]) < Math.min(a[axis], b[axis]),
  );
  return !apart && turn(a, b, c) * turn(a, b, d) <= 0 && turn(c, d, a) * turn(c, d, b) <= 0;
}

/** Whether an outline encloses something, and neither crosses nor touches itself. @param {Place[]} ring */
export function isSimple(ring) {
  if (ring.length < 3 || areaOf(ring) === 0) return false;
  const edges = edgesOf(ring);
  return edges.every((edge, n) => edges.slice(n + 2, n ? undefined : -1).every((other) => !meet(edge, other)));
}

/** Every body's vertex at a place. They move together. @param {Section} section @param {Place} at */
export const sharedAt = (section, at) => section.bodies.flatMap((body) => body.vertices.filter((each) => samePlace(each, at)));

/** Moves vertices, unless that would make a body cross itself.
 * @param {Section} section @param {Vertex[]} vertices @param {Place[]} targets */
export function move(section, vertices, targets) {
  const before = vertices.map((each) => ({ ...each }));
  vertices.forEach((each, n) => Object.assign(each, place(targets[n].distance_m, targets[n].elevation_m)));
  const touched = section.bodies.filter((body) => body.vertices.some((each) => vertices.includes(each)));
  const isSound = touched.every((body) => isSimple(body.vertices));
  if (!isSound) vertices.forEach((each, n) => Object.assign(each, before[n]));
  return isSound;
}

/** Halves the edge after a vertex, in every body that has it.
 * @param {Section} section @param {Body} body @param {number} index */
export function splitEdge(section, body, index) {
  const [a, b] = edgesOf(body.vertices)[index];
  for (const { vertices } of section.bodies) {
    const found = edgesOf(vertices).findIndex(([c, d]) => (samePlace(a, c) && samePlace(b, d)) || (samePlace(a, d) && samePlace(b, c)));
    if (found >= 0) vertices.splice(found + 1, 0, { ...between(a, b), free: a.free || b.free });
  }
}

/** @param {Body} body @param {number} index */
export function removeVertex(body, index) {
  const rest = body.vertices.filter((_, n) => n !== index);
  if (isSimple(rest)) body.vertices = rest;
  return body.vertices === rest;
}

/** @param {Section} section @param {Vertex[]} vertices @param {number} contrast in g/cm³ */
export function addBody(section, vertices, contrast) {
  const nameOf = (/** @type {number} */ number) => format(gettext("Body {number}"), { number });
  let number = section.bodies.length + 1;
  while (section.bodies.some(({ name }) => name === nameOf(number))) number += 1;
  section.bodies.push({
    name: nameOf(number),
    colour: COLOURS[(number - 1) % COLOURS.length],
    density_g_cm3: Math.max(Number((section.background_g_cm3 + contrast).toFixed(2)), 0),
    density_range_g_cm3: null,
    strike_m: [null, null],
    vertices,
  });
}
