// One track of curves: a shared scale across, depth downwards.
import { CATEGORICAL } from "../../lib/colours.js";
import { el, fill, svg } from "../../lib/dom.js";
import { gettext } from "../../lib/i18n.js";
import { Scale, fit, formatValue } from "../curves/scale.js";

/** @typedef {(number | null)[]} Values */
/** @typedef {{ name: string, description: string, values: Values, range: number[], shown: boolean }} Curve */
/** @typedef {{ unit: string, log: boolean, reversed: boolean, curves: Curve[] }} TrackSpec */
/** @typedef {import("./view.js").View} View */

const LABEL_SPACINGS_PX = [48, 36, 26];
const HALF_DIGIT_PX = 3.5;

/** The sparsest ticks that leave two labels within the track. @param {Scale} x @param {number} width */
function ticksOf(x, width) {
  const options = LABEL_SPACINGS_PX.map((spacing) =>
    x.ticks(spacing).map(({ at, label, major }) => {
      const left = x.pixelAt(at);
      const fits = Math.min(left, width - left) > HALF_DIGIT_PX * label.length;
      return { left, major, label: fits ? label : "" };
    }),
  );
  return options.find((ticks) => ticks.filter(({ label }) => label).length > 1) ?? options[0];
}

/** Keeps the first, least, greatest and last value of each row of pixels, so no peak is lost.
 * @param {Values} values @param {Scale} x @param {View} view */
function outline(values, x, { pixels, height }) {
  /** @type {string[]} */
  const parts = [];
  /** @type {number[][]} */
  let row = [];
  let joined = false;
  const flush = () => {
    if (!row.length) return;
    const least = row.reduce((a, b) => (b[0] < a[0] ? b : a));
    const greatest = row.reduce((a, b) => (b[0] > a[0] ? b : a));
    for (const [across, down] of new Set([row[0], least, greatest, row[row.length - 1]])) {
      const point = `${across.toFixed(1)} ${down.toFixed(1)}`;
      parts.push(joined ? `L${point}` : `M${point}h0`); // a lone value shows as a dot
      joined = true;
    }
    row = [];
  };
  /** @param {number} n */
  const side = (n) => (pixels[n] < 0 ? -1 : pixels[n] > height ? 1 : 0);
  values.forEach((value, n) => {
    const [across, down] = [x.pixel(value), pixels[n]];
    const isOutside = side(n) !== 0 && side(n - 1) === side(n) && side(n + 1) === side(n);
    if (isOutside || Number.isNaN(across + down)) {
      flush();
      joined = false;
      return;
    }
    if (row.length && Math.floor(row[0][1]) !== Math.floor(down)) flush();
    row.push([across, down]);
  });
  flush();
  return parts.join("");
}

export class CurveTrack {
  /** @param {TrackSpec} spec */
  constructor(spec) {
    this.spec = spec;
    this.head = el("div", { class: "track-head" });
    this.body = svg("svg", { role: "img" });
    this.element = el("div", { class: "track" }, this.head, this.body);
    /** @type {Map<Curve, HTMLElement>} */
    this.readouts = new Map();
  }

  get shown() {
    return this.spec.curves.filter((curve) => curve.shown);
  }

  /** @param {Curve} curve */
  stroke(curve) {
    const place = this.spec.curves.indexOf(curve);
    return {
      stroke: CATEGORICAL[place % CATEGORICAL.length],
      "stroke-dasharray": place >= CATEGORICAL.length && "5 3",
    };
  }

  /** What the reader can switch on and off. */
  choices() {
    return this.spec.curves;
  }

  /** @param {View} view */
  draw(view) {
    const { unit, log, reversed } = this.spec;
    const width = this.element.clientWidth;
    const axis = { label: "", unit, log, reversed, limits: [null, null] };
    const range = fit(axis, this.shown.flatMap((curve) => curve.range));
    const x = new Scale(axis, range, 0, width);
    const ticks = ticksOf(x, width);
    const labels = ticks.map(({ label, left }) =>
      svg("text", { x: left, y: 12, "text-anchor": "middle" }, label),
    );
    this.readouts = new Map(this.shown.map((curve) => [curve, el("span", { class: "value" })]));
    fill(
      this.head,
      ...this.shown.map((curve) =>
        el(
          "div",
          { class: "track-curve", title: curve.description },
          svg("svg", { "aria-hidden": "true" }, svg("path", { d: "M0 4h14", ...this.stroke(curve) })),
          el("b", {}, curve.name),
          this.readouts.get(curve),
        ),
      ),
      el("div", { class: "track-unit" }, unit || gettext("no unit")),
      svg("svg", { class: "track-scale", "aria-hidden": "true" }, ...labels),
    );
    const upright = ticks.map(({ left, major }) =>
      svg("path", { class: major ? "grid major" : "grid", d: `M${left} 0V${view.height}` }),
    );
    const level = view.ticks.map(({ pixel }) => `M0 ${pixel}H${width}`).join("");
    this.body.setAttribute("aria-label", this.shown.map((curve) => curve.name).join(", "));
    fill(
      this.body,
      ...upright,
      svg("path", { class: "grid major", d: level }),
      ...this.shown.map((curve) =>
        svg("path", { class: "curve", d: outline(curve.values, x, view), ...this.stroke(curve) }),
      ),
    );
  }

  /** @param {number | null} step */
  read(step) {
    for (const [curve, readout] of this.readouts) {
      const value = step === null ? null : curve.values[step];
      readout.textContent = step === null ? "" : value === null ? "–" : formatValue(value);
    }
  }
}
