// Noticing that something was published or withdrawn while the page is open.
import { request } from "../lib/http.js";
import { edition, renew } from "./archive.js";
import { selectionText, set, watch } from "./state.js";

const CHECK_MS = 60_000;

/** Whatever watches `edition` follows. A failure is left to the next check. */
export async function checkEdition() {
  const known = edition();
  try {
    const answer = await request(`/map/archive/?edition=${known}`);
    const description = answer.status === 204 ? null : await answer.json();
    if (!description || edition() !== known) return;
    renew(description);
  } catch {
    return;
  }
  set({});
}

export function startPublications() {
  const whenSeen = () => document.hidden || checkEdition();
  setInterval(whenSeen, CHECK_MS);
  document.addEventListener("visibilitychange", whenSeen);
  addEventListener("focus", whenSeen);
  watch(selectionText, checkEdition);
}
