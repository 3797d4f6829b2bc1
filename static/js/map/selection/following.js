// Each version of a dataset gives its records new IDs. Ticks and the open record follow them.
import { ask } from "../api.js";
import { edition, themes } from "../archive.js";
import { lost, renumbered } from "../events.js";
import { filterOf, get, onLink, openRecord, set, tickedOf, watch } from "../state.js";

/** @typedef {import("../archive.js").Theme} Theme */
/** A record in the version that is shown.
 * @typedef {{ asked: number, id: number, dataset: number, name: string | number | null, isSelected: boolean }} Found */

const versions = () => JSON.stringify([edition(), get("dataset"), get("as_of")]);

/** Brings a theme's ticks and open record up to date, and gives its ticked records.
 * @param {Theme} theme @returns {Promise<Found[]>} */
export async function followRecords(theme) {
  const openId = () => (openRecord()?.theme === theme ? openRecord()?.id : undefined);
  const asked = new Set([...tickedOf(theme), openId() ?? []].flat());
  if (!asked.size) return [];
  const before = versions();
  /** @type {{ records: Found[] }} */
  const { records } = await (await ask(`/map/${theme.slug}/followed/`, { ...filterOf(theme), ids: [...asked].join() })).json();
  if (versions() !== before) return followRecords(theme);

  // The visitor may have ticked or opened others meanwhile.
  const found = new Map(records.map((each) => [each.asked, each]));
  const isLost = (/** @type {number} */ id) => asked.has(id) && !found.has(id);
  const open = openId();
  const gone = [...new Set([...tickedOf(theme), open ?? []].flat())].filter(isLost);
  const ticked = new Set(tickedOf(theme).filter((id) => !isLost(id)).map((id) => found.get(id)?.id ?? id));
  const changes = { [`ticked.${theme.slug}`]: [...ticked].join() };
  if (open !== undefined && asked.has(open)) {
    changes.record = isLost(open) ? "" : `${theme.slug}/${found.get(open)?.id}`;
    renumbered.send([get("record"), changes.record]);
  }
  set(changes);
  if (gone.length) lost.send({ theme, ids: gone });
  return [...new Map(records.map((each) => [each.id, each])).values()].filter(({ id }) => ticked.has(id));
}

export function startFollowing() {
  // After a failure the IDs stay as they are, and the download dialog asks again.
  const followAll = () => Promise.allSettled(themes.map(followRecords));
  watch(versions, followAll);
  onLink(followAll);
}
