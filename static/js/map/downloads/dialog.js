// The tick list: which themes and ticked records go into one download, and in what format.
import { el, fill } from "../../lib/dom.js";
import { gridForm } from "../../lib/grids.js";
import { messageOf } from "../../lib/http.js";
import { format, formatNumber, gettext, language, recordCount } from "../../lib/i18n.js";
import { themes } from "../archive.js";
import { countOf, isOverLimit, recount } from "../selection/counts.js";
import { followRecords } from "../selection/following.js";
import { counted, lost } from "../events.js";
import { offersOf } from "./offers.js";
import { checkEdition } from "../publications.js";
import { asCurl, asPython } from "./snippets.js";
import { isShown, set, tick, tickedOf, watch } from "../state.js";
import { swatch } from "../layers/symbols.js";
import { lostNotice } from "../panels/lost-records.js";
import { isQueued, startTransfer } from "./transfers.js";
import { button, copy, iconButton, labelled, loading, toastError } from "../widgets.js";

/** @typedef {import("../archive.js").Theme} Theme */
/** @typedef {import("./transfers.js").Order} Order */
/** @typedef {import("./offers.js").Offer} Offer */

/** By suffix; a dialect and the tables follow, each after a bar. @type {Record<string, string>} */
const FORMATS = {
  csv: "CSV",
  "csv|es": gettext("CSV for Spanish Excel (semicolons, decimal commas)"),
  xlsx: "Excel",
  "shp.zip": "Shapefile",
  gpkg: "GeoPackage",
  geojson: "GeoJSON",
  parquet: "GeoParquet",
  kml: "KML (Google Earth)",
  tif: "GeoTIFF",
  "gpkg||all": gettext("GeoPackage with readings and models"),
  "csv||readings": gettext("Readings as CSV"),
  "csv|es|readings": gettext("Readings as CSV for Spanish Excel"),
  "parquet||readings": gettext("Readings as Parquet"),
  "csv||models": gettext("Models as CSV"),
  "csv|es|models": gettext("Models as CSV for Spanish Excel"),
  "parquet||models": gettext("Models as Parquet"),
  "las.zip": gettext("Logs as LAS 2.0"),
  "gimli.zip": gettext("Profiles for pyGIMLi"),
  "native.zip": gettext("Measurements, in the method's own format"),
  "original.zip": gettext("Files as they were delivered"),
};

const IN_ANY_CRS = ["gpkg", "gpkg||all", "shp.zip", "parquet"];
const MOST_LISTED = 200;

/** @param {string} key of FORMATS @param {Theme[]} chosen */
function isOffered(key, chosen) {
  const [suffix, , tables] = key.split("|");
  const hasTables = tables === "all" ? chosen.some((each) => each.tables.length) : !tables || chosen.every((each) => each.tables.includes(tables));
  return hasTables && chosen.every(({ formats }) => formats.includes(suffix));
}

/** @type {(() => unknown) | null} */
let whenCounted = null;
counted.on(() => whenCounted?.());
/** What the open dialog has to tell of ticks that were left out. @type {HTMLElement[]} */
let lostNotices = [];
lost.on((records) => lostNotices.push(el("div", { class: "notice warning" }, lostNotice(records))));

/** @returns {Promise<void>} once every count has come or failed */
const allCounted = () =>
  new Promise((resolve) => {
    whenCounted = () => themes.map(countOf).every(({ count, error }) => count !== undefined || error) && resolve();
    whenCounted();
  });

/** What the archive holds now, and what could not be found out. @param {Theme} [only] */
async function takeStock(only) {
  await checkEdition();
  recount();
  const answers = await Promise.allSettled(themes.map(followRecords));
  await allCounted();
  const anyTicked = themes.some((theme) => tickedOf(theme).length);
  /** @param {Theme} theme */
  const wanted = (theme) => (only ? (theme === only ? "table" : "") : anyTicked ? "ticks" : isShown(theme) ? "selection" : "");
  const offers = answers.flatMap((answer, n) =>
    offersOf(themes[n], countOf(themes[n]).count ?? 0, answer.status === "fulfilled" ? answer.value : [], wanted(themes[n])),
  );
  const failures = answers.flatMap((answer, n) => {
    const reason = countOf(themes[n]).error ?? (answer.status === "rejected" && tickedOf(themes[n]).length > 0 && messageOf(answer.reason));
    return reason ? [{ title: themes[n].title, reason }] : [];
  });
  return { offers, failures };
}

/** @param {{ title: string, reason: string }[]} failures @param {() => unknown} retry */
function failureNotice(failures, retry) {
  const text = format(gettext("Could not be counted: {themes}."), { themes: failures.map(({ title }) => title).join(", ") });
  return el("div", { class: "notice error", role: "alert" }, el("p", {}, text, " ", failures[0].reason), button(gettext("Try again"), retry));
}

