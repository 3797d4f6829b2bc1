import { follow } from "./page.js";
import assert from "node:assert/strict";
import { test } from "node:test";
import { themeOf } from "../../static/js/map/archive.js";
import { colourExpression, paletteShare, scaleOf, shareOf, updateScale } from "../../static/js/map/layers/scales.js";
import { Scale, fit, formatValue } from "../../static/js/plots/curves/scale.js";

const axis = (more) => ({ unit: "", log: false, reversed: false, limits: [null, null], ...more });
const labels = (scale, spacing) => scale.ticks(spacing).map(({ label }) => label).filter(Boolean);

test("a range pads its values, keeps its limits, and skips what a logarithm cannot show", () => {
  assert.deepEqual(fit(axis(), [0, null, 100]), [-5, 105]);
  assert.deepEqual(fit(axis({ limits: [0, null] }), [20, 100]), [0, 105]);
  assert.deepEqual(fit(axis({ log: true }), [100, 0, -3]), [1.5, 2.5]);
  assert.deepEqual(fit(axis(), [null]), [0, 1]);
});

test("pixels follow decades, and depth runs the other way", () => {
  const scale = new Scale(axis({ log: true }), [0, 3], 0, 300);
  assert.deepEqual([1, 100, 0].map((value) => scale.pixel(value)), [0, 200, NaN]);
  const depth = new Scale(axis({ reversed: true }), [0, 50], 200, 0);
  assert.deepEqual([depth.pixel(10), depth.between([100, 40])], [40, [10, 25]]);
});

test("ticks are round, and written in the page's language", () => {
  assert.deepEqual(labels(new Scale(axis(), [-0.05, 0.32], 0, 200), 50), ["0", "0,1", "0,2", "0,3"]);
  assert.deepEqual(labels(new Scale(axis({ unit: "°" }), [0, 90], 0, 150), 50), ["0", "30", "60", "90"]);
  assert.deepEqual(labels(new Scale(axis({ log: true }), [0, 1], 0, 200), 50), ["1", "2", "5", "10"]);
  assert.deepEqual(labels(new Scale(axis({ log: true }), [-6, -4], 0, 200), 50), ["10⁻⁶", "10⁻⁵", "10⁻⁴"]);
  assert.equal(formatValue(12345.678), "12345,7");
});

test("each interval between stops takes an equal share of the colour bar", () => {
  const shares = [-9, 0.5, 1, 51, 999].map((value) => shareOf({ stops: [0, 1, 101] }, value));
  assert.deepEqual(shares, [0, 0.25, 0.5, 0.75, 1]);
});

test("documented classes are open at both ends, and change colour at their breaks", async () => {
  follow("#");
  await updateScale(themeOf("gravity"), "", null);
  const scale = scaleOf(themeOf("gravity"));
  const classOf = (value) => Math.round(3 * paletteShare(scale, shareOf(scale, value)));
  assert.deepEqual([-99, -20, -10.1, -10, 0, 99].map(classOf), [0, 1, 1, 2, 3, 3]);
  assert.deepEqual(colourExpression(scale)[2].filter(Number.isFinite), [-20, -10, 0]);
});
