// What the server says of the archive, in portal/map/description.py.
import { pageData } from "../lib/dom.js";

/** @typedef {import("../lib/basemap.js").Bounds} Bounds */
/** @typedef {{ label: string, unit: string, kind: string }} Field */
/**
 * @typedef {object} Theme
 * @property {string} slug
 * @property {string} title
 * @property {number | null} limit
 * @property {string[]} formats
 * @property {string[]} gridValues
 * @property {string[]} tables of readings and models
 * @property {number} count
 * @property {Bounds | null} bounds
 * @property {boolean} isLine
 * @property {boolean} hasSurface
 * @property {string} shape
 * @property {"site" | "node" | "reading" | "shortLine"} mark
 * @property {string} colour
 * @property {string} palette
 * @property {string} colourBy
 * @property {number[]} classBreaks
 * @property {string} dashedLabel
 * @property {string[]} values the fields that can colour it
 * @property {string} nameField
 * @property {Record<string, Field>} fields
 */
/** @typedef {{ idtr: number, name: string, year: number | null, bounds: Bounds }} Campaign */
/** @typedef {{ name: string, url: string, attribution: string, max_zoom: number }} Backdrop */

/** @type {{ themes: Theme[], campaigns: Campaign[], backdrops: Backdrop[], fullZoom: number }} */
export const { themes, campaigns, backdrops, fullZoom } = pageData("description");

/** @type {string} */
let present = pageData("description").edition;

/** Changes whenever something is published or withdrawn. */
export const edition = () => present;

/** In place, since themes are known by their identity.
 * @param {{ edition: string, themes: Theme[], campaigns: Campaign[] }} description */
export function renew(description) {
  for (const theme of themes) Object.assign(theme, description.themes.find(({ slug }) => slug === theme.slug));
  campaigns.splice(0, Infinity, ...description.campaigns);
  present = description.edition;
}

/** @param {string} slug */
export const themeOf = (slug) => themes.find((each) => each.slug === slug);

/** @param {string} idtr */
export const campaignOf = (idtr) => campaigns.find((each) => String(each.idtr) === idtr);

/** @param {string} text @param {string} unit */
export const withUnit = (text, unit) => (unit ? `${text} (${unit})` : text);
