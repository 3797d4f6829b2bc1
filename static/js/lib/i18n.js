// Translation through Django's JavaScriptCatalog, which base.html loads first.

const catalogue = () => /** @type {any} */ (globalThis).django;

export const language = document.documentElement.lang || "en";

/** @param {string} message @returns {string} */
export const gettext = (message) => catalogue()?.gettext(message) ?? message;

/** @param {string} one @param {string} many @param {number} count @returns {string} */
export const ngettext = (one, many, count) =>
  catalogue()?.ngettext(one, many, count) ?? (count === 1 ? one : many);

/** `format(gettext("Sheet {label}"), { label })`
 * @param {string} message @param {Record<string, unknown>} values */
export const format = (message, values) =>
  message.replace(/\{(\w+)\}/g, (whole, name) => (name in values ? String(values[name]) : whole));

/** @param {number} value @param {number} [decimals] at most */
export const formatNumber = (value, decimals = 0) =>
  value.toLocaleString(language, { maximumFractionDigits: decimals });

/** @param {number} count */
export const recordCount = (count) =>
  format(ngettext("{count} record", "{count} records", count), { count: formatNumber(count) });

export const DECIMAL = (0.5).toLocaleString(language)[1];
