// The section editor. Its query is that of the profile to start from.
import "../../css/section.css";
import { byId } from "../lib/dom.js";
import { fetchJson } from "../lib/http.js";
import { onClick, readSection, say, sayError, startEditor } from "../section/editor.js";
import { example } from "../section/starters.js";
import { keptWork } from "../section/store.js";

/** @typedef {import("../section/model.js").Section} Section */

/** @type {((section: Section) => void) | undefined} */
let replace;

/** @param {{ section: Section, isSaved?: boolean, warnings?: string[] }} opened */
function show({ section, isSaved, warnings = [] }) {
  if (replace) replace(section);
  else replace = startEditor(section, isSaved);
  say(warnings);
}

/** A file or the example is not the profile that the address names. @param {Parameters<typeof show>[0]} opened */
function showOther(opened) {
  history.replaceState(null, "", location.pathname);
  document.querySelector(".languages [name=next]")?.setAttribute("value", location.pathname);
  show(opened);
}

const input = /** @type {HTMLInputElement} */ (byId("file"));
input.addEventListener("change", () => {
  if (input.files?.length) readSection(input.files[0]).then(showOther).catch(sayError);
  input.value = "";
});
onClick("open", () => input.click());
onClick("example", () => showOther({ section: example() }));

const kept = keptWork();
if (kept) show(kept);
else if (new URLSearchParams(location.search).has("line")) {
  fetchJson(`/api/v1/gravity/profile/${location.search}`).then(show, (error) => {
    sayError(error);
    byId("welcome").hidden = false;
  });
} else byId("welcome").hidden = false;
