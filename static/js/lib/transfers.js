// A card for each download, in the page's #transfers. It compares the file with what was promised.
import "../../css/transfers.css";
import { byId, el, fill } from "./dom.js";
import { EXPORTS, finished, remember, rememberedExports } from "./export-queue.js";
import { fetchJson, messageOf, request } from "./http.js";
import { format, gettext, recordCount } from "./i18n.js";

/** @typedef {import("./export-queue.js").Promised} Promised */
/** `address` gives the same records for good.
 * @typedef {{ href: string, name?: string, count?: number, address?: string, warnings?: string[] }} Delivered */
/** @typedef {(signal: AbortSignal, report: (message: string, progress?: number) => void) => Promise<Delivered>} Fetcher */

/** @param {string} title @param {string} dismissal the button's label @param {() => unknown} onDismiss
 * @param {...import("./dom.js").Child} content */
export function addCard(title, dismissal, onDismiss, ...content) {
  /** @type {() => void} */
  const onclick = () => (onDismiss(), card.remove());
  const dismiss = el("button", { type: "button", class: "button quiet", title: dismissal, "aria-label": dismissal, onclick }, "×");
  const card = el("div", { class: "transfer" }, el("strong", { title }, title), dismiss, ...content);
  byId("transfers").prepend(card);
  return card;
}

/** A file that holds another number of records than was promised is not saved unasked. The card
 * then sends `trouble` upwards, as it does on a failure.
 * @param {Promised} promised @param {Fetcher} fetchFile */
export async function transfer(promised, fetchFile) {
  const controller = new AbortController();
  const progress = el("progress", { max: 1, "aria-label": gettext("Progress") });
  const message = el("p", {}, gettext("Preparing the file…"));
  const detail = [promised.count !== undefined && recordCount(promised.count), promised.detail].filter(Boolean).join(" · ");
  const dismissal = gettext("Cancel or dismiss the download");
  const card = addCard(promised.title, dismissal, () => controller.abort(), el("p", { class: "muted" }, detail), progress, message);
  const trouble = (/** @type {string} */ kind, /** @type {string} */ text, /** @type {HTMLElement} */ remedy) => {
    card.classList.add(kind);
    fill(message, text, " ", remedy);
    card.dispatchEvent(new CustomEvent("trouble", { bubbles: true, detail: text }));
  };
  try {
    const { href, name, count, address, warnings = [] } = await fetchFile(controller.signal, (text, share) => {
      message.textContent = text;
      if (share) progress.value = share;
    });
    const link = (/** @type {string} */ label) => el("a", { href, download: name ?? true }, label);
    if (promised.count !== undefined && count !== undefined && count !== promised.count) {
      const text = gettext("You asked for {asked}, but the file holds {held}. The archive has changed meanwhile.");
      trouble("warning", format(text, { asked: recordCount(promised.count), held: recordCount(count) }), link(gettext("Save it anyway")));
    } else {
      for (const earlier of byId("transfers").querySelectorAll(".saved > button")) /** @type {HTMLElement} */ (earlier).click();
      const again = link(gettext("Save it again"));
      card.classList.add("saved");
      fill(message, gettext("Your file is ready."), " ", again);
      card.append(...warnings.map((text) => el("p", { class: "notice warning" }, text)));
      again.click();
    }
    if (address) card.append(el("p", {}, el("a", { href: address, rel: "nofollow" }, gettext("Address to cite: it always gives these records"))));
  } catch (error) {
    const onclick = () => (card.remove(), transfer(promised, fetchFile));
    if (!controller.signal.aborted) trouble("failed", messageOf(error), el("button", { class: "button", onclick }, gettext("Try again")));
  }
  progress.remove();
}

/** The file of a direct download, held until `signal` aborts. @param {Response} answer @param {AbortSignal} signal */
export async function deliveredBy(answer, signal) {
  const href = URL.createObjectURL(await answer.blob());
  signal.addEventListener("abort", () => URL.revokeObjectURL(href));
  const address = answer.headers.get("Link")?.match(/<(.*)>; rel="cite-as"/)?.[1];
  return { href, address, warnings: JSON.parse(answer.headers.get("Sigeof-Warnings") ?? "[]") };
}

/** @typedef {Promised & { body: object, url?: string }} Export `body` is POSTed to `url` */

/** @param {Export} order @param {string} [started] the address of its job, if it has one already */
export function queueExport(order, started) {
  return transfer(order, async (signal, report) => {
    const earlier = started;
    started = undefined; // another try is another job
    const url = earlier ?? (await fetchJson(order.url ?? EXPORTS, { json: order.body })).url;
    remember(url, order);
    try {
      const { download_url: href, result } = await finished(url, signal, report);
      const address = result.citations?.length === 1 ? result.citations[0].address : undefined; // a README has several
      return { href, count: result.count, address, warnings: "epsg" in order.body ? result.warnings : [] };
    } finally {
      remember(url);
      if (signal.aborted) await request(url, { method: "DELETE" });
    }
  });
}

/** Goes on waiting for the exports that this tab had under way. */
export function resumeExports() {
  for (const [url, order] of Object.entries(rememberedExports())) queueExport(/** @type {Export} */ (order), url);
}
