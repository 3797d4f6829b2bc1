// The editor's toolbar: history, fitting and files.
import { byId, el, fill } from "../lib/dom.js";
import { fetchJson, messageOf, request } from "../lib/http.js";
import { format, gettext, language } from "../lib/i18n.js";
import { csvOf, saveFile } from "../lib/files.js";
import { startGestures } from "./gestures.js";
import { startInspector } from "./inspector.js";
import { createSheets } from "./sheets.js";
import { addBlock } from "./starters.js";
import { createStore, keep } from "./store.js";

/** @typedef {import("./model.js").Section} Section */
/** @typedef {import("./store.js").Store} Store */

export const MODEL_URL = "/api/v1/gravity/model/";

/** @param {string[]} messages @param {"warning" | "error"} kind */
export const say = (messages, kind = "warning") =>
  fill(byId("messages"), ...messages.map((each) => el("p", { class: `notice ${kind}` }, each)));

/** @param {unknown} error */
export const sayError = (error) => say([messageOf(error)], "error");

/** @param {string} id @param {() => unknown} act */
export const onClick = (id, act) => byId(id).addEventListener("click", () => Promise.resolve(act()).catch(sayError));

/** @param {string} id */
const buttonOf = (id) => /** @type {HTMLButtonElement} */ (byId(id));

/** Gives the function that puts another section in its place. @param {Section} first @param {boolean} [isSaved] */
export function startEditor(first, isSaved) {
  byId("welcome").hidden = true;
  for (const id of ["editing", "saving", "workspace"]) byId(id).hidden = false;
  const store = createStore(first, isSaved);
  const sheets = createSheets(store);
  startGestures(store, sheets, (message) => say([message]));
  startInspector(store, sheets.focus);
  startSaving(store);
  guardWork(store);

  let shown = "";
  store.watch(() => {
    const { rms } = store.response;
    const misfit = rms?.toLocaleString(language, { minimumFractionDigits: 3, maximumFractionDigits: 3 }) ?? "–";
    if (misfit !== shown) say([]); // they spoke of the section as it was
    byId("misfit").textContent = shown = misfit;
    buttonOf("undo").disabled = !store.canUndo();
    buttonOf("redo").disabled = !store.canRedo();
    buttonOf("fit").disabled = rms === null || !store.section.bodies.length;
  });

  onClick("block", () => (sheets.follow(() => addBlock(store)), sheets.focus()));
  onClick("undo", store.undo);
  onClick("redo", store.redo);
  onClick("fit", () => fit(store, sheets));
  onClick("zoom-in", () => sheets.zoom(1 / 1.4));
  onClick("zoom-out", () => sheets.zoom(1.4));
  onClick("zoom-all", sheets.showAll);
  addEventListener("keydown", (event) => {
    const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
    if ((key !== "z" && key !== "y") || event.target instanceof HTMLInputElement) return;
    event.preventDefault();
    store[key === "y" || event.shiftKey ? "redo" : "undo"]();
  });

  return (/** @type {Section} */ section) => {
    store.section = section;
    store.select(-1);
    store.markSaved();
    sheets.showAll();
  };
}

/** @param {Store} store @param {import("./sheets.js").Sheets} sheets */
async function fit(store, sheets) {
  const button = byId("fit");
  if (button.ariaBusy) return;
  const [sent, spinner] = [JSON.stringify(store.section), el("span", { class: "spinner" })];
  button.ariaBusy = "true";
  button.append(spinner);
  try {
    const { section, warnings } = await fetchJson(MODEL_URL, { json: { section: store.section, fit: true } });
    if (JSON.stringify(store.section) !== sent) return say([gettext("The section changed during the fit. Fit it again.")]);
    sheets.follow(() => {
      store.section = section;
      store.commit();
    });
    say(warnings);
  } finally {
    button.ariaBusy = null;
    spinner.remove();
  }
}

/** Shows where the line is and whether the work is saved, and asks before it is lost.
 * @param {Store} store */
function guardWork(store) {
  const place = /** @type {HTMLAnchorElement} */ (byId("on-map"));
  store.watch(() => {
    const { line } = store.section;
    byId("unsaved").hidden = store.isSaved();
    place.hidden = !line;
    if (line) place.href = `/#profile=${line}&view=${viewOf(line)}`;
  });
  let isReloading = false;
  addEventListener("submit", () => (isReloading = true)); // another language keeps the work
  addEventListener("beforeunload", (event) => store.isSaved() || isReloading || event.preventDefault());
  onClick("restart", () => {
    if (!store.isSaved() && !confirm(gettext("Start again? The changes that you have not saved will be lost."))) return;
    isReloading = true;
    keep(null);
    location.reload();
  });
}

/** The map's zoom, latitude and longitude that show a line. @param {number[]} line */
function viewOf([lon, lat, endLon, endLat]) {
  const zoom = Math.log2(180 / Math.max(Math.abs(endLon - lon), 2 * Math.abs(endLat - lat), 0.01));
  return [zoom.toFixed(1), ((lat + endLat) / 2).toFixed(5), ((lon + endLon) / 2).toFixed(5)].join("/");
}

/** @param {Store} store */
function startSaving(store) {
  const nameOf = (/** @type {string} */ suffix) => `${store.section.title.trim() || "section"}.${suffix}`;
  onClick("save", () => {
    saveFile(JSON.stringify({ ...store.section, offset_mgal: store.response.offset }, null, 1), nameOf("json"));
    store.markSaved();
  });
  onClick("save-csv", () => {
    const { stations } = store.section;
    const columns = {
      distance_m: stations.map((each) => each.distance_m),
      height_m: stations.map((each) => each.elevation_m),
      observed_mgal: stations.map((each) => each.observed_mgal),
      computed_mgal: store.response.computed.map((each) => Number(each.toFixed(6))),
    };
    saveFile(csvOf(columns), nameOf("csv"));
  });
  for (const suffix of ["svg", "dxf"]) {
    onClick(`save-${suffix}`, async () => {
      const answer = await request(`/api/v1/gravity/model.${suffix}`, { json: { section: store.section } });
      saveFile(await answer.blob(), nameOf(suffix));
    });
  }
}

/** The server checks a file, so both take exactly the same ones. @param {File} file */
export async function readSection(file) {
  const section = await file.text().then(JSON.parse).catch(() => {
    throw new Error(format(gettext("{name} is not a saved section."), { name: file.name }));
  });
  return fetchJson(MODEL_URL, { json: { section } });
}
