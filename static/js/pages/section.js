// The section editor. Its query is that of the profile to start from.
import "../../css/section.css";
import { byId } from "../lib/dom.js";
import { fetchJson } from "../lib/http.js";
import { onClick, readSection, say, sayError, startEditor } from "../section/editor.js";
import { example } from "../section/starters.js";
import { keptSection } from "../section/store.js";

/** @typedef {import("../section/model.js").Section} Section */

/** @type {((section: Section) => void) | undefined} */
let replace;

/** @param {{ section: Section, warnings?: string[] }} opened */
function show({ section, warnings = [] }) {
  if (replace) replace(section);
  else replace = startEditor(section);
  say(warnings);
}

const input = /** @type {HTMLInputElement} */ (byId("file"));
input.addEventListener("change", () => {
  if (input.files?.length) readSection(input.files[0]).then(show).catch(sayError);
  input.value = "";
});
onClick("open", () => input.click());
onClick("example", () => show({ section: example() }));

const kept = keptSection();
if (kept) show({ section: kept });
else if (new URLSearchParams(location.search).has("line")) {
  fetchJson(`/api/v1/gravity/profile/${location.search}`).then(show, (error) => {
    sayError(error);
    byId("welcome").hidden = false;
  });
} else byId("welcome").hidden = false;
