// The panel under the map, with the selected records of one theme.
import { byId, el, fill } from "../../lib/dom.js";
import { HttpError, isAbort, latestOnly } from "../../lib/http.js";
import { format, formatNumber, gettext, recordCount } from "../../lib/i18n.js";
import { ask } from "../api.js";
import { themeOf } from "../archive.js";
import { tabSeparated } from "../clipboard.js";
import { countOf, isOverLimit } from "../selection/counts.js";
import { openDownloads } from "../downloads/dialog.js";
import { counted } from "../events.js";
import { filterOf, get, set, tickedOf, watch } from "../state.js";
import { swatch } from "../layers/symbols.js";
import { createTable } from "./table.js";
import { button, copy, failure, iconButton, loading, toast, toastError } from "../widgets.js";

/** @typedef {import("../archive.js").Theme} Theme */
/** @typedef {import("../../lib/dom.js").Child} Child */

const panel = byId("results");
const nextSignal = latestOnly();
/** @type {ReturnType<typeof createTable> | null} */
let table = null;

/** @param {Theme} theme @param {Child} content @param {...Child} actions */
function frame(theme, content, ...actions) {
  const close = iconButton("close", gettext("Close the table"), () => set({ table: "" }));
  fill(panel, el("header", { class: "panel-head" }, el("h2", {}, swatch(theme), el("span", { title: theme.title }, theme.title)), ...actions, close), content);
}

/** @param {Theme} theme @param {number} count */
function showOverLimit(theme, count) {
  const message = gettext("The selection holds {count} records, and the table's limit is {limit}.");
  const numbers = { count: formatNumber(count), limit: formatNumber(theme.limit ?? 0) };
  const explanation = el(
    "div",
    { class: "empty" },
    el("p", {}, el("strong", {}, format(message, numbers))),
    el("p", {}, gettext("Select a smaller area, or have the server prepare all of them as a file.")),
    button(gettext("Export them all"), () => openDownloads(theme), "primary"),
  );
  frame(theme, explanation);
}

/** @param {Theme} theme @param {{ columns: string[], rows: any[][], warnings: string[] }} answer */
function showRows(theme, { columns, rows, warnings }) {
  if (!rows.length) return frame(theme, el("p", { class: "empty" }, gettext("This theme has no records in the selection.")));
  const copyRows = () =>
    copy(tabSeparated(columns, rows)).then(
      () => toast(format(gettext("Copied {records}."), { records: recordCount(rows.length) })),
      toastError,
    );
  table = createTable(theme, columns, rows);
  frame(
    theme,
    table.element,
    el("span", { class: "badge" }, recordCount(rows.length)),
    button(gettext("Copy"), copyRows),
    button(gettext("Download"), () => openDownloads(theme)),
  );
  if (warnings.length) table.element.before(el("p", { class: "panel-note", tabindex: 0 }, warnings.join(" ")));
  table.showOpenRecord();
}

async function load() {
  const [theme, signal] = [themeOf(get("table")), nextSignal()];
  table = null;
  panel.hidden = !theme;
  if (!theme) return fill(panel);
  const { count, error } = countOf(theme);
  if (count && isOverLimit(theme)) return showOverLimit(theme, count);
  frame(theme, loading(gettext("Loading the records…")));
  if (count === undefined && !error) return;
  try {
    showRows(theme, await (await ask(`/map/${theme.slug}/table/`, filterOf(theme), signal)).json());
  } catch (error) {
    if (error instanceof HttpError && error.status === 422) showOverLimit(theme, error.problem.count);
    else if (!isAbort(error)) frame(theme, failure(error, load));
  }
}

export function startResults() {
  watch(() => get("table"), load);
  counted.on((theme) => theme.slug === get("table") && load());
  watch(() => get("record"), () => table?.showOpenRecord());
  watch(() => get(`sort.${get("table")}`), () => table?.followSort());
  const ticked = () => {
    const theme = themeOf(get("table"));
    return theme && tickedOf(theme);
  };
  watch(ticked, () => table?.mark());
}
