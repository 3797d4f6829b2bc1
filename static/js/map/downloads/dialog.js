// The tick list: which themes and ticked records go into one download, and in what format.
import { el, fill } from "../../lib/dom.js";
import { format, formatNumber, gettext, language } from "../../lib/i18n.js";
import { themes } from "../archive.js";
import { countOf, isOverLimit } from "../selection/counts.js";
import { counted } from "../events.js";
import { asCurl, asPython } from "./snippets.js";
import { filterOf, get, isShown, set, tickedOf, watch } from "../state.js";
import { swatch } from "../layers/symbols.js";
import { recordCount } from "../panels/theme-list.js";
import { isQueued, startTransfer } from "./transfers.js";
import { button, copy, iconButton, labelled, loading, toastError } from "../widgets.js";

/** @typedef {import("../archive.js").Theme} Theme */
/** @typedef {import("./transfers.js").Order} Order */

/** By suffix; a dialect follows the bar. @type {Record<string, string>} */
const FORMATS = {
  csv: "CSV",
  "csv|es": gettext("CSV for Spanish Excel (semicolons, decimal commas)"),
  xlsx: "Excel",
  "shp.zip": "Shapefile",
  gpkg: "GeoPackage",
  geojson: "GeoJSON",
  parquet: "GeoParquet",
  tif: "GeoTIFF",
  "native.zip": gettext("Measurements, in the method's own format"),
  "original.zip": gettext("Files as they were delivered"),
};

/** @type {(() => void) | null} */
let refreshWhenCounted = null;
counted.on(() => refreshWhenCounted?.());

/** What can be ordered: each theme's selection, and its ticked records. @param {Theme} [only] */
function offers(only) {
  const anyTicked = themes.some((theme) => tickedOf(theme).length);
  return themes.flatMap((theme) => {
    const ids = tickedOf(theme);
    const wanted = only ? theme === only : isShown(theme) && !anyTicked;
    const byId = { ids: ids.join(), ...(get("dataset") && { dataset: get("dataset") }) };
    return [
      { theme, filter: filterOf(theme), count: countOf(theme).count ?? 0, ticked: false, chosen: wanted && !ids.length },
      { theme, filter: byId, count: ids.length, ticked: true, chosen: !only || wanted },
    ].filter(({ count }) => count > 0);
  });
}

/** @param {string} label @param {() => string} text */
function copyButton(label, text) {
  const confirm = () => {
    element.textContent = gettext("Copied");
    setTimeout(() => (element.textContent = label), 1500);
  };
  const element = button(label, () => copy(text()).then(confirm, toastError), "quiet");
  return element;
}

/** @param {Theme | undefined} only @param {() => void} close @param {() => void} refresh */
function orderForm(only, close, refresh) {
  const available = offers(only);
  if (!available.length) return el("p", { class: "empty" }, gettext("The selection holds no records."));
  const formatChoice = el("select", { onchange: update });
  const note = el("p", { class: "notice", role: "status" });
  const nativeHint = el("p", { class: "muted" }, gettext("For the measurements of soundings, profiles and wells, choose those themes alone."));
  const submit = el("button", { class: "button primary", autofocus: true });
  const scripts = [copyButton(gettext("Copy as curl"), () => asCurl(order())), copyButton(gettext("Copy as Python"), () => asPython(order()))];

  /** @returns {Order} */
  function order() {
    const [suffix, dialect] = formatChoice.value.split("|");
    return { parts: available.filter(({ chosen }) => chosen), format: suffix, dialect };
  }

  function update() {
    const { parts } = order();
    const before = formatChoice.value || (language === "es" ? "csv|es" : "csv");
    const shared = Object.entries(FORMATS).filter(([key]) => parts.every(({ theme }) => theme.formats.includes(key.split("|")[0])));
    fill(formatChoice, ...shared.map(([value, label]) => el("option", { value, selected: value === before }, label)));
    const native = parts.filter(({ theme }) => theme.formats.includes("native.zip"));
    nativeHint.hidden = [0, parts.length].includes(native.length);
    const queued = parts.length > 0 && isQueued(order());
    const total = parts.reduce((sum, { count }) => sum + count, 0);
    submit.textContent = format(queued ? gettext("Export {records}") : gettext("Download {records}"), { records: recordCount(total) });
    for (const each of [submit, ...scripts]) each.disabled = !parts.length;
    note.hidden = !queued;
    note.textContent = gettext("The server prepares this download in a queue, with no limit on records. You can go on using the map.");
  }

  const boxes = available.map((offer) =>
    el("input", {
      type: "checkbox",
      onchange: (event) => {
        // A theme goes in once: as its selection, or as its ticked records.
        available.forEach((other, n) => {
          if (other.theme === offer.theme) boxes[n].checked = other.chosen = other === offer && event.target.checked;
        });
        update();
      },
      checked: offer.chosen,
    }),
  );
  const lines = available.map(({ theme, count, ticked }, n) => {
    const over = format(gettext("over the limit of {limit}"), { limit: formatNumber(theme.limit ?? 0) });
    const badge = ticked ? el("span", { class: "badge" }, gettext("ticked")) : isOverLimit(theme) && el("span", { class: "badge warning" }, over);
    return el("label", { class: "offer" }, boxes[n], swatch(theme), el("span", {}, theme.title, " ", badge), el("b", {}, formatNumber(count)));
  });
  const untick = () => (set(Object.fromEntries(themes.map(({ slug }) => [`ticked.${slug}`, ""]))), refresh());
  update();
  return el(
    "form",
    { onsubmit: (event) => (event.preventDefault(), startTransfer(order()), close()) },
    el("fieldset", {}, el("legend", { class: "visually-hidden" }, gettext("What to download")), ...lines),
    available.some(({ ticked }) => ticked) && button(gettext("Forget the ticked records"), untick, "quiet"),
    labelled(gettext("Format"), formatChoice),
    nativeHint,
    note,
    el("div", { class: "row actions" }, ...scripts, submit),
  );
}

/** Keeps the number of ticked records in sight. @param {HTMLElement} opener */
export function showTickedCount(opener) {
  const badge = el("span", { class: "badge", title: gettext("ticked") });
  opener.append(badge);
  watch(
    () => themes.flatMap(tickedOf).length,
    (count) => ([badge.hidden, badge.textContent] = [!count, `✓ ${formatNumber(count)}`]),
  );
}

/** @param {Theme} [only] the theme to start with; without it, all that the map shows */
export function openDownloads(only) {
  const dialog = el("dialog", { class: "downloads", "aria-labelledby": "downloads-title" });
  const close = () => dialog.close();
  const head = el("header", { class: "panel-head" }, el("h2", { id: "downloads-title" }, gettext("Download")), iconButton("close", gettext("Close"), close));
  const refresh = () => {
    const counts = themes.map(countOf);
    const waiting = counts.some(({ count, error }) => count === undefined && !error);
    const error = counts.find((each) => each.error)?.error;
    refreshWhenCounted = waiting ? refresh : null;
    const failed = error !== undefined && el("p", { class: "empty", role: "alert" }, error);
    fill(dialog, head, failed || (waiting ? loading(gettext("Counting…")) : orderForm(only, close, refresh)));
  };
  refresh();
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}
