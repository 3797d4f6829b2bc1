import { format, gettext } from "./i18n.js";

/** A refusal or a failure, with a message for the user. `problem` is the problem+json body. */
export class HttpError extends Error {
  /** @param {string} message @param {number} status 0 without an answer @param {any} [problem] */
  constructor(message, status, problem = {}) {
    super(message);
    this.status = status;
    this.problem = problem;
  }
}

/** @typedef {RequestInit & { json?: unknown }} Options `json` is POSTed as the body. */

/** @param {string} url @param {Options} [options] */
export async function request(url, { json, ...options } = {}) {
  const headers = new Headers(options.headers);
  if (json !== undefined) {
    options = { method: "POST", body: JSON.stringify(json), ...options };
    headers.set("Content-Type", "application/json");
  }
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1];
  if (token && options.method) headers.set("X-CSRFToken", token);

  const response = await fetch(url, { ...options, headers }).catch((error) => {
    if (isAbort(error)) throw error;
    throw new HttpError(gettext("The server cannot be reached. Check your connection."), 0);
  });
  if (response.ok) return response;
  const { status } = response;
  const problem = await response.json().catch(() => ({}));
  const fallback = format(gettext("The server answered with error {status}."), { status });
  throw new HttpError(problem.detail ?? problem.title ?? fallback, status, problem);
}

/** @param {string} url @param {Options} [options] @returns {Promise<any>} */
export const fetchJson = async (url, options) => (await request(url, options)).json();

/** @param {unknown} error */
export const isAbort = (error) => error instanceof Error && error.name === "AbortError";

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));

/** Gives a new signal on each call and aborts the one before, so a late answer never wins. */
export function latestOnly() {
  let controller = new AbortController();
  return () => {
    controller.abort();
    controller = new AbortController();
    return controller.signal;
  };
}
