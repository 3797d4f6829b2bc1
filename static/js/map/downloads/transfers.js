// Getting an order's file: at once where the API allows it, or else through the export queue.
import { byId } from "../../lib/dom.js";
import { gettext, language } from "../../lib/i18n.js";
import { deliveredBy, queueExport, resumeExports, transfer } from "../../lib/transfers.js";
import { apiPath, ask } from "../api.js";
import { checkEdition } from "../publications.js";
import { isOverLimit, recount } from "../selection/counts.js";
import { get } from "../state.js";
import { toast } from "../widgets.js";

/** @typedef {{ theme: import("../archive.js").Theme, filter: import("../state.js").Filter, count: number, ticked?: unknown }} Part */
/** @typedef {{ parts: Part[], format: string, dialect?: string, tables?: string, epsg?: string }} Order */

/** These can outgrow the browser's memory, whatever the number of records. */
const UNBOUNDED_FORMATS = ["native.zip", "original.zip", "las.zip", "gimli.zip"];

/** @param {Order} order */
export const isQueued = ({ parts: [first, ...others], format, tables }) =>
  others.length > 0 || isOverLimit(first.theme, first.count) || UNBOUNDED_FORMATS.includes(format) || Boolean(tables);

/** @param {Partial<Order>} order */
const optionsOf = ({ dialect, tables, epsg }) => ({ ...(dialect && { dialect }), ...(tables && { tables }), ...(epsg && { epsg }) });

/** @param {Order} order */
export const exportBody = ({ parts, format, ...options }) => ({
  selections: parts.map(({ theme, filter }) => ({ theme: theme.slug, filter })),
  format,
  ...optionsOf(options),
});

/** @param {Order} order */
export const directRequest = ({ parts: [{ theme, filter }], format, ...options }) => ({
  path: apiPath(theme, `download.${format}`),
  parameters: { ...filter, ...optionsOf(options) },
  name: `${theme.slug}.${format}`,
});

/** @param {Order} order @param {AbortSignal} signal */
async function fetchDirectly(order, signal) {
  const { path, parameters, name } = directRequest(order);
  const answer = await ask(path, parameters, signal);
  const { warnings, ...file } = await deliveredBy(answer, signal);
  return { ...file, name, count: Number(answer.headers.get("Sigeof-Count")), warnings: order.epsg ? warnings : [] };
}

/** Shows the progress in a card, while the visitor goes on with the map. @param {Order} order */
export function startTransfer(order) {
  const { parts } = order;
  const chips = [...byId("chips").querySelectorAll(".chip > span")].map((each) => each.textContent);
  const scope = [...(parts.some(({ ticked }) => ticked) ? [gettext("ticked")] : []), ...(parts.every(({ ticked }) => ticked) ? [] : chips)];
  const promised = {
    title: `${order.format.toUpperCase()} · ${parts.map(({ theme }) => theme.title).join(", ")}`,
    detail: [...(order.epsg ? [`EPSG:${order.epsg}`] : []), ...scope, new Date().toLocaleTimeString(language, { timeStyle: "short" })].join(" · "),
    count: parts.reduce((sum, { count }) => sum + count, 0),
  };
  if (isQueued(order)) queueExport({ ...promised, body: exportBody(order) });
  else transfer(promised, (signal) => fetchDirectly(order, signal));
}

export function startTransfers() {
  byId("transfers").addEventListener("trouble", (event) => {
    if (get("record")) toast(/** @type {CustomEvent} */ (event).detail, "error"); // the record may cover the cards
    checkEdition().then(recount);
  });
  resumeExports();
}
