// The named areas: map sheets, and provinces or their like.
import { asset } from "../../lib/assets.js";
import { fetchJson } from "../../lib/http.js";
import { territory } from "../../lib/territory.js";
import { boxPolygons, circlePolygons, fromWkt, polygonsOf } from "../geometry.js";

/** @typedef {import("../geometry.js").Polygons} Polygons */
/** @typedef {{ key: string, name: string, aliases: string[], polygons: Polygons }} Place */

export const NAMED_AREAS = ["sheet", "sheet200", "province"];

/** @type {Map<string, Promise<any>>} */
const loaded = new Map();

/** @param {string} url */
function once(url) {
  if (!loaded.has(url)) {
    loaded.set(url, fetchJson(url));
    loaded.get(url)?.catch(() => loaded.delete(url));
  }
  return loaded.get(url);
}

/** Without case or accents. @param {string} text */
export const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();

/** @param {string} kind one of NAMED_AREAS @returns {Promise<Place[]>} */
export async function placesOf(kind) {
  if (kind === "province") {
    const { features } = await once(territory.isSpain ? asset("basemap/provinces.json") : "/map/areas/");
    const outlines = features.filter((/** @type {any} */ { properties }) => properties.kind !== "name");
    return outlines.map((/** @type {any} */ { geometry, properties: { code, name, other_names = [] } }) => ({
      key: code,
      name,
      aliases: [name, ...other_names].map(plain),
      polygons: polygonsOf(geometry),
    }));
  }
  return (await once("/map/sheets/"))[kind].map((/** @type {any} */ [key, name, bounds, outline]) => ({
    key,
    name,
    aliases: outline ? [plain(name)] : plain(key).split("/"),
    polygons: outline ? polygonsOf(outline) : boxPolygons(bounds),
  }));
}

/** The label in what the filter accepts, such as "mtn50 0571 bis". @param {string} text */
const sheetLabel = (text) => text.match(/[1-9][\d/]*(?:[ -]*b)?(?=(is)?$)/)?.[0].replace(/[ -]/g, "") ?? text;

/** @param {string} kind @param {string} keys separated by commas, as the filter takes them */
export async function placesNamed(kind, keys) {
  const wanted = keys.split(",").map(plain).map(kind === "sheet" && territory.isSpain ? sheetLabel : String);
  const isWanted = (/** @type {Place} */ { key, aliases }) =>
    [plain(key), key.replace(/^0/, ""), ...aliases].some((each) => wanted.includes(each));
  return (await placesOf(kind)).filter(isWanted);
}

/** What a parameter of the filter covers; nothing where it is malformed.
 * @param {string} kind @param {string} value @returns {Promise<Polygons>} */
export async function outlineOf(kind, value) {
  if (NAMED_AREAS.includes(kind)) return (await placesNamed(kind, value)).flatMap((each) => each.polygons);
  const numbers = value.split(",").map(Number);
  const polygons = kind === "polygon" ? fromWkt(value) : (kind === "bbox" ? boxPolygons : circlePolygons)(numbers);
  return polygons.flat(2).every(([x, y]) => Number.isFinite(x) && Math.abs(y) <= 90) ? polygons : [];
}
