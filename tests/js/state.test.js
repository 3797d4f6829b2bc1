import { follow } from "./page.js";
import assert from "node:assert/strict";
import { test } from "node:test";
import { themes } from "../../static/js/map/archive.js";
import * as state from "../../static/js/map/state.js";

const [gravity, ves] = themes;

test("a link gives each theme its own filter, and tiles leave the area out", () => {
  follow("#sheet=559&campaign=7&gravity.A1__gte=-10&gravity.IE=&ves.NOMBRE=PK%202%2B300");
  assert.deepEqual(state.filterOf(gravity), { sheet: "559", campaign: "7", A1__gte: "-10" });
  assert.deepEqual(state.tileFilter(ves), { campaign: "7", NOMBRE: "PK 2+300" });
});

test("a query is read too, and one area replaces another in a readable link", () => {
  follow("?sheet=559&record=ves/12");
  state.setArea({ bbox: "-4,40,-3,41" });
  assert.equal(location.href, "http://localhost/map/#record=ves/12&bbox=-4,40,-3,41");
  assert.deepEqual(state.openRecord(), { theme: ves, id: 12 });
});

test("the link names layers only where they differ from the themes that have data", () => {
  follow("#");
  assert.deepEqual(themes.map(state.isShown), [true, true, false]);
  state.showThemes(() => false);
  assert.deepEqual([location.hash, themes.some(state.isShown)], ["#layers=none", false]);
  state.showThemes((theme) => theme.count > 0);
  assert.equal(location.hash, "");
});

test("what a link gets wrong is ignored", () => {
  follow("#record=ves/x&value.gravity=NOTHING");
  assert.deepEqual([state.openRecord(), state.valueOf(gravity)], [null, "A1"]);
});

test("a watcher hears only changes, and the skip link loses nothing", () => {
  follow("#ticked.ves=1");
  const heard = [];
  state.watch(() => state.tickedOf(ves), (ids) => heard.push(ids));
  state.tick(ves, 2, true);
  state.set({ sheet: "1" });
  follow("#content");
  state.tick(ves, 1, false);
  assert.deepEqual([heard, state.get("sheet")], [[[1], [1, 2], [2]], "1"]);
});
