// The interval and the extremes of each curve in a well's LAS files.
import "../../css/wells.css";
import { el, fill } from "../lib/dom.js";
import { gettext } from "../lib/i18n.js";
import { formatValue } from "./curves/scale.js";

/** @typedef {Record<string, string | number | null>} Row */

/** @param {HTMLElement} element @param {{ curves: Row[] }} spec */
export function draw(element, { curves }) {
  const columns = [
    { key: "curve", label: gettext("Curve") },
    { key: "description", label: gettext("Description") },
    { key: "unit", label: gettext("Unit") },
    { key: "top", label: gettext("Top (m)"), class: "number" },
    { key: "bottom", label: gettext("Bottom (m)"), class: "number" },
    { key: "minimum", label: gettext("Minimum"), class: "number" },
    { key: "maximum", label: gettext("Maximum"), class: "number" },
    { key: "file", label: gettext("File") },
  ];
  /** @param {Row[string]} value */
  const text = (value) => (typeof value === "number" ? formatValue(value, 10) : value);
  const headings = columns.map((each) => el("th", { scope: "col", class: each.class }, each.label));
  const rows = curves.map((row) =>
    el("tr", {}, ...columns.map((each) => el("td", { class: each.class }, text(row[each.key])))),
  );
  const head = el("thead", {}, el("tr", {}, ...headings));
  const table = el("table", { class: "data" }, head, el("tbody", {}, ...rows));
  fill(element, el("div", { class: "scroll curve-summary", tabindex: 0 }, table));
}
