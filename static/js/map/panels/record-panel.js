// The open record: its plots, fields and files.
import { byId, el, fill } from "../../lib/dom.js";
import { fetchJson, isAbort, latestOnly } from "../../lib/http.js";
import { format, formatNumber, gettext } from "../../lib/i18n.js";
import { drawPlots } from "../../plots/index.js";
import { apiPath, urlOf } from "../api.js";
import { campaignOf, edition } from "../archive.js";
import { goTo, opened } from "../events.js";
import { boundsOf } from "../geometry.js";
import { get, openRecord, set, tick, tickedOf, watch } from "../state.js";
import { swatch } from "../layers/symbols.js";
import { shown } from "./table.js";
import { button, failure, iconButton, loading } from "../widgets.js";

/** @typedef {import("../archive.js").Theme} Theme */

const panel = byId("record");
const nextSignal = latestOnly();
/** @returns {import("../state.js").Filter} */
const moment = () => (get("as_of") ? { as_of: get("as_of") } : {});
const tickBox = el("input", { type: "checkbox" });

/** @param {Theme} theme @param {string} title @param {...import("../../lib/dom.js").Child} content */
function frame(theme, title, ...content) {
  const heading = el("h2", {}, swatch(theme), el("span", {}, title, " ", el("small", {}, theme.title)));
  const close = iconButton("close", gettext("Close the record"), () => set({ record: "" }));
  fill(panel, el("header", { class: "panel-head" }, heading, close), el("div", { class: "record-body" }, ...content));
}

/** The observations come first. @param {Theme} theme @param {any} record */
function facts(theme, record) {
  const names = [...new Set([...theme.values, ...Object.keys(theme.fields)])].filter((name) => record[name] != null);
  const entries = names.flatMap((name) => {
    const { label, unit } = theme.fields[name];
    return [el("dt", {}, label, " ", el("code", {}, name)), el("dd", {}, `${shown(record[name], unit)} ${unit}`)];
  });
  return el("dl", { class: "facts" }, ...entries);
}

/** @param {{ name: string, url: string, size_bytes: number }[]} files */
function fileList(files) {
  const items = files.map(({ name, url, size_bytes }) =>
    el("li", {}, el("a", { href: url, download: true }, name), ` (${formatNumber(Math.ceil(size_bytes / 1000))} kB)`),
  );
  return files.length > 0 && el("div", {}, el("h3", {}, gettext("Files")), el("ul", {}, ...items));
}

/** @param {Theme} theme @param {number} id @param {any} record */
function show(theme, id, record) {
  const { type, coordinates } = record.geometry;
  const zoom = () => goTo.send(boundsOf(type === "Point" ? [coordinates] : coordinates));
  const idtr = String(record.IDTR ?? "");
  const campaign = campaignOf(idtr)?.name ?? format(gettext("Campaign {idtr}"), { idtr });
  const plots = el("div", { class: "plots" });
  frame(
    theme,
    String(record[theme.nameField] ?? `ID ${id}`),
    el(
      "div",
      { class: "row" },
      el("label", { class: "button" }, tickBox, gettext("Tick for download")),
      button(gettext("Zoom to it"), zoom),
      el("a", { class: "button", href: urlOf(`/themes/${theme.slug}/${id}/`, moment()) }, gettext("Full page")),
    ),
    idtr !== "" && el("p", {}, el("a", { href: `/campaigns/${idtr}/` }, campaign)),
    ...record.warnings.map((/** @type {string} */ text) => el("p", { class: "notice warning" }, text)),
    plots,
    facts(theme, record),
    fileList(record.files),
  );
  opened.send(record.geometry);
  drawPlots(plots, record.plots);
}

async function load() {
  const [chosen, signal] = [openRecord(), nextSignal()];
  const appears = panel.hidden && chosen;
  panel.hidden = !chosen;
  opened.send(null);
  if (!chosen) return fill(panel);
  const { theme, id } = chosen;
  panel.classList.toggle("wide", theme.nameField !== "");
  frame(theme, `ID ${id}`, loading(gettext("Loading the record…")));
  if (appears && !byId("results").contains(document.activeElement)) panel.focus();
  try {
    show(theme, id, await fetchJson(urlOf(apiPath(theme, `records/${id}/`), moment()), { signal }));
  } catch (error) {
    if (!isAbort(error)) frame(theme, `ID ${id}`, failure(error, load));
  }
}

export function startRecordPanel() {
  watch(() => [get("record"), moment(), edition()], load);
  const isTicked = () => {
    const chosen = openRecord();
    return chosen !== null && tickedOf(chosen.theme).includes(chosen.id);
  };
  watch(isTicked, (ticked) => (tickBox.checked = ticked));
  tickBox.addEventListener("change", () => {
    const chosen = openRecord();
    if (chosen) tick(chosen.theme, chosen.id, tickBox.checked);
  });
  panel.addEventListener("keydown", ({ key }) => key === "Escape" && set({ record: "" }));
}
