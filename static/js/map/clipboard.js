import { language } from "../lib/i18n.js";

/** A cell as a spreadsheet should read it: text never as a formula, and in Spanish with a
 * decimal comma, since Spanish Excel takes a point for thousands. @param {unknown} value */
function cell(value) {
  if (typeof value === "number") return language === "es" ? String(value).replace(".", ",") : String(value);
  const text = String(value ?? "").replace(/^(?=\s*[=+\-@])/, "'");
  return /["\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** @param {string[]} columns @param {unknown[][]} rows */
export const tabSeparated = (columns, rows) =>
  [columns, ...rows].map((row) => row.slice(0, columns.length).map(cell).join("\t")).join("\n");
