// Handing a result to the visitor as a file.
import { el } from "./dom.js";

/** @param {BlobPart} content @param {string} name */
export function saveFile(content, name) {
  const href = URL.createObjectURL(new Blob([content]));
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {Record<string, (number | null)[]>} columns */
export function csvOf(columns) {
  const all = Object.values(columns);
  const rows = all[0].map((_, n) => all.map((values) => values[n]));
  return [Object.keys(columns), ...rows].map((row) => `${row.join()}\r\n`).join("");
}
