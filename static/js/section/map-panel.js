// Under the map: the anomaly, regional, residual and height along the drawn line.
import { el, fill, svg } from "../lib/dom.js";
import { fetchJson, isAbort, latestOnly, messageOf } from "../lib/http.js";
import { format, formatNumber, gettext, ngettext } from "../lib/i18n.js";
import { numberInput, numberText } from "../lib/number-input.js";
import { edition, themeOf } from "../map/archive.js";
import { pointAt } from "../map/events.js";
import { get, set, tileFilter, watch } from "../map/state.js";
import { button, iconButton, labelled, select } from "../map/widgets.js";
import { MARGIN, axes, curve, frameOf, legend, rangeOf } from "./chart.js";
import { csvOf, saveFile } from "../lib/files.js";

/** @typedef {import("./chart.js").Series} Series */

const OPTIONS = ["density", "half_width", "window", "gradient", "level", "method"];
const COLUMNS = ["lon", "lat", "distance_m", "bouguer_mgal", "regional_mgal", "residual_mgal", "height_m", "count"];
const ROOM_FOR_DOTS_PX = 700;

/** The line in the page's state, as the API takes it. */
export const currentLine = () => (get("profile").split(",").length === 4 ? get("profile") : "");

function query() {
  const theme = themeOf("gravity");
  const chosen = OPTIONS.map((name) => [name, get(`profile.${name}`)]).filter(([, value]) => value);
  return currentLine() && String(new URLSearchParams({ line: currentLine(), ...Object.fromEntries(chosen), ...(theme && tileFilter(theme)) }));
}

/** @param {string} name @param {HTMLSelectElement} control */
function bound(name, control) {
  control.addEventListener("change", () => set({ [`profile.${name}`]: control.value }));
  watch(() => get(`profile.${name}`), (value) => (control.value = value));
  return control;
}

/** @param {any} profile @returns {[string, Series[]][]} */
const panelsOf = (profile) => [
  ["mGal", [
    { label: gettext("Bouguer"), colour: "#17242d", values: profile.bouguer_mgal },
    { label: gettext("Regional"), colour: "#009e73", values: profile.regional_mgal },
  ]],
  ["mGal", [{ label: gettext("Residual"), colour: "#0072b2", values: profile.residual_mgal }]],
  ["m", [{ label: gettext("Height"), colour: "#d55e00", values: profile.height_m }]],
];

/** @param {SVGSVGElement} chart @param {any} profile @param {number} marked the point under the pointer, or -1 */
function drawChart(chart, profile, marked) {
  const panels = panelsOf(profile).filter(([, [first]]) => first.values.some((each) => each !== null));
  const step = (chart.clientHeight - 32) / panels.length;
  const drawn = panels.flatMap(([unit, all], n) => {
    const box = { left: MARGIN.left, right: chart.clientWidth - MARGIN.right, top: n * step + 19, bottom: (n + 1) * step };
    const frame = frameOf(box, [0, profile.length_m], rangeOf(all.flatMap((each) => each.values)));
    const x = frame.x(profile.distance_m[marked]);
    const read = all.map((each) => (each.values[marked] == null ? each : { ...each, label: `${each.label} ${formatNumber(each.values[marked], 2)}` }));
    const hasRoom = chart.clientWidth > ROOM_FOR_DOTS_PX && profile.count.length <= 120;
    return [
      axes(frame, unit, { withDistances: n === panels.length - 1 }),
      ...all.map((each) => curve(frame, profile.distance_m, each)),
      (hasRoom || profile.stations < 3) && curve(frame, profile.distance_m, { ...all[0], style: "dots" }),
      marked >= 0 && svg("line", { class: "cursor", x1: x, x2: x, y1: box.top, y2: box.bottom }),
      legend(frame, read),
    ];
  });
  fill(chart, ...drawn);
}

/** @param {any} profile */
function summaryOf({ stations, length_m: length, azimuth_deg: azimuth }) {
  const text = ngettext("{count} station, {length} km towards {azimuth}°", "{count} stations, {length} km towards {azimuth}°", stations);
  return format(text, { count: formatNumber(stations), length: formatNumber(length / 1000, 1), azimuth: formatNumber(azimuth) });
}

