// "What is here?": the number of records of every theme in the selection.
import { isAbort, latestOnly, messageOf } from "../../lib/http.js";
import { apiPath, ask } from "../api.js";
import { themes } from "../archive.js";
import { counted } from "../events.js";
import { filterOf, watch } from "../state.js";

/** @typedef {import("../archive.js").Theme} Theme */
/** @typedef {{ count?: number, error?: string }} Count neither while it is being counted */

/** @type {Map<Theme, Count>} */
const counts = new Map();

/** @param {Theme} theme */
export const countOf = (theme) => counts.get(theme) ?? {};

/** @param {Theme} theme @param {number} [count] */
export const isOverLimit = (theme, count = countOf(theme).count ?? 0) =>
  theme.limit !== null && count > theme.limit;

export function startCounts() {
  for (const theme of themes) {
    const nextSignal = latestOnly();
    const report = (/** @type {Count} */ count) => {
      counts.set(theme, count);
      counted.send(theme);
    };
    watch(
      () => filterOf(theme),
      async (filter) => {
        const signal = nextSignal();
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
      },
    );
  }
}
