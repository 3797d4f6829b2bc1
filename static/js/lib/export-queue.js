// Waiting for a queued export. The tab remembers it, so neither a reload nor a failed poll loses it.
import { HttpError, fetchJson } from "./http.js";
import { gettext } from "./i18n.js";

/** What the visitor was told that the file would be.
 * @typedef {{ title: string, detail?: string, count?: number }} Promised */

export const EXPORTS = "/api/v1/exports/";
const STORAGE_KEY = "exports";
const POLL_MS = 700;
const LONGEST_WAIT_MS = 15_000;

/** By the address of each job. @returns {Record<string, Promised>} */
export function rememberedExports() {
  try {
    return JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? "{}");
  } catch {
    return {};
  }
}

/** @param {string} url @param {Promised} [promised] without it, the job is forgotten */
export function remember(url, promised) {
  try {
    sessionStorage.setItem(STORAGE_KEY, JSON.stringify({ ...rememberedExports(), [url]: promised }));
  } catch {
    // Storage is full or forbidden. The export goes on without it.
  }
}

/** @param {unknown} error */
const mayPass = (error) => !(error instanceof HttpError) || [0, 408, 429].includes(error.status) || error.status >= 500;

/** @param {number} ms */
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** The job, once it has a file.
 * @param {string} url @param {AbortSignal} signal @param {(message: string, progress?: number) => void} report */
export async function finished(url, signal, report, wait = sleep) {
  for (let failures = 0; ; await wait(Math.min(POLL_MS * 2 ** failures, LONGEST_WAIT_MS))) {
    let job;
    try {
      job = await fetchJson(url, { signal });
    } catch (error) {
      if (signal.aborted || !mayPass(error)) throw error;
      failures += 1;
      report(gettext("The server does not answer. Trying again…"));
      continue;
    }
    if (job.download_url) return job;
    if (!["queued", "running"].includes(job.state)) throw new Error(job.message || gettext("The export did not finish."));
    failures = 0;
    report(job.message || gettext("Waiting in the queue…"), job.progress);
  }
}
