// The check, and the points.
import { el, fill } from "../lib/dom.js";
import { messageOf } from "../lib/http.js";
import { format, formatNumber, gettext } from "../lib/i18n.js";
import { button, notice, numberOfWork } from "./fields.js";

/** @typedef {{ message: string, pixel: import("./lines.js").Pixel, contour: number | null }} Finding */

const SHOWN_FINDINGS = 100;

/** @param {import("./sheet.js").Sheet} sheet */
export function checkStep(sheet) {
  const { store } = sheet;
  const result = el("div", { class: "stack", id: "checked", role: "status" });
  /** @type {import("./store.js").Work | null} */
  let checked = null;

  /** @param {Finding} finding */
  function findingButton({ message, pixel, contour }) {
    const onclick = () => {
      const isThere = contour !== null && checked?.contours.length === store.work.contours.length;
      store.choose(isThere ? { list: "contours", index: contour } : null);
      sheet.goTo(pixel);
    };
    return el("button", { class: "finding", type: "button", onclick }, message);
  }

  async function run() {
    const work = (checked = store.committed);
    fill(result, el("progress", { "aria-label": gettext("Progress") }));
    try {
      const found = await store.ask("check/");
      if (checked !== work) return;
      const [rms, largest, interval] = [found.rms_mgal, found.largest_mgal, found.interval_mgal].map((each) => each !== null && formatNumber(each, 3));
      const figures = [
        rms ? format(gettext("Misfit: {rms} mGal RMS, and {largest} at most."), { rms, largest }) : gettext("The points are too few to grid."),
        interval && format(gettext("Interval: {interval} mGal."), { interval }),
      ];
      const verdict = found.findings.length
        ? notice("warning", format(gettext("Places to look at: {count}."), { count: found.findings.length }))
        : notice("success", gettext("No contours cross, and no value is out of sequence."));
      fill(result, notice("", figures.filter(Boolean).join(" ")), verdict, ...found.findings.slice(0, SHOWN_FINDINGS).map(findingButton));
      sheet.check = found;
      sheet.stage.redraw();
    } catch (error) {
      checked = null;
      fill(result, notice("error", messageOf(error)));
    }
  }

  const open = () => {
    sheet.tool = null;
    if (checked !== store.committed) run();
  };
  const element = el(
    "section",
    { hidden: true },
    el("p", { class: "muted" }, gettext("The points are gridded, and the grid's contours are drawn in green. They should lie on the ink.")),
    numberOfWork(store, "interval_mgal", gettext("Interval between traced contours (mGal)"), { min: 0.001, max: 1000, placeholder: gettext("detected") }),
    el("div", {}, button(gettext("Check again"), run)),
    result,
  );
  store.watch(() => {
    if (checked !== store.committed) sheet.check = null;
    if (!element.hidden && checked && checked !== store.committed) run();
  });
  return { name: gettext("Check"), element, open };
}

/** @param {import("./sheet.js").Sheet} sheet */
export function pointsStep(sheet) {
  const { store } = sheet;
  const said = el("div", { class: "stack", role: "alert" });
  const relative = el("input", { type: "checkbox" });
  relative.onchange = () => store.change({ is_relative: relative.checked });
  store.watch(() => (relative.checked = store.work.is_relative));

  async function make() {
    if (![...element.querySelectorAll("input")].every((each) => each.reportValidity())) return;
    if (store.work.density_g_cm3 === null) return fill(said, notice("error", gettext("Give the map's reduction density. It is usually in its legend.")));
    try {
      location.assign((await store.ask("points/", {}, { method: "POST" })).url);
    } catch (error) {
      fill(said, notice("error", messageOf(error)));
    }
  }

  const go = button(gettext("Make the points"), make);
  go.classList.add("primary");
  const element = el(
    "section",
    {},
    el("p", { class: "muted" }, gettext("You get a table for merge and grid. It can then be saved as a draft dataset, which is marked as digitised and keeps the scan.")),
    numberOfWork(store, "density_g_cm3", gettext("The map's reduction density (g/cm³)"), { min: 0.5, max: 5 }),
    numberOfWork(store, "spacing_m", gettext("Spacing of the points (m)"), { min: 0.1, max: 100_000, placeholder: gettext("automatic") }),
    el("label", {}, gettext("The map's zero is its own (relative gravity)"), relative),
    said,
    el("div", { class: "row" }, go, el("a", { href: `${store.url}work.json`, download: true }, gettext("Download the work"))),
  );
  return { name: gettext("Points"), element, open: () => (sheet.tool = null) };
}