/** @param {Offer} offer @param {() => unknown} refresh */
function tickList({ theme, ticked = [] }, refresh) {
  const items = ticked.slice(0, MOST_LISTED).map(({ id, name, isSelected }) => {
    const label = name === null || name === id ? `ID ${id}` : String(name);
    const untick = iconButton("close", format(gettext("Remove {filter}"), { filter: label }), () => (tick(theme, id, false), refresh()));
    return el("li", { class: "chip" }, el("span", {}, label, !isSelected && el("small", {}, ` (${gettext("outside the selection")})`)), untick);
  });
  return items.length > 0 && el("ul", { class: "chips ticked" }, ...items, ticked.length > MOST_LISTED && el("li", {}, "…"));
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

/** @param {Offer[]} available @param {() => void} close @param {() => unknown} refresh */
function orderForm(available, close, refresh) {
  const formatChoice = el("select", { onchange: update });
  const epsgHelp = gettext("The number of a CRS, such as 25830");
  const epsgInput = el("input", { inputmode: "numeric", pattern: "\\s*[1-9]\\d{3,5}\\s*", placeholder: "4326", title: epsgHelp });
  const epsgField = labelled(gettext("EPSG code of the geometry (optional)"), epsgInput);
  const note = el("p", { class: "notice", role: "status" });
  const nativeHint = el("p", { class: "muted" }, gettext("For the measurements of soundings, profiles and wells, choose those themes alone."));
  const submit = el("button", { class: "button primary" });
  const scripts = [copyButton(gettext("Copy as curl"), () => asCurl(order())), copyButton(gettext("Copy as Python"), () => asPython(order()))];

  /** @returns {Order} */
  function order() {
    const [suffix, dialect, tables] = formatChoice.value.split("|");
    const epsg = epsgInput.disabled ? "" : epsgInput.value.trim();
    return { parts: available.filter(({ chosen }) => chosen), format: suffix, dialect, tables, epsg };
  }

  function update() {
    const { parts } = order();
    const before = formatChoice.value || (language === "es" ? "csv|es" : "csv");
    const shared = Object.entries(FORMATS).filter(([key]) => isOffered(key, parts.map(({ theme }) => theme)));
    fill(formatChoice, ...shared.map(([value, label]) => el("option", { value, selected: value === before }, label)));
    epsgField.hidden = epsgInput.disabled = !IN_ANY_CRS.includes(formatChoice.value);
    const native = parts.filter(({ theme }) => theme.formats.includes("native.zip"));
    nativeHint.hidden = [0, parts.length].includes(native.length) || order().tables === "all";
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
  const lines = available.flatMap((offer, n) => {
    const { theme, count, ticked } = offer;
    const isPart = available[n + 1]?.theme === theme; // all the ticked records come last
    const over = format(gettext("over the limit of {limit}"), { limit: formatNumber(theme.limit ?? 0) });
    const badge = ticked ? el("span", { class: "badge" }, isPart ? gettext("ticked in the selection") : gettext("ticked")) : isOverLimit(theme) && el("span", { class: "badge warning" }, over);
    const line = el("label", { class: "offer" }, boxes[n], swatch(theme), el("span", {}, theme.title, " ", badge), el("b", {}, formatNumber(count)));
    return [line, !isPart && tickList(offer, refresh)];
  });
  const untick = () => (set(Object.fromEntries(themes.map(({ slug }) => [`ticked.${slug}`, ""]))), refresh());
  update();
  return el(
    "form",
    { onsubmit: (event) => (event.preventDefault(), startTransfer(order()), close()) },
    el("fieldset", {}, el("legend", { class: "visually-hidden" }, gettext("What to download")), ...lines),
    available.some(({ ticked }) => ticked) && button(gettext("Forget the ticked records"), untick, "quiet"),
    labelled(gettext("Format"), formatChoice),
    epsgField,
    nativeHint,
    note,
    el("div", { class: "row actions" }, ...scripts, submit),
  );
}

/** For each selection whose points can be gridded. @param {Offer[]} offers @param {() => void} close */
const gridForms = (offers, close) =>
  offers
    .filter(({ theme, ticked }) => theme.gridValues.length && !ticked)
    .map(({ theme: { slug, title, gridValues, fields }, filter }) =>
      gridForm({ slug, title, filter, values: gridValues.map((name) => [name, fields[name].label]) }, close),
    );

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
  async function refresh() {
    fill(dialog, head, loading(gettext("Counting…")));
    const { offers, failures } = await takeStock(only);
    const nothing = !failures.length && el("p", { class: "empty" }, gettext("The selection holds no records."));
    const notices = [...lostNotices, failures.length > 0 && failureNotice(failures, refresh)];
    fill(dialog, head, ...notices, offers.length ? orderForm(offers, close, refresh) : nothing, ...gridForms(offers, close));
    /** @type {HTMLElement | null} */ (dialog.querySelector(".primary"))?.focus();
  }
  lostNotices = [];
  refresh();
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}
