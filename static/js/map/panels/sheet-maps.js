// The printed maps and georeferenced images on offer while one 1:50,000 sheet is selected.
import "../../../css/sheet-maps.css";
import { byId, el, fill } from "../../lib/dom.js";
import { HttpError, fetchJson, isAbort, latestOnly, request } from "../../lib/http.js";
import { format, gettext } from "../../lib/i18n.js";
import { territory } from "../../lib/territory.js";
import { themeOf } from "../archive.js";
import { getList, watch } from "../state.js";
import { button, failure, select, toastError } from "../widgets.js";

/** @typedef {{ theme: string, title: string, survey: string, pdf: string, images: string | null }} Offer */

const RETRY_MS = 3000;
const RETRIES = 20;

const panel = el("section", { class: "sheet-maps", id: "sheet-maps", hidden: true });
const nextSignal = latestOnly();

/** The server draws one map at a time, so a short wait is normal.
 * @param {string} url @param {number} [retries] @returns {Promise<Response>} */
async function whenDrawn(url, retries = RETRIES) {
  try {
    return await request(url);
  } catch (error) {
    const isBrief = error instanceof HttpError && error.problem.wait_s * 1000 <= RETRY_MS;
    if (!isBrief || !retries) throw error;
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    return whenDrawn(url, retries - 1);
  }
}

/** @param {string} url */
async function save(url) {
  const response = await whenDrawn(url);
  const download = response.headers.get("Content-Disposition")?.match(/filename="(.+)"/)?.[1] ?? "";
  const href = URL.createObjectURL(await response.blob());
  el("a", { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {Offer[]} offers @param {boolean} hasRelief */
function controls(offers, hasRelief) {
  const choice = select([], { "aria-label": gettext("Quantity to map") });
  /** @type {Map<string, HTMLElement>} */
  const groups = new Map();
  offers.forEach(({ theme, survey, title }, value) => {
    const label = [themeOf(theme)?.title, survey].filter(Boolean).join(" · ");
    if (!groups.has(label)) groups.set(label, choice.appendChild(el("optgroup", { label })));
    groups.get(label)?.append(el("option", { value }, title));
  });
  const chosen = () => offers[Number(choice.value)];
  const relief = el("input", { type: "checkbox" });
  const status = el("span", { role: "status" });

  /** @param {boolean} busy */
  const refresh = (busy) => {
    pdf.disabled = busy;
    images.disabled = busy || !chosen().images;
    fill(status, busy && el("span", { class: "spinner" }), busy && ` ${gettext("Drawing…")}`);
  };
  /** @param {string | null} url */
  const get = (url) => {
    refresh(true);
    save(url ?? "")
      .catch(toastError)
      .finally(() => refresh(false));
  };
  const pdf = button(gettext("PDF map"), () => get(chosen().pdf + (relief.checked ? "&relief=true" : "")));
  pdf.title = gettext("With layers to switch: each channel, each level and the points");
  const images = button(gettext("PNG images"), () => get(chosen().images));
  images.title = gettext("Georeferenced images of a grid, in ED50 / UTM 30N");
  choice.addEventListener("change", () => refresh(pdf.disabled));
  refresh(false);
  return [choice, hasRelief && el("label", {}, relief, " ", gettext("Over shaded relief")), pdf, images, status];
}

async function load() {
  const [sheets, signal] = [getList("sheet"), nextSignal()];
  panel.hidden = true;
  if (sheets.length !== 1) return;
  try {
    const label = encodeURIComponent(sheets[0].split("/")[0]);
    const { sheet, maps, has_relief } = await fetchJson(`/api/v1/sheets/${label}/`, { signal });
    if (!maps.length) return;
    fill(panel, el("h3", {}, format(gettext("Maps of sheet {sheet}"), { sheet })), ...controls(maps, has_relief));
  } catch (error) {
    if (isAbort(error) || (error instanceof HttpError && error.status === 404)) return;
    fill(panel, failure(error, load));
  }
  panel.hidden = false;
}

export function startSheetMaps() {
  if (!territory.isSpain) return;
  byId("sidebar-body").prepend(panel);
  watch(() => getList("sheet"), load);
}
