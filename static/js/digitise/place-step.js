// The first step: control points, their residuals, and the scan over the base map.
import { el, fill } from "../lib/dom.js";
import { messageOf } from "../lib/http.js";
import { format, formatNumber, gettext } from "../lib/i18n.js";
import { numberInput } from "../lib/number-input.js";
import { parseCoordinate } from "./coordinates.js";
import { button, follow, notice, orNull } from "./fields.js";
import { overMap } from "./over-map.js";
import { pointTool } from "./tools.js";

/** @typedef {import("./store.js").Store} Store */
/** @typedef {object} Placing
 * @property {string} [fault] why the points place nothing; then there is nothing else
 * @property {string} crs_name
 * @property {number} pixel_m
 * @property {number | null} rms_m
 * @property {(number | null)[]} residuals_m
 * @property {[number, number][]} corners
 * @property {string[]} warnings */

const MOST_COORDINATE = 1e8;

/** @param {import("./sheet.js").Sheet} sheet @param {[string, string][]} systems */
export function placeStep(sheet, systems) {
  const { store } = sheet;
  const [body, said] = [el("tbody"), el("div", { class: "stack", id: "placing", role: "status" })];
  const headings = ["", gettext("X or longitude"), gettext("Y or latitude"), gettext("Residual (m)"), ""];
  const table = el("table", { id: "control" }, el("thead", {}, el("tr", {}, ...headings.map((each) => el(each ? "th" : "td", {}, each)))), body);
  const fit = el(
    "select",
    {},
    el("option", { value: "affine" }, gettext("Affine")),
    el("option", { value: "projective" }, gettext("Projective")),
  );
  fit.onchange = () => store.change({ fit: fit.value });
  const map = overMap(sheet);
  /** @type {ReturnType<typeof controlRow>[]} */
  let rows = [];
  let asked = "";

  /** @param {Placing} placing */
  function show(placing) {
    if (placing.fault) fill(said, notice("", placing.fault));
    else {
      const size = format(gettext("A pixel is {size} m, in {crs}."), { size: formatNumber(placing.pixel_m, 2), crs: placing.crs_name });
      const rms = placing.rms_m !== null && format(gettext("RMS residual: {rms} m."), { rms: formatNumber(placing.rms_m, 1) });
      fill(said, notice("success", rms ? `${rms} ${size}` : size), ...placing.warnings.map((text) => notice("warning", text)));
    }
    rows.forEach((row, n) => {
      const residual = placing.rms_m == null ? null : placing.residuals_m[n];
      row.residual.textContent = residual == null ? "–" : formatNumber(residual, 1);
    });
    map.show(placing.corners);
  }

  store.watch(() => {
    const { control, crs, projection } = store.committed;
    if (rows.length !== control.length) {
      rows = control.map((_each, index) => rows[index] ?? controlRow(store, index));
      [...body.rows].slice(rows.length).forEach((each) => each.remove());
      body.append(...rows.slice(body.rows.length).map((each) => each.element));
    }
    rows.forEach(({ x, y }, n) => [follow(x, control[n].x), follow(y, control[n].y)]);
    [table.hidden, fit.value] = [!rows.length, store.work.fit];
    const question = JSON.stringify([control, crs, projection, fit.value]);
    if (question === asked || !store.isSaved || store.fault) return;
    asked = question;
    store
      .ask("placing/")
      .catch((error) => ({ fault: messageOf(error) }))
      .then((placing) => question === asked && show(placing));
  });

  const element = el(
    "section",
    {},
    el("p", { class: "muted" }, gettext("Click on a corner or a grid crossing, and type its coordinates. Degrees can be written as 3°30′15″ W.")),
    el("datalist", { id: "systems" }, ...systems.map(([value, name]) => el("option", { value }, name))),
    crsField(store, "crs", gettext("CRS of the coordinates"), systems[0][0]),
    crsField(store, "projection", gettext("The map's projection, if another"), ""),
    el("label", {}, gettext("Kind of fit"), fit),
    table,
    said,
    map.element,
  );
  const tool = pointTool(sheet, "control", { x: null, y: null }, () => rows[store.chosen?.index ?? -1]?.x.input.focus());
  return { name: gettext("Place"), element, open: () => (sheet.tool = tool) };
}

/** @param {Store} store @param {"crs" | "projection"} key @param {string} label @param {string} example */
function crsField(store, key, label, example) {
  const placeholder = example && format(gettext("such as {example}"), { example });
  const input = el("input", { type: "text", list: "systems", placeholder });
  input.onchange = () => store.change({ [key]: input.value.trim() });
  let shown = "";
  store.watch(() => {
    if (shown !== store.work[key]) input.value = shown = store.work[key];
  });
  return el("label", {}, label, input);
}

/** @param {Store} store @param {number} index */
function controlRow(store, index) {
  const [place, number] = [/** @type {const} */ ({ list: "control", index }), index + 1];
  const [x, y] = ["x", "y"].map((key) =>
    numberInput({
      label: `${key.toUpperCase()} ${number}`,
      min: -MOST_COORDINATE,
      max: MOST_COORDINATE,
      optional: true,
      parse: parseCoordinate,
      onCommit: (value) => store.amend(place, { [key]: orNull(value) }),
    }),
  );
  const [residual, remove] = [el("td"), button("×", () => store.remove(place))];
  remove.ariaLabel = format(gettext("Remove control point {number}"), { number });
  const cells = [x.element, y.element].map((each) => el("td", {}, each));
  return { x, y, residual, element: el("tr", {}, el("th", { scope: "row" }, number), ...cells, residual, el("td", {}, remove)) };
}
