// The general kind of plot: panels of curves. themes/shared/curve_plot.py builds its spec.
import "../../css/curves.css";
import { el, fill } from "../lib/dom.js";
import { gettext } from "../lib/i18n.js";
import { drawSample } from "./curves/marks.js";
import { Panel } from "./curves/panel.js";
import { fit } from "./curves/scale.js";

/** @typedef {import("./curves/panel.js").PanelSpec} PanelSpec */
/** @typedef {import("./curves/marks.js").Curve} Curve */
/** @typedef {import("./curves/scale.js").Range} Range */
/** @typedef {"x" | "y"} Direction */

/** Equal axes share their range. @param {PanelSpec} panel @param {Direction} direction */
const axisKey = (panel, direction) => direction + JSON.stringify(panel[direction]);

/** @param {HTMLElement} element
 * @param {{ panels: PanelSpec[], side_by_side: boolean, note: string }} spec */
export function draw(element, spec) {
  const curves = spec.panels.flatMap((panel) => panel.curves);
  const labels = [...new Set(curves.map((curve) => curve.label))];
  for (const curve of curves) curve.colour ??= labels.indexOf(curve.label);

  /** @type {Set<string>} */
  const hidden = new Set();
  /** @type {Map<string, Range>} */
  const zoomed = new Map();
  /** @param {PanelSpec} panel */
  const shown = (panel) => panel.curves.filter((curve) => !hidden.has(curve.label));

  /** @param {PanelSpec} panel @param {Direction} direction */
  function rangeOf(panel, direction) {
    const key = axisKey(panel, direction);
    const sharing = spec.panels.filter((other) => axisKey(other, direction) === key);
    const values = sharing.flatMap(shown).flatMap((curve) => curve[direction]);
    return zoomed.get(key) ?? fit(panel[direction], values);
  }

  function redraw() {
    reset.disabled = !zoomed.size;
    for (const panel of panels) {
      panel.draw(shown(panel.spec), rangeOf(panel.spec, "x"), rangeOf(panel.spec, "y"));
    }
  }

  function resetZoom() {
    zoomed.clear();
    redraw();
  }

  /** @param {string} label */
  function legendEntry(label) {
    const onchange = () => {
      if (!hidden.delete(label)) hidden.add(label);
      redraw();
    };
    const curve = /** @type {Curve} */ (curves.find((each) => each.label === label));
    const box = el("input", { type: "checkbox", checked: true, onchange });
    return el("label", {}, box, drawSample(curve), label);
  }

  const panels = spec.panels.map(
    (panel) =>
      new Panel(panel, (x, y) => {
        if (x) zoomed.set(axisKey(panel, "x"), x);
        if (y) zoomed.set(axisKey(panel, "y"), y);
        redraw();
      }),
  );
  const reset = el("button", { class: "button", onclick: resetZoom }, gettext("Reset zoom"));
  const layout = spec.side_by_side ? "curves-panels side-by-side" : "curves-panels";
  const body = el("div", { class: layout, ondblclick: resetZoom }, ...panels.map((p) => p.element));
  const hint = el("span", { class: "muted" }, gettext("Drag to zoom."));
  fill(
    element,
    el(
      "div",
      { class: "curves-legend" },
      ...labels.filter(Boolean).map(legendEntry),
      el("span", { class: "row" }, hint, reset),
    ),
    body,
    spec.note && el("p", { class: "muted" }, spec.note),
  );
  redraw();
  // The observer also fires once at the start, and a needless redraw would cancel a drag.
  let width = body.clientWidth;
  new ResizeObserver(() => {
    if (body.clientWidth === width) return;
    width = body.clientWidth;
    requestAnimationFrame(redraw);
  }).observe(body);
}
