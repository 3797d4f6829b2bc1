// The depth range that all tracks show, and the axis that labels it.
import { el, fill, svg } from "../../lib/dom.js";
import { Scale, formatValue } from "../curves/scale.js";

/** @typedef {import("../curves/scale.js").Range} Range */
/** @typedef {{ name: string, unit: string, values: (number | null)[] }} Depth */
/** @typedef {{ y: Scale, height: number, pixels: number[],
 *   ticks: { pixel: number, label: string }[] }} View */

const TICK_SPACING_PX = 45;
const GREATEST_ZOOM = 1e5;

export class DepthAxis {
  /** @param {Depth} depth */
  constructor(depth) {
    this.depth = depth;
    const known = depth.values.filter((value) => value !== null);
    const top = known.reduce((a, b) => Math.min(a, b));
    const bottom = known.reduce((a, b) => Math.max(a, b));
    /** @type {Range} */
    this.whole = bottom > top ? [top, bottom] : [top - 1, top + 1];
    /** @type {Range} */
    this.range = this.whole;
    this.readout = el("div", { class: "track-class" });
    this.body = svg("svg", { "aria-hidden": "true" });
    const title = [el("b", {}, depth.name), el("div", { class: "track-unit" }, depth.unit)];
    const head = el("div", { class: "track-head" }, ...title, this.readout);
    this.element = el("div", { class: "track depth" }, head, this.body);
  }

  get isZoomed() {
    return this.range[0] > this.whole[0] || this.range[1] < this.whole[1];
  }

  /** Shows this range, moved back within the log. @param {Range} range */
  show([from, to]) {
    const [top, bottom] = this.whole;
    const length = Math.max(to - from, (bottom - top) / GREATEST_ZOOM);
    const start = Math.max(top, Math.min(from, bottom - length));
    this.range = length >= bottom - top ? this.whole : [start, start + length];
  }

  /** @param {number} factor above 1 shows more @param {number} [fixed] the fraction that stays put */
  zoom(factor, fixed = 0.5) {
    const [from, to] = this.range;
    const start = from + (to - from) * fixed * (1 - factor);
    this.show([start, start + (to - from) * factor]);
  }

  /** @param {number} fraction of the range, downwards */
  pan(fraction) {
    const [from, to] = this.range;
    this.show([from + (to - from) * fraction, to + (to - from) * fraction]);
  }

  /** @returns {View} */
  draw() {
    const height = this.body.getBoundingClientRect().height;
    const axis = { label: "", unit: "", log: false, reversed: false, limits: [] };
    const y = new Scale(axis, this.range, 0, height);
    const ticks = y.ticks(TICK_SPACING_PX).map(({ at, label }) => ({ pixel: y.pixelAt(at), label }));
    const labels = ticks.map(({ pixel, label }) => {
      const baseline = Math.min(Math.max(pixel + 4, 10), height - 2);
      return svg("text", { x: "50%", y: baseline, "text-anchor": "middle" }, label);
    });
    fill(this.body, ...labels);
    return { y, height, ticks, pixels: this.depth.values.map((value) => y.pixel(value)) };
  }

  /** @param {number | null} step */
  read(step) {
    const value = step === null ? null : this.depth.values[step];
    this.readout.textContent = value === null ? "" : formatValue(value, 9);
  }
}
