import "./page.js";
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { groundOf, respond } from "../../static/js/section/gravity.js";
import * as model from "../../static/js/section/model.js";
import { createStore } from "../../static/js/section/store.js";

const near = (found, wanted, gap) => assert.ok(Math.abs(found - wanted) <= gap, `${found} is not ${wanted}`);
const ring = (...points) => points.map(([x, z]) => ({ ...model.place(x, z), free: "" }));
const box = (left, right, top, bottom) => ring([left, top], [right, top], [right, bottom], [left, bottom]);
const SLAB_MGAL_PER_M = 2 * Math.PI * 6.6743e-3; // for 1 g/cm³

function sectionOf(...outlines) {
  const stations = [{ ...model.place(0, 0), observed_mgal: null }];
  const section = { background_g_cm3: 2, offset_mgal: 0, cut_at_ground: false, stations, bodies: [] };
  outlines.forEach((vertices) => model.addBody(section, vertices, 1));
  return section;
}

function reference(name) {
  const text = readFileSync(new URL(`../reference/${name}.csv`, import.meta.url), "utf8");
  const [headings, ...rows] = text.trim().split(/\r?\n/).map((line) => line.split(","));
  return rows.map((row) => Object.fromEntries(headings.map((heading, n) => [heading, row[n]])));
}

test("three bodies attract as the reference says, at three lengths of strike", () => {
  const [corners, values] = [reference("polygon_bodies"), reference("polygon_gravity")];
  const columns = Object.keys(values[0]).slice(-3);
  const placeOf = (row) => model.place(+row.x_m, +row.elevation_m);
  for (const name of ["block", "basin", "under_hill"]) {
    const [own, rows] = [corners, values].map((table) => table.filter((row) => row.body === name));
    [[null, null], [-1000, 1000], [-500, 3000]].forEach((strike_m, n) => {
      const section = sectionOf(own.map(placeOf));
      Object.assign(section.bodies[0], { strike_m, density_g_cm3: 2 + own[0].density_contrast_kg_m3 / 1000 });
      section.stations = rows.map((row) => ({ ...placeOf(row), observed_mgal: null }));
      const { computed } = respond(section);
      assert.equal(computed.length, 17);
      computed.forEach((value, station) => near(value, +rows[station][columns[n]], 0.001));
    });
  }
});

test("a wide body is a slab, whichever way it is drawn, and only below the ground if it is cut", () => {
  near(respond(sectionOf(box(-1e7, 1e7, -10, -110).reverse())).computed[0], 100 * SLAB_MGAL_PER_M, 0.001);
  const section = sectionOf(box(-1e7, 1e7, 100, -100));
  near(respond(section).computed[0], 0, 0.001);
  near(respond({ ...section, cut_at_ground: true }).computed[0], 100 * SLAB_MGAL_PER_M, 0.001);
});

test("a fitted offset is the mean gap, and unmeasured stations do not count", () => {
  const stations = [4, null, 10].map((observed_mgal, n) => ({ ...model.place(n, 0), observed_mgal }));
  const { offset, rms } = respond({ ...sectionOf(), stations, fit_offset: true });
  assert.deepEqual([offset, rms], [7, 3]);
});

test("the ground runs straight between stations, and level beyond them", () => {
  const ground = groundOf(ring([100, 30], [0, 10], [100, 50]));
  assert.deepEqual([-5, 50, 500].map(ground.at), [10, 25, 40]);
});

test("an outline has its area and centroid, and may not cross or touch itself", () => {
  const triangle = ring([0, 0], [6, 0], [0, -3]);
  assert.deepEqual([model.areaOf(triangle), model.centroidOf(triangle)], [9, model.place(2, -1)]);
  assert.ok(model.isSimple(triangle));
  assert.ok(!model.isSimple(ring([0, 0], [4, -2], [4, 0], [0, -3])));
  assert.ok(!model.isSimple(ring([0, 0], [4, 0], [4, -2], [2, 0], [0, -2])));
});

test("neighbours share their edge through splits and moves, and a harmful change is undone", () => {
  const section = sectionOf(box(0, 10, 0, -10), box(10, 20, 0, -10));
  model.splitEdge(section, section.bodies[0], 1);
  const shared = model.sharedAt(section, model.place(10, -5));
  const moveTo = (x) => model.move(section, shared, shared.map(() => model.place(x, -5)));
  const areas = () => section.bodies.map(({ vertices }) => model.areaOf(vertices));
  assert.deepEqual([moveTo(14), areas()], [true, [120, 80]]);
  assert.deepEqual([moveTo(25), areas()], [false, [120, 80]]);
  assert.ok(!model.removeVertex({ vertices: ring([0, 0], [6, 0], [0, -3]) }, 0));
});

test("undo and redo travel through commits, and a new change forgets the future", () => {
  const store = createStore(sectionOf());
  const change = (offset_mgal) => (Object.assign(store.section, { offset_mgal }), store.commit());
  [1, 2].forEach(change);
  store.undo();
  assert.deepEqual([store.response.computed, store.canRedo()], [[1], true]);
  store.redo();
  assert.equal(store.section.offset_mgal, 2);
  store.undo();
  change(5);
  assert.ok(!store.canRedo());
});
