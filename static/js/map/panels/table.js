// A sortable table that holds only the rows in view, so 100,000 scroll as easily as ten.
import { el, fill } from "../../lib/dom.js";
import { DECIMAL, format, gettext, language } from "../../lib/i18n.js";
import { withUnit } from "../archive.js";
import { pointAt, reveal } from "../events.js";
import { get, openRecord, set, tick, tickedOf } from "../state.js";

/** @typedef {import("../archive.js").Theme} Theme */
/** @typedef {any[]} Row the columns, then ID, longitude and latitude */

const ROW_PX = 28;
const SPARE_ROWS = 8;
const SAMPLED_ROWS = 200;
const MOST_PADDED_DECIMALS = 7;

/** @param {Row} row @returns {number} */
const idOf = (row) => row.at(-3);
/** @param {Row} row @returns {[number, number]} */
const placeOf = (row) => [row.at(-2), row.at(-1)];

/** A circle's table starts with this column. */
const DISTANCE = { label: gettext("Distance"), unit: "m", kind: "number" };

/** @param {Theme} theme @param {string} name */
const fieldOf = (theme, name) => theme.fields[name] ?? DISTANCE;

/** @param {Theme} theme @param {string} name */
const isNumeric = (theme, name) => ["integer", "number"].includes(fieldOf(theme, name).kind);

/** Twelve digits hide the noise of floating point; copies and downloads keep them all.
 * @param {unknown} value @param {string} unit */
function digitsOf(value, unit) {
  if (typeof value !== "number" || Number.isInteger(value)) return String(value ?? "");
  return String(Number(unit === "m" ? value.toFixed(3) : unit === "°" ? value.toFixed(7) : value.toPrecision(12)));
}

/** With the page's decimal sign, as a filter takes it. @param {unknown} value @param {string} [unit] */
export const shown = (value, unit = "") => digitsOf(value, unit).replace(".", typeof value === "number" ? DECIMAL : ".");

/** Pads a column's numbers to the decimals of its sample, so that their points line up.
 * @param {unknown[]} sample @param {string} unit @returns {(value: unknown) => string} */
function aligned(sample, unit) {
  const decimalsOf = (/** @type {unknown} */ value) => digitsOf(value, unit).match(/\.(\d+)$/)?.[1].length ?? 0;
  const decimals = Math.min(Math.max(...sample.map(decimalsOf)), MOST_PADDED_DECIMALS);
  return (value) => {
    const text = digitsOf(value, unit);
    const short = typeof value === "number" && !text.includes("e") && decimalsOf(value) < decimals;
    return short ? Number(text).toFixed(decimals).replace(".", DECIMAL) : shown(value, unit);
  };
}

/** Empty values go last either way. @param {Row[]} rows @param {number} column
 * @param {import("../archive.js").Field} field @param {number} sign */
function sort(rows, column, { kind }, sign) {
  const yearFirst = (/** @type {string} */ date) => date.replace(/^(\d\d)-(\d\d)-(\d{4})$/, "$3-$2-$1");
  const { compare } = new Intl.Collator(language, { numeric: true });
  /** @type {(a: any, b: any) => number} */
  let order = (a, b) => a - b;
  if (kind === "text" || kind === "codes") order = compare;
  if (kind === "date") order = (a, b) => compare(yearFirst(a), yearFirst(b));
  rows.sort((one, other) => {
    const [a, b] = [one[column], other[column]];
    if (a === b) return 0;
    return a === null ? 1 : b === null ? -1 : sign * order(a, b);
  });
}

