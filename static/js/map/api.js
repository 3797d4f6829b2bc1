// Requests that carry a filter. One too long for a URL is POSTed.
import { request } from "../lib/http.js";
import { readable } from "./state.js";

/** @typedef {import("./state.js").Filter} Filter */

const LONGEST_URL = 2000;

/** @param {string} path @param {Filter} filter */
export function urlOf(path, filter) {
  const query = readable(new URLSearchParams(filter));
  return query ? `${path}?${query}` : path;
}

/** @param {string} path @param {Filter} filter */
export const fitsUrl = (path, filter) => urlOf(path, filter).length <= LONGEST_URL;

/** @param {string} path @param {Filter} filter @param {AbortSignal} [signal] */
export const ask = (path, filter, signal) =>
  fitsUrl(path, filter)
    ? request(urlOf(path, filter), { signal })
    : request(path, { method: "POST", body: new URLSearchParams(filter), signal });

/** @param {import("./archive.js").Theme} theme @param {string} route */
export const apiPath = (theme, route) => `/api/v1/themes/${theme.slug}/${route}`;
