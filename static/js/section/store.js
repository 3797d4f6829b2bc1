// The section being edited, what is selected in it, and its history.
import { respond } from "./gravity.js";

/** @typedef {import("./model.js").Section} Section */

const MAX_UNDO = 200;
// Kept for the tab, so that neither a reload nor a change of language loses work.
const STORAGE_KEY = `section${location.search}`;

/** @param {Section} first */
export function createStore(first) {
  /** @type {(() => void)[]} */
  const listeners = [];
  /** @type {string[]} */
  let past = [];
  /** @type {string[]} */
  let future = [];
  let committed = JSON.stringify(first);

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
      keep(text);
      store.preview();
    },
    /** @param {number} bodyIndex */
    select(bodyIndex, vertexIndex = -1) {
      Object.assign(store, { bodyIndex, vertexIndex });
      store.preview();
    },
  };
  keep(committed);
  return store;
}

/** @typedef {ReturnType<typeof createStore>} Store */

/** @param {string} text */
function keep(text) {
  try {
    sessionStorage.setItem(STORAGE_KEY, text);
  } catch {
    // Storage is full or forbidden. The editor works without it.
  }
}

/** @returns {Section | null} */
export function keptSection() {
  try {
    return JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? "null");
  } catch {
    return null;
  }
}
