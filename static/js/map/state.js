// All that a shared link restores lives in the URL's fragment, which has room for an outline.
import { themeOf, themes } from "./archive.js";

/** @typedef {import("./archive.js").Theme} Theme */
/** @typedef {Record<string, string>} Filter the API's parameters */

export const AREAS = ["bbox", "polygon", "near", "sheet", "sheet200", "province"];
export const OF_CAMPAIGNS = ["campaign", "dataset", "as_of", "year__gte", "year__lte"];

const read = () => new URLSearchParams(location.hash.slice(1) || location.search);
let state = read();
/** @type {(() => void)[]} */
const watchers = [];
const notify = () => watchers.forEach((watcher) => watcher());

/** @param {string} key */
export const get = (key) => state.get(key) ?? "";

/** @param {string} key */
export const getList = (key) => get(key).split(",").filter(Boolean);

const isOfSelection = (/** @type {string} */ key) =>
  [...AREAS, ...OF_CAMPAIGNS].includes(key) || themes.some(({ slug }) => key.startsWith(`${slug}.`));

/** The area and every filter, as pairs of key and value. */
export const selection = () => [...state].filter(([key, value]) => value && isOfSelection(key));

export const selectionText = () => JSON.stringify(selection().sort());

let selectionInHistory = selectionText();
/** Changes that are made together are one step of the browser's history. */
let isInStep = false;

/** An empty value removes its key. Another selection is a step that Back undoes.
 * @param {Record<string, string>} changes */
export function set(changes) {
  for (const [key, value] of Object.entries(changes)) {
    if (value) state.set(key, value);
    else state.delete(key);
  }
  notify();
  const isStep = !isInStep && selectionText() !== selectionInHistory;
  history[isStep ? "pushState" : "replaceState"](null, "", `${location.pathname}#${readable(state)}`);
  selectionInHistory = selectionText();
  if (isStep) queueMicrotask(() => (isInStep = false));
  isInStep ||= isStep;
}

/** @param {URLSearchParams} parameters */
export const readable = (parameters) => String(parameters).replace(/%2C|%2F/g, decodeURIComponent);

/** Calls `react` now, and whenever what `pick` gives has changed.
 * @template T @param {() => T} pick @param {(value: T) => unknown} react */
export function watch(pick, react) {
  /** @type {string | undefined} */
  let last;
  const watcher = () => {
    const value = pick();
    const text = JSON.stringify([value]);
    if (text === last) return;
    last = text;
    react(value);
  };
  watchers.push(watcher);
  watcher();
}

/** @type {(() => unknown)[]} */
const linkListeners = [];

/** Calls `react` once another link has been followed or pasted. @param {() => unknown} react */
export const onLink = (react) => void linkListeners.push(react);

addEventListener("hashchange", () => {
  if (location.hash === "#content") return set({}); // the skip link
  state = read();
  selectionInHistory = selectionText();
  notify();
  linkListeners.forEach((react) => react());
});

/** @param {string[]} keys @returns {Filter} */
const subset = (keys) => Object.fromEntries(keys.filter(get).map((key) => [key, get(key)]));

export const area = () => subset(AREAS);

/** One area replaces another. @param {Filter} [filter] */
export const setArea = (filter = {}) =>
  set({ ...Object.fromEntries(AREAS.map((key) => [key, ""])), ...filter });

export const clearSelection = () => set(Object.fromEntries(selection().map(([key]) => [key, ""])));

/** Whether more than an area narrows the selection. */
export const hasFilters = () => selection().some(([key]) => !AREAS.includes(key));

/** A theme's own conditions are kept as `gravity.A1__gte`. @param {Theme} theme @returns {Filter} */
export function fieldFilter({ slug }) {
  const own = [...state].filter(([key, value]) => value && key.startsWith(`${slug}.`));
  return Object.fromEntries(own.map(([key, value]) => [key.slice(slug.length + 1), value]));
}

/** Tiles leave the area out, so that its surroundings stay in sight. @param {Theme} theme */
export const tileFilter = (theme) => ({ ...subset(OF_CAMPAIGNS), ...fieldFilter(theme) });

/** What counts, tables and downloads select. @param {Theme} theme */
export const filterOf = (theme) => ({ ...area(), ...tileFilter(theme) });

/** @param {Theme} theme */
export const isShown = (theme) =>
  state.has("layers") ? getList("layers").includes(theme.slug) : theme.count > 0;

/** @param {(theme: Theme) => boolean} wanted */
export function showThemes(wanted) {
  const slugs = themes.filter(wanted).map((each) => each.slug);
  const isDefault = themes.every((each) => wanted(each) === each.count > 0);
  set({ layers: isDefault ? "" : slugs.join(",") || "none" });
}

/** The field that colours a theme, or "". @param {Theme} theme */
export function valueOf(theme) {
  const chosen = get(`value.${theme.slug}`);
  if (chosen === "none") return "";
  return theme.values.includes(chosen) ? chosen : theme.colourBy;
}

export function openRecord() {
  const [slug, id] = get("record").split("/");
  const theme = themeOf(slug);
  return theme && /^\d+$/.test(id) ? { theme, id: Number(id) } : null;
}

/** @param {Theme} theme */
export const tickedOf = (theme) => [...new Set(getList(`ticked.${theme.slug}`).map(Number))].filter(Number.isSafeInteger);

/** @param {Theme} theme @param {number} id @param {boolean} ticked */
export function tick(theme, id, ticked) {
  const others = tickedOf(theme).filter((each) => each !== id);
  set({ [`ticked.${theme.slug}`]: (ticked ? [...others, id] : others).join(",") });
}