/** @param {any} profile */
function tableOf(profile) {
  const densities = profile.count.map(() => profile.section.background_g_cm3);
  return csvOf({ ...Object.fromEntries(COLUMNS.map((name) => [name, profile[name]])), reduction_density_g_cm3: densities });
}

/** @param {(band: number[][] | null) => void} showBand */
export function profilePanel(showBand) {
  /** @type {any} */
  let profile = null;
  const chart = svg("svg", { class: "chart", role: "img", "aria-label": gettext("Bouguer anomaly, regional, residual and height along the line") });
  const [summary, notes] = [el("span", { class: "muted" }), el("div", { class: "profile-notes", role: "status" })];
  const editor = el("a", { class: "button primary" }, gettext("Model this profile"));
  const save = button("CSV", () => saveFile(tableOf(profile), "profile.csv"), "quiet");
  const inputs = [
    ["density", "density_g_cm3", gettext("Density (g/cm³)"), 0.5, 5],
    ["half_width", "half_width_m", gettext("Half-width (m)"), 1, 100_000],
    ["window", "window_m", gettext("Window (m)"), 1, 1e6],
    ["gradient", "gradient_mgal_km", gettext("Regional (mGal/km)"), -1000, 1000],
    ["level", "level_mgal", gettext("At the start (mGal)"), -1000, 1000],
  ].map(([name, answer, label, min, max]) => {
    const key = `profile.${name}`;
    const number = numberInput({ min: Number(min), max: Number(max), optional: true, onCommit: (value) => set({ [key]: Number.isNaN(value) ? "" : String(value) }) });
    watch(() => get(key), (text) => number.set(text ? Number(text) : null));
    return { answer, input: number.input, field: labelled(String(label), number.element) };
  });
  const method = bound("method", select([["", gettext("Windows")], ["projection", gettext("Projection")]]));
  const close = iconButton("close", gettext("Close the profile"), () => set({ profile: "" }));
  const panel = el(
    "section",
    { class: "profile", id: "profile", "aria-label": gettext("Gravity profile") },
    el("header", { class: "row" }, el("h2", {}, gettext("Gravity profile")), summary, save, editor, close),
    el("div", { class: "profile-side" }, notes, el("div", { class: "fields" }, ...inputs.map((each) => each.field), labelled(gettext("Method"), method))),
    chart,
  );

  const draw = (marked = -1) => (profile && !panel.hidden ? drawChart(chart, profile, marked) : fill(chart));
  /** @param {any} found @param {string[]} messages */
  function show(found, messages) {
    profile = found;
    editor.hidden = save.hidden = !found;
    fill(summary, found && summaryOf(found));
    fill(notes, ...messages.map((each) => el("p", { class: `notice ${found ? "warning" : "error"}` }, each)));
    for (const { answer, input } of inputs) input.placeholder = found?.[answer] == null ? "" : numberText(Number(found[answer].toFixed(3)));
    showBand(found?.band ?? null);
    draw();
  }

  const latest = latestOnly();
  watch(() => [query(), edition()], ([asked]) => {
    const signal = latest();
    panel.hidden = !asked;
    if (!asked) return show(null, []);
    editor.hidden = true;
    editor.href = `/section/?${asked}`;
    fill(summary, el("span", { class: "spinner" }));
    fetchJson(`/api/v1/gravity/profile/?${asked}`, { signal }).then(
      (found) => show(found, found.warnings),
      (error) => isAbort(error) || show(null, [messageOf(error)]),
    );
  });

  new ResizeObserver(() => draw()).observe(chart);
  chart.addEventListener("pointermove", ({ clientX }) => {
    if (!profile) return;
    const share = (clientX - chart.getBoundingClientRect().left - MARGIN.left) / (chart.clientWidth - MARGIN.left - MARGIN.right);
    const gaps = profile.distance_m.map((/** @type {number} */ each) => Math.abs(each - share * profile.length_m));
    const nearest = gaps.indexOf(Math.min(...gaps));
    draw(nearest);
    pointAt.send([profile.lon[nearest], profile.lat[nearest]]);
  });
  chart.addEventListener("pointerleave", () => (draw(), pointAt.send(null)));
  return panel;
}
