// The section being edited, what is selected in it, and its history.
import { respond } from "./gravity.js";

/** @typedef {import("./model.js").Section} Section */

const MAX_UNDO = 200;
// Kept for the tab, so that neither a reload nor a change of language loses work. Each address has
// its own, so a profile's address shows only that profile.
const storageKey = () => `work${location.search}`;

/** @param {Section} first @param {boolean} [isSaved] whether closing it now would lose nothing */
export function createStore(first, isSaved = true) {
  /** @type {(() => void)[]} */
  const listeners = [];
  /** @type {string[]} */
  let past = [];
  /** @type {string[]} */
  let future = [];
  let committed = JSON.stringify(first);
  let saved = isSaved ? committed : "";

  /** @param {string[]} from @param {string[]} to */
  function travel(from, to) {
    const text = from.pop();
    if (!text) return;
    to.push(committed);
    store.section = JSON.parse((committed = text));
    store.commit();
  }

  const store = {
    section: first,
    response: respond(first),
    bodyIndex: -1,
    vertexIndex: -1,
    /** @returns {import("./model.js").Body | undefined} */
    body: () => store.section.bodies[store.bodyIndex],
    /** @returns {import("./model.js").Vertex | undefined} */
    vertex: () => store.body()?.vertices[store.vertexIndex],
    isSaved: () => committed === saved,
    markSaved() {
      saved = JSON.stringify(store.section);
      store.commit();
    },
    canUndo: () => past.length > 0,
    canRedo: () => future.length > 0,
    undo: () => travel(past, future),
    redo: () => travel(future, past),

    /** @param {() => void} listener */
    watch(listener) {
      listeners.push(listener);
      listener();
    },
    /** Shows a change that is still under way. */
    preview() {
      store.response = respond(store.section);
      listeners.forEach((listener) => listener());
    },
    /** Makes what has changed one step of the history. */
    commit() {
      const text = JSON.stringify(store.section);
      if (text !== committed) [past, future, committed] = [[...past.slice(-MAX_UNDO), committed], [], text];
      keep({ section: store.section, isSaved: store.isSaved() });
      store.preview();
    },
    /** @param {number} bodyIndex */
    select(bodyIndex, vertexIndex = -1) {
      Object.assign(store, { bodyIndex, vertexIndex });
      store.preview();
    },
  };
  keep({ section: first, isSaved });
  return store;
}

/** @typedef {ReturnType<typeof createStore>} Store */

/** @typedef {{ section: Section, isSaved: boolean }} Work */

/** @param {Work | null} work */
export function keep(work) {
  try {
    sessionStorage.setItem(storageKey(), JSON.stringify(work));
  } catch {
    // Storage is full or forbidden. The editor works without it.
  }
}

/** @returns {Work | null} */
export function keptWork() {
  try {
    return JSON.parse(sessionStorage.getItem(storageKey()) ?? "null");
  } catch {
    return null;
  }
}
