// First guesses, so that a new body already helps.
import { gettext } from "../lib/i18n.js";
import { mean, respond } from "./gravity.js";
import { addBody, edgesOf, place } from "./model.js";

/** @typedef {import("./model.js").Section} Section */
/** @typedef {import("./model.js").Vertex} Vertex */
/** @typedef {import("./store.js").Store} Store */

const USUAL_CONTRAST = 0.2;
const CONTRASTS = [0.05, 0.6];
const THICKEST_BLOCK_M = 5000; // on a long profile too, a first guess stays in the upper crust

/** @param {Store} store */
const misfitsOf = ({ section, response }) =>
  section.stations.flatMap((station, n) =>
    station.observed_mgal === null ? [] : [{ ...station, n, gap: station.observed_mgal - response.computed[n] }],
  );

/** The contrast with which an outline best explains the misfit, kept to what rocks have.
 * @param {Store} store @param {Vertex[]} vertices */
export function likelyContrast(store, vertices) {
  /** @type {Section} */
  const alone = { ...store.section, background_g_cm3: 0, bodies: [] };
  addBody(alone, vertices, 1);
  const [[unit], misfits] = [respond(alone).byBody, misfitsOf(store)];
  const level = alone.fit_offset ? mean(misfits.map(({ n }) => unit[n])) : 0;
  const best = mean(misfits.map(({ n, gap }) => gap * (unit[n] - level))) / mean(misfits.map(({ n }) => (unit[n] - level) ** 2));
  return best ? Math.sign(best) * Math.min(Math.max(Math.abs(best), CONTRASTS[0]), CONTRASTS[1]) : USUAL_CONTRAST;
}

/** A block under the largest misfit, and under the bodies there. @param {Store} store */
export function addBlock(store) {
  const { points, at } = store.response.ground;
  const [first, last] = [points[0].distance_m, points[points.length - 1].distance_m];
  const [worst] = misfitsOf(store).sort((a, b) => Math.abs(b.gap) - Math.abs(a.gap));
  const [middle, size] = [worst?.distance_m ?? (first + last) / 2, Math.max((last - first) / 14, 10)];
  const inTheWay = store.section.bodies
    .flatMap((body) => edgesOf(body.vertices))
    .filter(([a, b]) => Math.min(a.distance_m, b.distance_m) < middle + size && Math.max(a.distance_m, b.distance_m) > middle - size);
  const cover = [...[-size, 0, size].map((shift) => at(middle + shift)), ...inTheWay.flat().map((each) => each.elevation_m)];
  const thickness = Math.min(size, THICKEST_BLOCK_M);
  const top = Math.min(...cover) - thickness / 6;
  const vertices = [[-1, 0], [0, 0], [1, 0], [1, -1], [0, -1], [-1, -1]].map(([x, z]) => ({
    ...place(Math.round(middle + x * size), Math.round(top + z * thickness)),
    free: "xz",
  }));
  addBody(store.section, vertices, likelyContrast(store, vertices));
  store.select(store.section.bodies.length - 1);
  store.commit();
}

/** The anomaly of a basin and an intrusion, and a rough start at the basin. @returns {Section} */
export function example() {
  /** @type {Section} */
  const section = {
    format: "sigeof-section",
    title: gettext("Synthetic example"),
    background_g_cm3: 2.67,
    offset_mgal: 0,
    fit_offset: false,
    cut_at_ground: true,
    stations: Array.from({ length: 81 }, (_, n) => ({
      ...place(250 * n, Math.round(640 + 140 * Math.cos(n / 9) + 25 * Math.sin(n / 2.3))),
      observed_mgal: null,
    })),
    bodies: [],
  };
  const outline = (/** @type {number[][]} */ rows) => rows.map(([x, z]) => ({ ...place(x, z), free: z < 700 ? "z" : "" }));
  const basin = (/** @type {number[]} */ floor) => outline([[3000, 850], [11_500, 850], ...floor.map((z, n) => [10_500 - 1300 * n, z])]);
  addBody(section, basin([300, -50, -450, -900, -1100, -300]), -0.4);
  addBody(section, outline([[14_800, 100], [16_200, 200], [17_000, -1500], [14_400, -1500]]), 0.25);
  respond(section).computed.forEach((value, n) => (section.stations[n].observed_mgal = Number(value.toFixed(2))));
  section.bodies = [{ ...section.bodies[0], name: gettext("Basin"), vertices: basin(Array(6).fill(0)) }];
  return section;
}
