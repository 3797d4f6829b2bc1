// Under the map: the section along the drawn line. The server draws it, as it does the downloads.
import { el, fill } from "../lib/dom.js";
import { fetchJson, messageOf } from "../lib/http.js";
import { format, formatNumber, gettext, ngettext } from "../lib/i18n.js";
import { numberText } from "../lib/number-input.js";
import { urlOf } from "../map/api.js";
import { edition, themeOf } from "../map/archive.js";
import { swatch } from "../map/layers/symbols.js";
import { get, getList, set, watch } from "../map/state.js";
import { button, iconButton, labelled, select } from "../map/widgets.js";
import { given, inTurn, numberField, sharedFilter } from "./common.js";

export const DRAWING = "draw"; // stands in the state for the line, until that is drawn
const PATH = "/api/v1/subsurface/section";
const LEAST_WIDTH_PX = 520;
const SIDE_BY_SIDE_PX = 790; // in less, the options go under the drawing
const RESIZE_MS = 250;

/** The API's parameters, or null without a line. */
function query() {
  const line = get("section");
  if (!line || line === DRAWING) return null;
  const names = ["half_width", "depth", "log", "omit", "low", "high"];
  return { line, ...given(Object.fromEntries(names.map((name) => [name, get(`section.${name}`)]))), ...sharedFilter() };
}

