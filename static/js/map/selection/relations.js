// How a field can be compared with a value.
import { gettext } from "../../lib/i18n.js";

/** By the suffix of the API's parameter. @type {Record<string, string>} */
export const RELATIONS = { __gte: "≥", __lte: "≤", "": "=", __contains: gettext("contains") };

/** @type {Record<string, string[]>} */
const BY_KIND = { text: ["__contains", ""], codes: [""] };

/** Those that the server takes for a kind of field, the usual one first. @param {string} kind */
export const relationsOf = (kind) => BY_KIND[kind] ?? ["__gte", "__lte", ""];
