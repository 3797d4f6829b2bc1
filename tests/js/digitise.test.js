import "./page.js";
import assert from "node:assert/strict";
import { test } from "node:test";
import { crossedBy, cut, isClosed, joined, withVertex } from "../../static/js/digitise/lines.js";

/** @param {number[][]} pixels @returns {any} */
const contour = (pixels, stops = ["", ""]) => ({ pixels, value_mgal: null, stops });
const square = contour([[0, 0], [90, 0], [90, 90], [0, 90], [0, 0]]);

test("a stroke names the contours that it crosses in its own order, and a ring twice", () => {
  const uprights = [30, 10, 20, 99].map((x) => contour([[x, 0], [x, 5], [x, 9]]));
  assert.deepEqual(crossedBy(uprights, [40, 5], [0, 5]), [0, 2, 1]);
  assert.deepEqual(crossedBy([square], [-5, 5], [95, 5]), [0, 0]);
});

test("parts are joined by their nearest ends, and two halves close a ring", () => {
  const whole = joined(contour([[50, 0], [0, 0]], ["fork", "edge"]), contour([[99, 0], [55, 0]], ["frame", "traced"]));
  assert.deepEqual([whole.pixels.map(([x]) => x), whole.stops], [[0, 50, 55, 99], ["edge", "frame"]]);
  const halves = [contour([[0, 0], [50, 50], [99, 0]]), contour([[0, -3], [50, -50], [99, -2]], ["traced", "traced"])];
  assert.ok(isClosed(joined(halves[0], halves[1])));
});

test("a ring stays closed when its first vertex moves, and opens where it is cut", () => {
  assert.deepEqual(withVertex(square, 4, [1, 1]).pixels, [[1, 1], [90, 0], [90, 90], [0, 90], [1, 1]]);
  assert.deepEqual(cut(square, [95, 40])[0].pixels, [[90, 90], [0, 90], [0, 0], [90, 0]]);
});
