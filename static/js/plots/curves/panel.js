// One panel: its axes and curves, the read-out under the pointer, and the box that zooms.
import { el, fill, svg } from "../../lib/dom.js";
import { drawCurve } from "./marks.js";
import { Scale, formatValue } from "./scale.js";

/** @typedef {import("./scale.js").Axis} Axis */
/** @typedef {import("./scale.js").Range} Range */
/** @typedef {import("./marks.js").Curve} Curve */
/** @typedef {{ y: number, label: string }} Fading */
/** @typedef {{ x: Axis, y: Axis, curves: Curve[], height_px: number, fading?: Fading | null }} PanelSpec */
/** @typedef {(x: Range | null, y: Range | null) => void} OnZoom */

const MARGIN = { left: 66, right: 16, top: 10, bottom: 44 };
const REACH_PX = 30;
const LEAST_DRAG_PX = 8;

/** @param {Axis} axis */
const titleOf = ({ label, unit }) => (unit ? `${label} (${unit})` : label);

export class Panel {
  /** @param {PanelSpec} spec @param {OnZoom} onZoom */
  constructor(spec, onZoom) {
    this.spec = spec;
    this.onZoom = onZoom;
    /** @type {{ curves: Curve[], x: Scale, y: Scale } | undefined} */
    this.drawn = undefined;
    /** @type {number[] | undefined} */
    this.dragStart = undefined;
    this.readout = el("div", { class: "readout", hidden: true });
    this.pointer = svg("g", { class: "pointer" });
    /** @type {SVGSVGElement} */
    this.picture = svg("svg", {
      height: spec.height_px,
      role: "img",
      "aria-label": `${titleOf(spec.y)}, ${titleOf(spec.x)}`,
      onpointerdown: (event) => this.press(event),
      onpointermove: (event) => this.move(event),
      onpointerup: (event) => this.release(event),
      onpointercancel: () => this.clear(),
      onpointerleave: (event) => event.pointerType === "mouse" && this.clear(),
    });
    this.element = el("div", { class: "curves-panel" }, this.picture, this.readout);
  }

  /** @param {Curve[]} curves @param {Range} xRange @param {Range} yRange */
  draw(curves, xRange, yRange) {
    const { left, top } = MARGIN;
    const width = Math.max(this.element.clientWidth - left - MARGIN.right, 1);
    const height = this.spec.height_px - top - MARGIN.bottom;
    const x = new Scale(this.spec.x, xRange, left, left + width);
    const y = new Scale(this.spec.y, yRange, top + height, top);
    const box = { x: left, y: top, width, height };
    this.drawn = { curves, x, y };
    this.clear();
    fill(
      this.picture,
      ...drawAxes(x, y, box),
      // An inner picture clips what lies outside it.
      svg(
        "svg",
        { ...box, viewBox: `${left} ${top} ${width} ${height}` },
        ...curves.map((curve) => drawCurve(curve, x, y)),
        this.spec.fading && drawFading(this.spec.fading, y, box),
      ),
      this.pointer,
    );
  }

  clear() {
    this.dragStart = undefined;
    this.readout.hidden = true;
    fill(this.pointer);
  }

