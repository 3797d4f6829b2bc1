// "What is here?": the number of records of every theme in the selection.
import { isAbort, latestOnly, messageOf } from "../../lib/http.js";
import { apiPath, ask } from "../api.js";
import { edition, themes } from "../archive.js";
import { counted } from "../events.js";
import { filterOf, watch } from "../state.js";

/** @typedef {import("../archive.js").Theme} Theme */
/** @typedef {{ count?: number, error?: string }} Count neither while it is being counted */

/** @type {Map<Theme, Count>} */
const counts = new Map();
const nextSignals = new Map(themes.map((theme) => [theme, latestOnly()]));

/** @param {Theme} theme */
export const countOf = (theme) => counts.get(theme) ?? {};

/** @param {Theme} theme @param {number} [count] */
export const isOverLimit = (theme, count = countOf(theme).count ?? 0) =>
  theme.limit !== null && count > theme.limit;

/** @param {Theme} theme */
async function startCount(theme) {
  const [filter, signal] = [filterOf(theme), nextSignals.get(theme)?.()];
  const report = (/** @type {Count} */ count) => {
    counts.set(theme, count);
    counted.send(theme);
  };
  if (!Object.keys(filter).length || !(theme.count || filter.dataset || filter.as_of)) {
    return report({ count: theme.count });
  }
  report({});
  try {
    const { count } = await (await ask(apiPath(theme, "count/"), filter, signal)).json();
    report({ count });
  } catch (error) {
    if (!isAbort(error)) report({ error: messageOf(error) });
  }
}

/** Asks again for the counts that failed. */
export const recount = () => Promise.all(themes.filter((theme) => countOf(theme).error).map(startCount));

export function startCounts() {
  for (const theme of themes) watch(() => [filterOf(theme), edition()], () => startCount(theme));
}