/** @param {Theme} theme @param {string[]} columns @param {Row[]} rows sorted in place */
export function createTable(theme, columns, rows) {
  const body = el("tbody");
  const sample = rows.filter((_, n) => n % Math.ceil(rows.length / SAMPLED_ROWS) === 0);
  const writers = columns.map((name, column) =>
    name in theme.fields ? aligned(sample.map((row) => row[column]), theme.fields[name].unit) : (/** @type {unknown} */ metres) => Number(metres).toFixed(),
  );
  const headers = columns.map((name, column) => {
    const field = fieldOf(theme, name);
    const heading = withUnit(name in theme.fields ? name : field.label.toLowerCase(), field.unit);
    const header = el(
      "th",
      { scope: "col", class: isNumeric(theme, name) && "number" },
      el("button", { title: field.label, onclick: () => sortBy(column) }, heading),
    );
    const longest = Math.max(heading.length + 2, ...sample.map((row) => writers[column](row[column]).length));
    header.style.width = `${Math.min(longest, 32) + 4}ch`;
    return header;
  });
  const tickHeader = el("th", { scope: "col", class: "tick" }, el("span", { class: "visually-hidden" }, gettext("Tick for download")));
  const table = el("table", { "aria-rowcount": rows.length + 1 }, el("thead", {}, el("tr", {}, tickHeader, ...headers)), body);
  const space = el("div", {}, table);
  const help = gettext("Records. The up and down arrows open them in turn.");
  const element = el("div", { class: "rows", tabindex: 0, role: "group", "aria-label": help }, space);
  space.style.height = `${(rows.length + 1) * ROW_PX + 2}px`;

  const sortKey = `sort.${theme.slug}`;

  /** @param {number} column */
  const sortBy = (column) => set({ [sortKey]: (get(sortKey) === columns[column] ? "-" : "") + columns[column] });

  /** The address names a column, after a minus for descending order. */
  function followSort() {
    const column = columns.indexOf(get(sortKey).replace(/^-/, ""));
    const ascending = !get(sortKey).startsWith("-");
    headers.forEach((header) => header.removeAttribute("aria-sort"));
    headers[column]?.setAttribute("aria-sort", ascending ? "ascending" : "descending");
    rows.sort((one, other) => idOf(one) - idOf(other)); // so that ties fall the same way for everyone
    if (column >= 0) sort(rows, column, fieldOf(theme, columns[column]), ascending ? 1 : -1);
    element.scrollTop = 0;
    fill(body);
    render();
  }

  /** @param {Row} row */
  function open(row) {
    set({ record: `${theme.slug}/${idOf(row)}` });
    reveal.send(placeOf(row));
  }

  const openId = () => (openRecord()?.theme === theme ? openRecord()?.id : null);

  /** @param {Row} row @param {number} index */
  function line(row, index) {
    const id = idOf(row);
    const box = el("input", {
      type: "checkbox",
      "aria-label": format(gettext("Tick record {id}"), { id }),
      onclick: (event) => event.stopPropagation(),
      onchange: ({ target }) => tick(theme, id, target.checked),
    });
    const cells = columns.map((name, column) => {
      const text = writers[column](row[column]);
      return el("td", { class: isNumeric(theme, name) && "number", title: text.length > 24 && text }, text);
    });
    const attributes = { "aria-rowindex": index + 2, "data-id": id, onclick: () => open(row), onmouseenter: () => pointAt.send(placeOf(row)) };
    return el("tr", attributes, el("td", { class: "tick" }, box), ...cells);
  }

  function mark() {
    const [ticked, current] = [new Set(tickedOf(theme)), openId()];
    for (const each of body.rows) {
      each.setAttribute("aria-current", String(Number(each.dataset.id) === current));
      /** @type {HTMLInputElement} */ (each.querySelector("input")).checked = ticked.has(Number(each.dataset.id));
    }
  }

  /** Only the rows that enter or leave are touched. */
  function render() {
    const first = Math.max(Math.floor(element.scrollTop / ROW_PX) - SPARE_ROWS, 0);
    const end = Math.min(first + Math.ceil(element.clientHeight / ROW_PX) + 2 * SPARE_ROWS, rows.length);
    const indexOf = (/** @type {Element} */ each) => Number(each.getAttribute("aria-rowindex")) - 2;
    for (const each of [...body.rows].filter((row) => indexOf(row) < first || indexOf(row) >= end)) {
      if (each.contains(document.activeElement)) element.focus({ preventScroll: true });
      each.remove();
    }
    const keptFrom = body.rows.length ? indexOf(body.rows[0]) : first;
    const lines = (/** @type {number} */ from, /** @type {number} */ to) =>
      rows.slice(from, to).map((row, n) => line(row, from + n));
    body.append(...lines(keptFrom + body.rows.length, end));
    body.prepend(...lines(first, keptFrom));
    table.style.top = `${first * ROW_PX}px`;
    mark();
  }

  const openIndex = () => {
    const id = openId();
    return rows.findIndex((row) => idOf(row) === id);
  };

  function showOpenRecord() {
    const top = openIndex() * ROW_PX;
    if (top >= 0) element.scrollTop = Math.min(Math.max(element.scrollTop, top + 2 * ROW_PX - element.clientHeight), top);
    mark();
  }

  element.addEventListener("scroll", render);
  element.addEventListener("mouseleave", () => pointAt.send(null));
  element.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    open(rows[Math.min(Math.max(openIndex() + step, 0), rows.length - 1)]);
  });
  new ResizeObserver(render).observe(element);
  if (get(sortKey)) followSort();
  return { element, mark, showOpenRecord, followSort };
}
