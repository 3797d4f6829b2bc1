// What can be ordered of a theme, and which of it is chosen at first.
import { filterOf, get } from "../state.js";

/** @typedef {import("../archive.js").Theme} Theme */
/** @typedef {import("../selection/following.js").Found} Found */
/** @typedef {{ theme: Theme, filter: import("../state.js").Filter, count: number, ticked?: Found[], chosen: boolean }} Offer */

/** Ticks may lie outside the selection, and in other datasets than the address names.
 * @param {Found[]} ticked */
function filterOfTicks(ticked) {
  const datasets = [...new Set(ticked.map(({ dataset }) => dataset))];
  return {
    ids: ticked.map(({ id }) => id).join(),
    ...(get("dataset") && { dataset: datasets.join() }),
    ...(get("as_of") && { as_of: get("as_of") }),
  };
}

/** The selection, the ticked records in it, and all the ticked records.
 * @param {Theme} theme @param {number} count of the selection @param {Found[]} ticked
 * @param {"table" | "ticks" | "selection" | ""} wanted a table's own button stays within the table
 * @returns {Offer[]} */
export function offersOf(theme, count, ticked, wanted) {
  const inside = ticked.filter(({ isSelected }) => isSelected);
  const ofTicks = (/** @type {Found[]} */ records, /** @type {boolean} */ chosen) => ({
    theme, filter: filterOfTicks(records), count: records.length, ticked: records, chosen,
  });
  const isAllInside = inside.length === ticked.length;
  return [
    { theme, filter: filterOf(theme), count, chosen: wanted === "selection" || (wanted === "table" && !inside.length) },
    ofTicks(isAllInside ? [] : inside, wanted === "table"),
    ofTicks(ticked, wanted === "ticks" || (wanted === "table" && isAllInside)),
  ].filter((each) => each.count > 0);
}
