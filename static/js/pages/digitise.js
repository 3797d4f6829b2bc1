// Digitising a scanned map, on the desk.
import "../../css/digitise.css";
import { button, oneOf } from "../digitise/fields.js";
import { checkStep, pointsStep } from "../digitise/last-steps.js";
import { placeStep } from "../digitise/place-step.js";
import { Sheet } from "../digitise/sheet.js";
import { Store } from "../digitise/store.js";
import { traceStep } from "../digitise/trace-step.js";
import { byId, el, fill, pageData } from "../lib/dom.js";
import { saveFile } from "../lib/files.js";
import { HttpError } from "../lib/http.js";
import { gettext } from "../lib/i18n.js";
import { toggle } from "../plots/viewer/controls.js";

const given = pageData("given");
const store = new Store(given);
const [undo, redo] = [button(gettext("Undo"), store.undo), button(gettext("Redo"), store.redo)];
const status = el("span", { class: "muted", id: "saving" });
const hide = toggle(gettext("Hide the tracing"), (isHidden) => {
  sheet.showsWork = !isHidden;
  sheet.stage.redraw();
});
const sheet = new Sheet(byId("sheet"), given.tiles, store, [undo, redo, hide, status]);

const steps = [placeStep(sheet, given.systems), traceStep(sheet), checkStep(sheet), pointsStep(sheet)];
const bar = oneOf(
  steps.map(({ name }, n) => `${n + 1} ${name}`),
  (index) => {
    steps.forEach(({ element }, n) => (element.hidden = n !== index));
    steps[index].open();
    sheet.stage.redraw();
  },
);
fill(byId("steps"), bar.element, ...steps.map(({ element }) => element));
bar.press(store.work.contours.length + store.work.stations.length ? 1 : 0);

/** @type {unknown} */
let shownFault = null;
store.watch(() => {
  const { fault, isStale } = store;
  [undo.disabled, redo.disabled] = [isStale || !store.past.length, isStale || !store.future.length];
  status.textContent = store.isSaved ? gettext("Saved") : fault ? gettext("Not saved") : gettext("Saving…");
  if (fault === shownFault) return;
  shownFault = fault;
  byId("save-fault").hidden = !fault;
  fill(
    byId("save-fault"),
    // What is no refusal is the sign-in page, where JSON was expected.
    fault instanceof HttpError ? fault.message : gettext("You are signed out. Sign in again in another tab."),
    " ",
    isStale ? gettext("Nothing more is saved from this tab.") : gettext("Your latest changes are not saved yet."),
    isStale && button(gettext("Load the newer work"), () => location.reload()),
    button(gettext("Download this tab's work"), () => {
      const { format, version, ...rest } = /** @type {any} */ (store.work); // the file is known by its first keys
      saveFile(JSON.stringify({ format, version, ...rest }), "work.json");
    }),
  );
});

addEventListener("beforeunload", (event) => {
  if (!store.isSaved && !store.isStale) event.preventDefault();
});

/** Whether a field has text that is not yet committed, so that undo is the field's own. */
let isTyping = false;
addEventListener("input", () => (isTyping = true));
for (const type of ["change", "focusout"]) addEventListener(type, () => (isTyping = false));

addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  if ((event.ctrlKey || event.metaKey) && ["z", "y"].includes(key) && !isTyping) {
    event.preventDefault();
    (key === "y" || event.shiftKey ? store.redo : store.undo)();
  } else if (key === "escape") {
    if (sheet.tool) sheet.tool.anchor = null;
    store.choose(null);
  } else if (key === "delete" && event.target === sheet.stage.canvas && store.chosen) store.remove(store.chosen);
});
