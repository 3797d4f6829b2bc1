// A well's documents, by category.
import "../../css/wells.css";
import { el, fill } from "../lib/dom.js";
import { formatNumber, gettext } from "../lib/i18n.js";

/** @typedef {{ name: string, description: string | null, format: string, size_bytes: number,
 *   url: string }} WellFile */

/** @param {number} bytes */
const size = (bytes) =>
  bytes < 1e6 ? `${formatNumber(Math.ceil(bytes / 1e3))} kB` : `${formatNumber(bytes / 1e6, 1)} MB`;

/** @param {WellFile} file */
const entry = (file) =>
  el(
    "li",
    {},
    el("span", { class: "badge" }, file.format),
    el(
      "span",
      {},
      el("a", { href: file.url }, file.description ?? file.name),
      file.description && el("small", { class: "muted" }, file.name),
    ),
    el("span", { class: "muted" }, size(file.size_bytes)),
  );

/** @param {HTMLElement} element @param {{ categories: { label: string, files: WellFile[] }[] }} spec */
export function draw(element, { categories }) {
  const groups = categories.map(({ label, files }) =>
    el(
      "div",
      { class: "well-documents" },
      el("h3", {}, label, " ", el("span", { class: "muted" }, `(${files.length})`)),
      el("ul", {}, ...files.map(entry)),
    ),
  );
  const none = el("p", { class: "muted" }, gettext("The archive has no documents of this well."));
  fill(element, ...(groups.length ? groups : [none]));
}
