// Getting an order's file: at once where the API allows it, or else through the export queue.
import { byId, el, fill } from "../../lib/dom.js";
import { fetchJson, isAbort, messageOf, request } from "../../lib/http.js";
import { gettext } from "../../lib/i18n.js";
import { apiPath, ask } from "../api.js";
import { isOverLimit } from "../selection/counts.js";
import { iconButton } from "../widgets.js";

/** @typedef {{ theme: import("../archive.js").Theme, filter: import("../state.js").Filter, count: number }} Part */
/** @typedef {{ parts: Part[], format: string, dialect?: string }} Order */

export const EXPORTS = "/api/v1/exports/";
const POLL_MS = 700;
/** These can outgrow the browser's memory, whatever the number of records. */
const UNBOUNDED_FORMATS = ["native.zip", "original.zip"];

/** @param {Order} order */
export const isQueued = ({ parts: [first, ...others], format }) =>
  others.length > 0 || isOverLimit(first.theme, first.count) || UNBOUNDED_FORMATS.includes(format);

/** @param {Order} order */
export const exportBody = ({ parts, format, dialect }) => ({
  selections: parts.map(({ theme, filter }) => ({ theme: theme.slug, filter })),
  format,
  ...(dialect && { dialect }),
});

/** @param {Order} order */
export const directRequest = ({ parts: [{ theme, filter }], format, dialect }) => ({
  path: apiPath(theme, `download.${format}`),
  parameters: { ...filter, ...(dialect && { dialect }) },
  name: `${theme.slug}.${format}`,
});

/** @param {Order} order @param {AbortSignal} signal */
async function fetchDirectly(order, signal) {
  const { path, parameters, name } = directRequest(order);
  const href = URL.createObjectURL(await (await ask(path, parameters, signal)).blob());
  signal.addEventListener("abort", () => URL.revokeObjectURL(href));
  return { href, download: name };
}

/** @param {Order} order @param {AbortSignal} signal @param {(job: any) => void} report */
async function fetchQueued(order, signal, report) {
  let job = await fetchJson(EXPORTS, { json: exportBody(order) });
  while (!job.download_url) {
    if (signal.aborted) await request(job.url, { method: "DELETE" });
    signal.throwIfAborted();
    if (!["queued", "running"].includes(job.state)) throw new Error(job.message || gettext("The export did not finish."));
    report(job);
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    job = await fetchJson(job.url);
  }
  signal.throwIfAborted();
  return { href: job.download_url, download: true };
}

/** Shows the progress in a card, while the visitor goes on with the map. @param {Order} order */
export async function startTransfer(order) {
  const controller = new AbortController();
  const title = order.parts.map(({ theme }) => theme.title).join(", ");
  const progress = el("progress", { max: 1, "aria-label": gettext("Progress") });
  const message = el("p", {}, gettext("Preparing the file…"));
  const dismiss = iconButton("close", gettext("Cancel or dismiss the download"), () => (controller.abort(), card.remove()));
  const card = el("div", { class: "transfer" }, el("strong", { title }, title), dismiss, progress, message);
  byId("toasts").append(card);

  const report = (/** @type {any} */ job) => {
    if (job.progress) progress.value = job.progress;
    message.textContent = job.message || gettext("Waiting in the queue…");
  };
  try {
    const file = await (isQueued(order) ? fetchQueued : fetchDirectly)(order, controller.signal, report);
    const link = el("a", file, gettext("Save it again"));
    fill(message, gettext("Your file is ready."), " ", link);
    link.click();
  } catch (error) {
    if (!isAbort(error)) fill(message, el("span", { class: "failed" }, messageOf(error)));
  }
  progress.remove();
}
