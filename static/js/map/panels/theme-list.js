// The list of themes, which is also the legend and the answer to "what is here?".
import { byId, el, fill } from "../../lib/dom.js";
import { format, formatNumber, gettext, recordCount } from "../../lib/i18n.js";
import { themes } from "../archive.js";
import { countOf, isOverLimit, recount } from "../selection/counts.js";
import { counted } from "../events.js";
import { legend, styleOptions } from "../layers/legend.js";
import { filterOf, get, hasFilters, isShown, set, showThemes, watch } from "../state.js";
import { swatch } from "../layers/symbols.js";
import { button, icon, iconButton } from "../widgets.js";

/** @typedef {import("../archive.js").Theme} Theme */

const isFiltered = () => themes.some((theme) => Object.keys(filterOf(theme)).length > 0);

/** @param {Theme} theme */
function countButton(theme) {
  const element = el("button", {
    class: "count",
    onclick: () => (countOf(theme).error ? recount() : set({ table: get("table") === theme.slug ? "" : theme.slug })),
  });
  const show = () => {
    const { count, error } = countOf(theme);
    const over = isOverLimit(theme) && isFiltered();
    const said = count === undefined ? (error ?? gettext("Counting…")) : recordCount(count);
    const label = over ? gettext("{theme}: {records}, over the limit") : gettext("{theme}: {records}. Open the table");
    element.title = format(error ? gettext("{theme}: {records} Count again") : label, { theme: theme.title, records: said });
    element.setAttribute("aria-label", element.title);
    element.className = `count ${error ? "error" : over ? "over" : ""}`;
    element.disabled = count === 0;
    if (count !== undefined) fill(element, formatNumber(count), icon("table"));
    else fill(element, error ? "!" : el("span", { class: "spinner" }));
  };
  counted.on((changed) => changed === theme && show());
  watch(() => get("table") === theme.slug, (open) => element.setAttribute("aria-expanded", String(open)));
  show();
  return element;
}

/** @param {Theme} theme */
function row(theme) {
  const shown = el("input", {
    type: "checkbox",
    onchange: ({ target }) => showThemes((each) => (each === theme ? target.checked : isShown(each))),
  });
  const [key, options] = [legend(theme), styleOptions(theme)];
  const more = iconButton("more", format(gettext("Options for {theme}"), { theme: theme.title }), () => {
    options.hidden = !options.hidden;
    more.setAttribute("aria-expanded", String(!options.hidden));
  });
  more.setAttribute("aria-expanded", "false");
  watch(() => !theme.count, (isEmpty) => (shown.disabled = more.disabled = isEmpty));
  watch(() => isShown(theme), (visible) => ([shown.checked, key.hidden] = [visible, !visible]));
  const label = el("label", {}, shown, swatch(theme), el("span", {}, theme.title));
  return el("li", { "data-theme": theme.slug }, el("div", { class: "theme-row" }, label, countButton(theme), more), key, options);
}

/** Themes with records in the selection come first, where a phone shows them. */
function order() {
  const list = byId("themes");
  const isEmpty = (/** @type {Theme} */ theme) => Number(countOf(theme).count === 0);
  const rows = themes.toSorted((a, b) => isEmpty(a) - isEmpty(b)).flatMap(({ slug }) => list.querySelector(`[data-theme="${slug}"]`) ?? []);
  const focused = document.activeElement;
  if (rows.every((each, n) => each === list.children[n])) return;
  list.append(...rows);
  if (focused instanceof HTMLElement && list.contains(focused)) focused.focus();
}

function summarise() {
  const counts = themes.map(countOf);
  const total = counts.reduce((sum, { count }) => sum + (count ?? 0), 0);
  const error = counts.find((each) => each.error)?.error;
  const waiting = counts.some(({ count }) => count === undefined);
  const heading = error ? gettext("The count failed") : waiting ? gettext("Counting…") : recordCount(total);
  const unfiltered = isFiltered() ? gettext("Nothing was measured here") : gettext("Nothing is published yet");
  const nothing = hasFilters() ? gettext("Nothing matches these filters") : unfiltered;
  const scope = isFiltered() ? gettext("in the selection") : gettext("in the whole archive");
  fill(byId("summary"), heading, " ", el("small", {}, error ?? (total || waiting ? scope : nothing)), error && button(gettext("Try again"), recount));
  if (!waiting) order();
}

export function startThemeList() {
  fill(byId("themes"), ...themes.map(row));
  counted.on(summarise);
  summarise();

  const toggle = byId("sidebar-toggle");
  const unfold = (/** @type {boolean} */ open) => {
    toggle.setAttribute("aria-expanded", String(byId("sidebar").classList.toggle("open", open)));
  };
  toggle.addEventListener("click", () => unfold(toggle.getAttribute("aria-expanded") !== "true"));
  watch(() => [get("table"), get("record")], () => unfold(false));
}
