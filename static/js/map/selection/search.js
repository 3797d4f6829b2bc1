// One box for campaigns, wells, lines, sheets, provinces and coordinates.
import { byId, el, fill } from "../../lib/dom.js";
import { fetchJson, isAbort, latestOnly, messageOf } from "../../lib/http.js";
import { gettext } from "../../lib/i18n.js";
import { AREA_TITLE, territory } from "../../lib/territory.js";
import { urlOf } from "../api.js";
import { goTo, pointAt } from "../events.js";
import { chooseCampaign } from "./filter-form.js";
import { outlineOf, placesOf, plain } from "./gazetteer.js";
import { boundsOf } from "../geometry.js";
import { clearSelection, hasFilters, isShown, set, setArea, showThemes } from "../state.js";
import { icon, toast, toastError } from "../widgets.js";

/** @typedef {{ kind: string, key: string, label: string, detail: string, theme?: string,
 *   bounds?: import("../../lib/basemap.js").Bounds }} Result */

const TYPING_MS = 180;
const NOTHING_FOUND = territory.isSpain
  ? gettext("Nothing found. Try a name, a sheet number or 40.42, -3.70.")
  : gettext("Nothing found. Try a name, or a latitude and a longitude.");

/** @param {string} text @param {AbortSignal} signal @returns {Promise<[Result[], string]>} with the server's note */
async function find(text, signal) {
  const [provinces, { results, note }] = await Promise.all([placesOf("province"), fetchJson(urlOf("/map/search/", { q: text }), { signal })]);
  signal.throwIfAborted();
  const matching = provinces.filter(({ aliases }) => aliases.some((name) => ` ${name}`.includes(` ${plain(text)}`)));
  return [[...matching.slice(0, 4).map(({ key, name }) => ({ kind: "province", key, label: name, detail: AREA_TITLE })), ...results], note];
}

/** @param {Result} result */
async function choose({ kind, key, theme, bounds }) {
  // A search goes somewhere else, where the last place or filters could leave nothing selected.
  if (hasFilters()) toast(gettext("The earlier filters were removed. The browser's Back button returns to them."));
  clearSelection();
  if (kind === "campaign") return chooseCampaign(key);
  if (!bounds) {
    setArea({ [kind]: key });
    return goTo.send(boundsOf((await outlineOf(kind, key)).flat(2)));
  }
  if (theme) {
    showThemes((each) => each.slug === theme || isShown(each));
    set({ record: `${theme}/${key}` });
  } else pointAt.send([bounds[0], bounds[1]]);
  goTo.send(bounds);
}

export function startSearch() {
  const label = territory.isSpain
    ? gettext("Search for a campaign, well, line, sheet, province or coordinates")
    : gettext("Search for a campaign, well, line, place or coordinates");
  const input = el("input", {
    type: "search",
    role: "combobox",
    autocomplete: "off",
    placeholder: territory.hasSheets ? gettext("Campaign, well, sheet, coordinates…") : gettext("Campaign, well, coordinates…"),
    title: label,
    "aria-label": label,
    "aria-autocomplete": "list",
    "aria-controls": "search-results",
    "aria-expanded": "false",
  });
  const list = el("ul", { id: "search-results", role: "listbox", tabindex: -1, "aria-label": gettext("Results"), hidden: true });
  const note = el("p", { class: "search-note", role: "status" });
  fill(byId("search"), icon("search"), input, list, note);

  const nextSignal = latestOnly();
  /** @type {Result[]} */
  let results = [];
  let current = 0;
  /** @type {ReturnType<typeof setTimeout>} */
  let timer;

  /** @param {Result[]} found @param {string} [message] */
  function show(found, message = "") {
    results = found;
    const options = found.map((result, n) =>
      el("li", { id: `result-${n}`, role: "option", onclick: () => take(result) }, result.label, " ", el("small", {}, result.detail)),
    );
    fill(list, ...options);
    [list.hidden, note.textContent] = [!found.length, message];
    note.style.marginTop = `${list.offsetHeight}px`; // both float below the box
    input.setAttribute("aria-expanded", String(found.length > 0));
    moveTo(0);
  }

  /** @param {number} n */
  function moveTo(n) {
    current = (n + results.length) % results.length || 0;
    [...list.children].forEach((option, k) => option.setAttribute("aria-selected", String(k === current)));
    list.children[current]?.scrollIntoView({ block: "nearest" });
    input.setAttribute("aria-activedescendant", list.children[current]?.id ?? "");
  }

  function close() {
    clearTimeout(timer);
    nextSignal();
    show([]);
  }

  /** @param {Result} result */
  function take(result) {
    close();
    input.value = "";
    choose(result).catch(toastError);
  }

  async function search() {
    clearTimeout(timer);
    if (!input.value.trim()) return close();
    try {
      const [found, why] = await find(input.value, nextSignal());
      show(found, found.length ? why : `${NOTHING_FOUND} ${why}`.trim());
    } catch (error) {
      if (!isAbort(error)) show([], messageOf(error));
    }
  }

  input.addEventListener("input", () => {
    close();
    timer = setTimeout(search, TYPING_MS);
  });
  input.addEventListener("keydown", async (event) => {
    if (event.key === "Escape") close();
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      event.preventDefault();
      moveTo(current + (event.key === "ArrowDown" ? 1 : -1));
    }
    if (event.key === "Enter") {
      if (!results.length) await search();
      if (results.length) take(results[current]);
    }
  });
  input.addEventListener("blur", close);
  list.addEventListener("mousedown", (event) => event.preventDefault()); // keeps the focus in the box
}
