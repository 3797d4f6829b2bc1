// The second step: the tools, and the contour or station that is chosen.
import { el, fill } from "../lib/dom.js";
import { format, formatNumber, gettext } from "../lib/i18n.js";
import { numberInput } from "../lib/number-input.js";
import { button, follow, oneOf, orNull } from "./fields.js";
import { closed, endsOf, isClosed } from "./lines.js";
import { isDoubtful, stopText } from "./stops.js";
import { tracingTools } from "./tools.js";

const VALUES = { min: -1000, max: 1000 };
const RUN_TOOL = 2;

/** @param {import("./sheet.js").Sheet} sheet */
export function traceStep(sheet) {
  const { store } = sheet;
  const [hint, totals] = [el("p", { class: "muted" }), el("p", { class: "muted", id: "totals" })];
  const said = el("p", { class: "notice", role: "status", id: "said", hidden: true });
  const say = (/** @type {string} */ text) => void Object.assign(said, { textContent: text, hidden: !text });
  const [first, step] = [numberInput(VALUES), numberInput(VALUES)];
  const run = el(
    "div",
    { class: "stack" },
    el("label", {}, gettext("First value (mGal)"), first.element),
    el("label", {}, gettext("Step, negative downhill (mGal)"), step.element),
  );
  const chosen = chosenItem(sheet);
  /** @param {typeof first} field */
  const entry = (field) => (field.commit() ? field.value() : NaN);
  const tools = tracingTools(sheet, { say, askValue: chosen.askValue, run: () => [entry(first), entry(step)] });
  let inUse = 0;
  const bar = oneOf(
    tools.map((each) => each.name),
    (index) => {
      const tool = tools[(inUse = index)];
      [hint.textContent, run.hidden, tool.anchor, sheet.tool] = [tool.hint, index !== RUN_TOOL, null, tool];
      say("");
      sheet.stage.redraw();
    },
  );
  sheet.stage.canvas.addEventListener("pointerdown", () => say(""));
  store.watch(() => {
    const { contours, stations } = store.work;
    totals.textContent = format(gettext("Contours: {contours}. Stations: {stations}. Without a value, in magenta: {unvalued}."), {
      contours: formatNumber(contours.length),
      stations: formatNumber(stations.length),
      unvalued: formatNumber([...contours, ...stations].filter((each) => each.value_mgal === null).length),
    });
  });
  const element = el("section", {}, bar.element, hint, run, said, chosen.element, totals);
  return { name: gettext("Digitise"), element, open: () => bar.press(inUse) };
}

/** @param {import("./sheet.js").Sheet} sheet */
function chosenItem(sheet) {
  const { store } = sheet;
  const [title, stops] = [el("h2"), el("div", { class: "stack", id: "stops" })];
  /** @type {{ value_mgal: number | null } | null} */
  let shown = null;
  const value = numberInput({
    ...VALUES,
    optional: true,
    onCommit: (each) => store.chosen && store.amend(store.chosen, { value_mgal: orNull(each) }),
  });
  const close = button(gettext("Close the ring"), () => store.chosen && store.contour && store.amend(store.chosen, closed(store.contour)));
  const remove = button(gettext("Delete"), () => store.chosen && store.remove(store.chosen));
  const label = el("label", {}, gettext("Value (mGal)"), value.element);
  const element = el("div", { class: "stack" }, title, label, stops, el("div", { class: "row" }, remove, close));

  store.watch(() => {
    const { chosen, contour, work } = store;
    const item = chosen && chosen.list !== "control" ? work[chosen.list][chosen.index] : null;
    element.hidden = !item;
    if (!chosen || !item) return void (shown = null);
    if (item === shown) return follow(value, item.value_mgal);
    value.set((shown = item).value_mgal);
    title.textContent = format(contour ? gettext("Contour {number}") : gettext("Station {number}"), { number: chosen.index + 1 });
    close.hidden = !contour || isClosed(contour) || contour.pixels.length < 3;
    const ends = contour ? endsOf(contour).slice(Number(isClosed(contour))) : [];
    fill(
      stops,
      ...ends.map((end, n) => {
        const stop = contour?.stops[n] ?? "";
        if (!isDoubtful(stop)) return stop !== "" && el("p", {}, stopText(stop));
        return el("button", { class: "finding", type: "button", onclick: () => sheet.goTo(end) }, stopText(stop));
      }),
    );
  });

  function askValue() {
    value.input.focus({ preventScroll: true });
    value.input.select();
  }
  return { element, askValue };
}
