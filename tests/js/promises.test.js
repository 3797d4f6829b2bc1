// The map delivers what it shows: ticks, counts, exports and the way back.
import { earlierLinks, follow, serve } from "./page.js";
import assert from "node:assert/strict";
import { test } from "node:test";
import { finished, remember, rememberedExports } from "../../static/js/lib/export-queue.js";
import { themes } from "../../static/js/map/archive.js";
import { offersOf } from "../../static/js/map/downloads/offers.js";
import { lost } from "../../static/js/map/events.js";
import { checkEdition } from "../../static/js/map/publications.js";
import { countOf, recount, startCounts } from "../../static/js/map/selection/counts.js";
import { followRecords } from "../../static/js/map/selection/following.js";
import { relationsOf } from "../../static/js/map/selection/relations.js";
import * as state from "../../static/js/map/state.js";

const [gravity, ves, mt] = themes;
const found = (asked, id, more) => ({ asked, id, dataset: 7, name: null, isSelected: true, ...more });
const settled = () => new Promise((resolve) => setTimeout(resolve, 20));

test("ticks and the open record follow a correction, and what is gone is told", async () => {
  follow("#ticked.ves=1,2,3,11&record=ves/2&as_of=2026-01-01");
  const told = [];
  lost.on(({ ids }) => told.push(...ids));
  const asked = serve({ records: [found(1, 11), found(2, 12), found(11, 11)] });
  const following = followRecords(ves);
  state.tick(ves, 15, true);
  assert.deepEqual((await following).map(({ id }) => id), [11, 12]);
  assert.deepEqual(asked, ["/map/ves/followed/?as_of=2026-01-01&ids=1,2,3,11"]);
  assert.deepEqual([state.tickedOf(ves), state.get("record"), told], [[11, 12, 15], "ves/12", [3]]);
});

test("an answer about other versions than are now shown changes nothing", async () => {
  follow("#ticked.ves=1");
  serve({ records: [] }, { records: [found(1, 1)] });
  const following = followRecords(ves);
  state.set({ dataset: "7" });
  await following;
  assert.deepEqual(state.tickedOf(ves), [1]);
});

test("ticks are ordered from their own datasets, and a table's button stays within the table", () => {
  follow("#dataset=7&sheet=559");
  const [inside, outside] = [found(1, 1), found(2, 2, { dataset: 9, isSelected: false })];
  const chosen = (...given) => offersOf(ves, 40, ...given).filter((each) => each.chosen).map(({ filter, count }) => [filter, count]);
  assert.deepEqual(chosen([inside, outside], "ticks"), [[{ ids: "1,2", dataset: "7,9" }, 2]]);
  assert.deepEqual(chosen([inside, outside], "table"), [[{ ids: "1", dataset: "7" }, 1]]);
  assert.deepEqual(chosen([outside], "table"), [[{ sheet: "559", dataset: "7" }, 40]]);
});

test("an export outlasts failed polls, but not a refusal", async () => {
  const wait = (...answers) => (serve(...answers), finished("/job", new AbortController().signal, () => {}, async () => {}));
  assert.equal((await wait({ state: "queued" }, 502, new TypeError(), 429, { download_url: "/file" })).download_url, "/file");
  await assert.rejects(wait(404), /404/);
  await assert.rejects(wait({ state: "failed", message: "No room" }), /No room/);
  remember("/a", { title: "A" });
  remember("/b", { title: "B" });
  remember("/a");
  assert.deepEqual(rememberedExports(), { "/b": { title: "B" } });
});

test("each selection is one step back, and looking around is none", async () => {
  follow("#sheet=559&year__gte=1990");
  await settled();
  earlierLinks.length = 0;
  state.set({ view: "9/40/-3", table: "ves", "sort.ves": "-NOMBRE" });
  state.clearSelection();
  state.set({ campaign: "4" });
  await settled();
  state.set({ "gravity.A1__gte": "3" });
  const rest = "view=9/40/-3&table=ves&sort.ves=-NOMBRE";
  assert.deepEqual(earlierLinks, [`#sheet=559&year__gte=1990&${rest}`, `#${rest}&campaign=4`]);
});

test("codes can only be equal, and text is looked for within a value", () => {
  assert.deepEqual([relationsOf("codes"), relationsOf("text")[0]], [[""], "__contains"]);
});

test("a failed count can be asked again, and a publication renews them all", async () => {
  follow("#sheet=559");
  serve(503, { count: 2 }, { count: 3 });
  startCounts();
  await settled();
  assert.deepEqual([Boolean(countOf(gravity).error), countOf(ves).count], [true, 2]);
  await recount();
  assert.equal(countOf(gravity).count, 3);

  serve(204, { edition: "second", themes: [{ slug: "mt", count: 8 }], campaigns: [] }, { count: 3 }, { count: 1 }, { count: 6 });
  await checkEdition();
  await checkEdition();
  await settled();
  assert.deepEqual([gravity, ves, mt].map((each) => countOf(each).count), [3, 1, 6]);
});
