import "./page.js";
import assert from "node:assert/strict";
import { register } from "node:module";
import { test } from "node:test";

// The bundler takes style sheets; here they are empty.
const hook = `export const load = (url, context, next) =>
  url.endsWith(".css") ? { format: "module", source: "", shortCircuit: true } : next(url, context);`;
register(`data:text/javascript,${encodeURIComponent(hook)}`);
const { parseNumber } = await import("../../static/js/lib/number-input.js");
const { parseCoordinate } = await import("../../static/js/digitise/coordinates.js");
const { shown } = await import("../../static/js/map/panels/table.js");

test("the Spanish site reads a number as its legend and its table write it", () => {
  const texts = ["43.600", "930,856", "2,45", "-9000", "1.234.567,5", "2.45", shown(43.625)];
  assert.deepEqual(texts.map(parseNumber), [43_600, 930.856, 2.45, -9000, 1_234_567.5, 2.45, 43.625]);
});

test("what it would not write, and could mean two things, is refused with both", () => {
  assert.throws(() => parseNumber("2.670"), /2670 or 2,670/);
  assert.throws(() => parseNumber("2,4,5"), /Write a number/);
});

test("a coordinate is a number, or an angle as a margin prints it", () => {
  const texts = ["900.000", "3°30′ E", "0º 30' O", "-0°07'30\"", "40 15 N", "3,5W"];
  assert.deepEqual(texts.map(parseCoordinate), [900_000, 3.5, -0.5, -0.125, 40.25, -3.5]);
  for (const text of ["3°75'", "-3° W", "3,5°10'", "W"]) assert.throws(() => parseCoordinate(text), /Write an angle/);
});