  /** @param {PointerEvent} event */
  locate(event) {
    const { left, top } = this.picture.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  /** @param {PointerEvent} event */
  press(event) {
    if (event.button !== 0) return;
    this.show(this.locate(event));
    this.dragStart = this.locate(event);
    this.picture.setPointerCapture(event.pointerId);
  }

  /** @param {PointerEvent} event */
  move(event) {
    const here = this.locate(event);
    if (!this.dragStart) return this.show(here);
    const [[x0, y0], [x1, y1]] = [this.dragStart, here];
    this.readout.hidden = true;
    fill(this.pointer, svg("path", { class: "box", d: `M${x0} ${y0}H${x1}V${y1}H${x0}z` }));
  }

  /** A drag along one axis leaves the other as it is. @param {PointerEvent} event */
  release(event) {
    const [start, end] = [this.dragStart, this.locate(event)];
    this.dragStart = undefined;
    if (!start || !this.drawn) return;
    const [x, y] = [this.drawn.x, this.drawn.y].map((scale, n) =>
      Math.abs(end[n] - start[n]) < LEAST_DRAG_PX ? null : scale.between([start[n], end[n]]),
    );
    if (x || y) this.onZoom(x, y);
    else this.show(end);
  }

  /** Reads out the point nearest to a pixel. @param {number[]} pixel */
  show([left, top]) {
    this.clear();
    if (!this.drawn) return;
    const { curves, x, y } = this.drawn;
    let [nearest, least] = [/** @type {[Curve, number] | null} */ (null), REACH_PX];
    for (const curve of curves) {
      // A measured point wins over the line that runs through it.
      const handicap = curve.style === "line" ? LEAST_DRAG_PX : 0;
      for (let n = 0; n < curve.x.length; n++) {
        const distance = Math.hypot(x.pixel(curve.x[n]) - left, y.pixel(curve.y[n]) - top);
        if (distance + handicap < least) [nearest, least] = [[curve, n], distance + handicap];
      }
    }
    if (!nearest) return;
    const [curve, n] = nearest;
    const [cx, cy] = [x.pixel(curve.x[n]), y.pixel(curve.y[n])];
    fill(this.pointer, svg("circle", { cx, cy, r: 7 }));
    fill(this.readout, ...describe(curve, n, this.spec));
    this.readout.hidden = false;
    const { offsetWidth: width, offsetHeight: height } = this.readout;
    const fits = cx + 14 + width < this.element.clientWidth;
    this.readout.style.left = `${Math.max(fits ? cx + 14 : cx - 14 - width, 0)}px`;
    this.readout.style.top = `${cy > height + 10 ? cy - height - 10 : cy + 10}px`;
  }
}

/** @param {Fading} fading @param {Scale} scale @param {{ x: number, y: number, width: number, height: number }} box */
function drawFading(fading, scale, { x, y, width, height }) {
  const top = Math.max(scale.pixel(fading.y) || y, y);
  return svg(
    "g",
    { class: "fading" },
    svg("rect", { x, y: top, width, height: Math.max(y + height - top, 0) }),
    svg("path", { d: `M${x} ${top}h${width}` }),
    svg("text", { x: x + width / 2, y: top + 14 }, fading.label),
  );
}

/** @param {Curve} curve @param {number} n @param {PanelSpec} spec */
function describe(curve, n, spec) {
  /** @param {Axis} axis @param {number | null} value */
  const line = (axis, value) => `${axis.label}: ${formatValue(value ?? NaN)} ${axis.unit}`;
  const [low, high] = [curve.y_low?.[n], curve.y_high?.[n]];
  const bar = low != null && high != null && ` (${formatValue(low, 4)} … ${formatValue(high, 4)})`;
  return [
    el("strong", {}, curve.label),
    el("div", {}, line(spec.x, curve.x[n])),
    el("div", {}, line(spec.y, curve.y[n]), bar),
  ];
}

/** @param {Scale} x @param {Scale} y @param {{ x: number, y: number, width: number, height: number }} box */
function drawAxes(x, y, box) {
  const [bottom, right] = [box.y + box.height, box.x + box.width];
  /** @param {boolean} major @param {string} d */
  const rule = (major, d) => svg("path", { class: major ? "grid major" : "grid", d });
  const across = x.ticks(70).flatMap(({ at, label, major }) => [
    rule(major, `M${x.pixelAt(at)} ${box.y}V${bottom}`),
    label && svg("text", { x: x.pixelAt(at), y: bottom + 16 }, label),
  ]);
  const up = y.ticks(34).flatMap(({ at, label, major }) => [
    rule(major, `M${box.x} ${y.pixelAt(at)}H${right}`),
    label && svg("text", { class: "left", x: box.x - 6, y: y.pixelAt(at) + 4 }, label),
  ]);
  const turned = `translate(13 ${box.y + box.height / 2}) rotate(-90)`;
  return [
    ...across,
    ...up,
    svg("rect", { class: "frame", ...box }),
    svg("text", { class: "title", x: box.x + box.width / 2, y: bottom + 36 }, titleOf(x.axis)),
    svg("text", { class: "title", transform: turned }, titleOf(y.axis)),
  ];
}
