// What the panels and the map tell each other, beyond the state in the URL.

/** One that `remembers` gives its last message to a late listener, such as the map.
 * @template T */
function channel({ remembers = false } = {}) {
  /** @type {T[]} */
  let last = [];
  /** @type {((value: T) => unknown)[]} */
  const listeners = [];
  return {
    /** @param {(value: T) => unknown} listener */
    on: (listener) => {
      listeners.push(listener);
      last.forEach(listener);
    },
    /** @param {T} value */
    send: (value) => {
      if (remembers) last = [value];
      listeners.forEach((listener) => listener(value));
    },
  };
}

/** @template T @typedef {{ on: (listener: (value: T) => unknown) => void, send: (value: T) => void }} Channel */

/** Fit the map to these bounds. @type {Channel<import("../lib/basemap.js").Bounds>} */
export const goTo = channel({ remembers: true });
/** The geometry of the open record, or none. @type {Channel<GeoJSON.Geometry | null>} */
export const opened = channel({ remembers: true });
/** Bring this position into view. @type {Channel<[number, number]>} */
export const reveal = channel();
/** Ring this position, or none. @type {Channel<[number, number] | null>} */
export const pointAt = channel();
/** A theme's count has changed. @type {Channel<import("./archive.js").Theme>} */
export const counted = channel();
/** A theme's colour scale has changed. @type {Channel<import("./archive.js").Theme>} */
export const rescaled = channel();
/** The open record has another ID in the version shown: from, to. @type {Channel<[string, string]>} */
export const renumbered = channel();
/** @typedef {{ theme: import("./archive.js").Theme, ids: number[] }} Lost */
/** Ticked or open records are not in the versions shown. @type {Channel<Lost>} */
export const lost = channel();