/** Opens a record beside the map. With a key held, the link is the browser's. @param {MouseEvent} event */
function openClicked(event) {
  const record = /** @type {Element} */ (event.target).closest("[data-record]")?.getAttribute("data-record");
  if (!record || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  set({ record });
}

/** @param {any[]} items */
function itemTable(items) {
  const heights = /** @type {Record<string, string>} */ ({ record: gettext("Record"), dem: gettext("DEM") });
  const headings = [gettext("Name"), gettext("Theme"), gettext("Along the line (m)"), gettext("From the line (m)"), gettext("Elevation (m)"), gettext("Height from"), gettext("Model")];
  const rows = items.map((each) => [
    el("a", { href: each.url, "data-record": `${each.theme}/${each.id}` }, each.name || each.id),
    themeOf(each.theme)?.title,
    formatNumber(each.distance_m),
    formatNumber(Math.abs(each.offset_m)),
    each.elevation_m === null ? "" : formatNumber(each.elevation_m, 1),
    heights[each.height_from],
    each.model?.label,
  ]);
  const head = el("thead", {}, el("tr", {}, ...headings.map((each) => el("th", { scope: "col" }, each))));
  return el("table", {}, head, el("tbody", {}, ...rows.map((cells) => el("tr", {}, ...cells.map((each) => el("td", {}, each))))));
}

/** A box for each theme that is in the section, or was left out of it. @param {any} found */
function themeChoices(found) {
  const omitted = getList("section.omit");
  const present = new Set([...found.items, ...found.traces].map((each) => each.theme));
  return /** @type {string[]} */ (found.themes).flatMap((slug) => {
    const theme = themeOf(slug);
    if (!theme || !(present.has(slug) || omitted.includes(slug))) return [];
    const checked = !omitted.includes(slug);
    const onchange = (/** @type {any} */ event) => set({ "section.omit": [...getList("section.omit").filter((each) => each !== slug), ...(event.target.checked ? [] : [slug])].join() });
    const box = el("input", { type: "checkbox", checked, onchange });
    return [el("label", {}, box, swatch(theme), el("span", {}, theme.title))];
  });
}

/** @param {(band: GeoJSON.Geometry | null) => void} showBand */
export function sectionPanel(showBand) {
  const [summary, notes] = [el("span", { class: "muted" }), el("div", { class: "profile-notes", role: "status" })];
  const [picture, list, themes] = [el("div", { class: "section-picture" }), el("div"), el("div", { class: "section-themes wide" })];
  const items = el("details", { class: "section-items" }, el("summary", {}, gettext("List of the items")), list);
  const body = el("div", { class: "section-body", tabindex: 0, onclick: openClicked }, picture, items);
  const files = ["pdf", "svg", "csv"].map((suffix) => ({ suffix, link: el("a", { class: "button quiet", download: true }, suffix.toUpperCase()) }));
  const halfWidth = numberField("section.half_width", gettext("Half-width (m)"), 1, 100_000);
  const depth = numberField("section.depth", gettext("Depth (m)"), 1, 500_000);
  const ends = [numberField("section.low", gettext("Blue (Ω·m)"), 0.001, 1e9), numberField("section.high", gettext("Red (Ω·m)"), 0.001, 1e9)];
  const logs = select([], { onchange: () => set({ "section.log": logs.value }) });
  const logField = labelled(gettext("Well log"), logs);
  const enlarge = button(gettext("Enlarge"), () => enlarge.setAttribute("aria-pressed", String(panel.classList.toggle("large"))), "quiet");
  enlarge.setAttribute("aria-pressed", "false");
  const close = iconButton("close", gettext("Close the section"), () => set({ section: "" }));
  const panel = el(
    "section",
    { class: "profile subsurface", id: "subsurface", "aria-label": gettext("Section"), hidden: true },
    el("header", { class: "row" }, el("h2", {}, gettext("Section")), summary, ...files.map((each) => each.link), enlarge, close),
    el("div", { class: "profile-side" }, notes, el("div", { class: "fields" }, ...[halfWidth, depth, ...ends].map((each) => each.element), logField, themes)),
    body,
  );

  /** @param {any} found @param {string[]} messages */
  function show(found, messages) {
    const count = found?.items.length;
    if (found && !count) messages = [gettext("No public model or well lies in this band. Move the line, or widen the band."), ...messages];
    fill(notes, ...messages.map((each) => el("p", { class: `notice ${found ? "warning" : "error"}` }, each)));
    for (const { link } of files) link.hidden = !found;
    items.hidden = !count;
    logField.hidden = !found?.logs.length;
    showBand(found?.band ?? null);
    if (!found) return [summary, picture].forEach((each) => fill(each));
    const text = ngettext("{count} item along {length} km", "{count} items along {length} km", count);
    fill(summary, format(text, { count: formatNumber(count), length: formatNumber(found.length_m / 1000, 2) }));
    fill(picture, new DOMParser().parseFromString(found.svg, "image/svg+xml").documentElement);
    fill(list, itemTable(found.items));
    fill(logs, ...found.logs.map((/** @type {string} */ name) => el("option", { selected: name === found.log }, name)));
    const focused = [...themes.querySelectorAll("input")].findIndex((each) => each === document.activeElement);
    fill(themes, ...themeChoices(found));
    themes.querySelectorAll("input")[focused]?.focus();
    [halfWidth.input.placeholder, depth.input.placeholder] = [found.half_width_m, found.depth_m].map(numberText);
  }

  // By the outer width, less a scroll bar's, so that the bar's coming and going asks for nothing.
  const size = () => [Math.max(body.offsetWidth - 16, LEAST_WIDTH_PX), Math.max(body.offsetHeight - 6, 1)].map((each) => Math.min(each, 4000)).join();
  let shown = "";
  const refresh = inTurn(async () => {
    const asked = query();
    panel.classList.toggle("narrow", panel.offsetWidth < SIDE_BY_SIDE_PX);
    const url = asked ? urlOf(`${PATH}/`, { ...asked, size: size() }) : "";
    if (edition() + url === shown) return;
    shown = edition() + url;
    if (!asked) return show(null, []);
    panel.setAttribute("aria-busy", "true");
    const isCurrent = () => JSON.stringify(query()) === JSON.stringify(asked);
    await fetchJson(url).then(
      (found) => (isCurrent() ? show(found, found.warnings) : (shown = "-")),
      (error) => ((shown = "-"), isCurrent() && show(null, [messageOf(error)])),
    );
    panel.removeAttribute("aria-busy");
  });
  watch(() => ({ asked: query(), edition: edition() }), ({ asked }) => {
    panel.hidden = !asked;
    for (const { suffix, link } of files) link.href = asked ? urlOf(`${PATH}.${suffix}`, asked) : "";
    queueMicrotask(refresh); // by then the panel is in the page, and has a size
  });
  let timer = 0;
  new ResizeObserver(() => (clearTimeout(timer), (timer = window.setTimeout(refresh, RESIZE_MS)))).observe(body, { box: "border-box" });
  return panel;
}
