// The work, its history and its saving. A change makes a new work, which shares what is unchanged.
import { HttpError, fetchJson } from "../lib/http.js";

/** @typedef {import("./lines.js").Pixel} Pixel */
/** @typedef {import("./lines.js").Contour} Contour */
/** @typedef {{ pixel: Pixel, x: number | null, y: number | null }} ControlPoint */
/** @typedef {{ pixel: Pixel, value_mgal: number | null }} Station */
/** @typedef {object} Work as docs/processing/digitise.md describes it
 * @property {string} crs
 * @property {string} projection
 * @property {string} fit
 * @property {number | null} density_g_cm3
 * @property {number | null} interval_mgal
 * @property {number | null} spacing_m
 * @property {boolean} is_relative
 * @property {ControlPoint[]} control
 * @property {Contour[]} contours
 * @property {Station[]} stations */
/** @typedef {"control" | "contours" | "stations"} List */
/** @typedef {{ list: List, index: number }} Chosen */

const MAX_UNDO = 500;
const RETRY_MS = 5000;

export class Store {
  /** @type {Chosen | null} */
  chosen = null;
  /** Why the last save failed. @type {unknown} */
  fault = null;
  /** @type {Work[]} */
  past = [];
  /** @type {Work[]} */
  future = [];
  /** @type {(() => void)[]} */
  #listeners = [];
  #saving = Promise.resolve();
  /** A save that may have arrived, though its answer did not. @type {Work | null} */
  #unanswered = null;

  /** @param {{ url: string, revision: number, work: Work }} given */
  constructor({ url, revision, work }) {
    this.url = url;
    this.revision = revision;
    this.work = work;
    this.committed = work;
    this.saved = work;
  }

  /** Another tab or curator has saved since. Nothing more is changed or saved from here. */
  get isStale() {
    return this.fault instanceof HttpError && this.fault.status === 409;
  }

  get isSaved() {
    return this.saved === this.committed && !this.#unanswered;
  }

  get contour() {
    return this.chosen?.list === "contours" ? this.work.contours[this.chosen.index] : undefined;
  }

  /** @param {() => void} listener */
  watch(listener) {
    this.#listeners.push(listener);
    listener();
  }

  tell() {
    this.#listeners.forEach((listener) => listener());
  }

  /** @param {Chosen | null} chosen */
  choose(chosen) {
    this.chosen = chosen;
    this.tell();
  }

  /** Shows a change that is still under way. @param {Partial<Work>} changes */
  preview(changes) {
    if (!this.isStale) this.work = { ...this.work, ...changes };
    this.tell();
  }

  /** One step of the history. @param {Partial<Work>} changes @param {Chosen | null} [chosen] */
  change(changes, chosen = this.chosen) {
    if (this.isStale) return this.tell();
    this.past = [...this.past.slice(-MAX_UNDO), this.committed];
    this.future = [];
    this.#become({ ...this.work, ...changes }, chosen);
  }

  /** The changes that put these in the place of one item.
   * @param {Chosen} place @param {...object} items @returns {Partial<Work>} */
  replacing({ list, index }, ...items) {
    return { [list]: [...this.work[list].slice(0, index), ...items, ...this.work[list].slice(index + 1)] };
  }

  /** Adds an item, and chooses it. @param {List} list @param {object} item */
  add(list, item) {
    const place = { list, index: this.work[list].length };
    this.change(this.replacing(place, item), place);
  }

  /** @param {Chosen} place @param {object} changes */
  amend(place, changes) {
    this.change(this.replacing(place, { ...this.work[place.list][place.index], ...changes }));
  }

  /** @param {Chosen} place */
  remove(place) {
    this.change(this.replacing(place), null);
  }

  undo = () => this.#travel(this.past, this.future);
  redo = () => this.#travel(this.future, this.past);

  /** Asks the server about the work, once it is saved.
   * @param {string} path @param {Record<string, number>} [query] @param {RequestInit} [options] */
  async ask(path, query = {}, options = {}) {
    await this.#save();
    const answer = this.#saving.then(() => {
      if (this.fault) throw this.fault;
      const pairs = Object.entries({ ...query, revision: this.revision }).map(([name, each]) => [name, String(each)]);
      return fetchJson(`${this.url}${path}?${new URLSearchParams(pairs)}`, options);
    });
    // Later saves wait for it, or they would make it stale.
    this.#saving = answer.then(
      () => {},
      (error) => void (error.status === 409 && this.#fail(error)),
    );
    return answer;
  }

  /** @param {Work[]} from @param {Work[]} to */
  #travel(from, to) {
    const work = !this.isStale && from.pop();
    if (!work) return;
    to.push(this.committed);
    const { chosen } = this;
    this.#become(work, chosen && work[chosen.list].length === this.work[chosen.list].length ? chosen : null);
  }

  /** @param {Work} work @param {Chosen | null} chosen */
  #become(work, chosen) {
    this.work = this.committed = work;
    this.choose(chosen);
    this.#save();
  }

  #save() {
    this.#saving = this.#saving.then(async () => {
      while (!this.isSaved && !this.isStale) {
        const work = (this.#unanswered ??= this.committed);
        try {
          ({ revision: this.revision } = await fetchJson(`${this.url}work.json`, { json: { work, revision: this.revision } }));
        } catch (error) {
          if (error instanceof HttpError && error.status === 400) this.#unanswered = null;
          else setTimeout(() => this.#save(), RETRY_MS);
          return this.#fail(error);
        }
        [this.saved, this.#unanswered] = [work, null];
      }
      if (!this.isStale) this.fault = null;
      this.tell();
    });
    return this.#saving;
  }

  /** @param {unknown} error */
  #fail(error) {
    this.fault = error;
    this.tell();
  }
}
