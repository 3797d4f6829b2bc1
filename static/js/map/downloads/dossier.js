// The button that queues the selection's dossier. It shows while anything is selected.
import { byId, el, fill } from "../../lib/dom.js";
import { gettext, language } from "../../lib/i18n.js";
import { queueExport } from "../../lib/transfers.js";
import { themes } from "../archive.js";
import { countOf } from "../selection/counts.js";
import { selection, watch } from "../state.js";
import { button } from "../widgets.js";

const DOSSIERS = "/api/v1/dossiers/";

/** Undefined while any theme's count is not known. */
function total() {
  const sum = themes.reduce((held, theme) => held + (countOf(theme).count ?? NaN), 0);
  return Number.isNaN(sum) ? undefined : sum;
}

/** @param {boolean} documents */
function order(documents) {
  const chips = [...byId("chips").querySelectorAll(".chip > span")].map((each) => each.textContent);
  queueExport({
    title: gettext("Dossier"),
    detail: [...chips, new Date().toLocaleTimeString(language, { timeStyle: "short" })].join(" · "),
    count: total(),
    url: DOSSIERS,
    body: { filter: Object.fromEntries(selection()), documents },
  });
}

export function startDossier() {
  const [row, documents] = [byId("dossier"), el("input", { type: "checkbox" })];
  const start = button(gettext("Get the dossier"), () => order(documents.checked));
  start.title = gettext("One ZIP with a PDF report, a QGIS project and all the data of the selection");
  fill(row, start, el("label", {}, documents, gettext("With documents")));
  watch(() => selection().length > 0, (isSelected) => (row.hidden = !isSelected));
}
