// A seismic section in variable density. Zooming in fetches the samples that come into view.
import { isAbort, latestOnly, messageOf } from "../lib/http.js";
import { format, formatNumber, gettext, language } from "../lib/i18n.js";
import { fetchPatch, Look, roundValues, whole } from "./seismic/amplitudes.js";
import { clamp, Stage } from "./viewer/stage.js";

/** @typedef {import("./seismic/amplitudes.js").Section} Section */
/** @typedef {import("./seismic/amplitudes.js").Patch} Patch */
/** In traces or samples, counted from 1: each reaches half a step to either side.
 * @typedef {{ from: number, span: number }} Range */

const MARGIN = { left: 68, top: 46, right: 84, bottom: 12 };
const FETCHED = 1200; // columns and rows
const FEWEST_SHOWN = 12;
const SETTLE_MS = 150;

/** @param {HTMLElement} element @param {Section} spec */
export async function draw(element, spec) {
  new SectionView(element, spec, await fetchPatch(spec, whole(spec), FETCHED, FETCHED)).repaint();
}

/** @param {number} value */
const amplitudeText = (value) =>
  value.toLocaleString(language, {
    maximumSignificantDigits: 3,
    notation: !value || Math.abs(Math.log10(Math.abs(value)) - 1.5) < 3.5 ? "standard" : "scientific",
  });

class SectionView {
  look = new Look();
  limit = 1;
  nextSignal = latestOnly();
  timer = 0;
  x = { from: 0, span: 0 };
  y = { from: 0, span: 0 };
  /** @type {HTMLCanvasElement[]} of the patches */
  pictures = [];

  /** @param {HTMLElement} element @param {Section} section @param {Patch} overview */
  constructor(element, section, overview) {
    this.section = section;
    /** The whole section, then the part in view where that has more detail. */
    this.patches = [overview];
    this.stage = new Stage(element, this, {
      label: gettext("Seismic section"),
      hint: gettext("Drag to move. Click, then turn the wheel to zoom; with Shift, in time only."),
      controls: this.look.controls(() => this.repaint()),
    });
    this.stage.canvas.addEventListener("pointermove", (event) => this.point(event));
    this.reset();
  }

  get box() {
    const { left, top, right, bottom } = MARGIN;
    return { left, top, width: this.stage.width - left - right, height: this.stage.height - top - bottom };
  }

  reset() {
    this.show({ from: 0, span: this.section.traces }, { from: 0, span: this.section.samples });
  }

  /** @param {number} dx @param {number} dy */
  drag(dx, dy) {
    const { x, y, box } = this;
    this.show(
      { ...x, from: x.from - (dx / box.width) * x.span },
      { ...y, from: y.from - (dy / box.height) * y.span },
    );
  }

  /** @param {number} factor @param {number} atX @param {number} atY @param {boolean} timeOnly */
  zoom(factor, atX, atY, timeOnly) {
    /** @param {Range} range @param {number} share @param {number} count */
    const zoomed = (range, share, count) => {
      const span = clamp(range.span / factor, FEWEST_SHOWN, count);
      return { from: range.from + (range.span - span) * share, span };
    };
    const { box, section } = this;
    this.show(
      timeOnly ? this.x : zoomed(this.x, (atX - box.left) / box.width, section.traces),
      zoomed(this.y, (atY - box.top) / box.height, section.samples),
    );
  }

  /** @param {Range} x @param {Range} y */
  show(x, y) {
    this.x = { ...x, from: clamp(x.from, 0.5, this.section.traces + 0.5 - x.span) };
    this.y = { ...y, from: clamp(y.from, 0.5, this.section.samples + 0.5 - y.span) };
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => this.refine(), SETTLE_MS);
  }

  async refine() {
    const { x, y, section } = this;
    const [overview] = this.patches;
    const signal = this.nextSignal();
    const lacksTraces = overview.columns < section.traces && x.span < section.traces;
    const lacksSamples = overview.rows < section.samples && y.span < section.samples;
    const extent = {
      first: Math.round(x.from),
      last: Math.min(Math.round(x.from + x.span), section.traces),
      top: Math.round(y.from),
      bottom: Math.min(Math.round(y.from + y.span), section.samples),
    };
    try {
      if (lacksTraces || lacksSamples) {
        this.patches = [overview, await fetchPatch(section, extent, FETCHED, FETCHED, signal)];
      } else if (this.patches.length > 1) this.patches = [overview];
      else return;
      this.stage.report("");
      this.repaint();
    } catch (error) {
      if (!isAbort(error)) this.stage.report(messageOf(error));
    }
  }

  repaint() {
    this.limit = this.look.limit(this.patches[0]);
    this.pictures = this.patches.map((patch) => this.look.paint(patch, this.limit));
    this.stage.redraw();
  }

  /** @param {number} trace */
  leftOf(trace) {
    return this.box.left + ((trace - this.x.from) / this.x.span) * this.box.width;
  }

  /** @param {number} sample */
  topOf(sample) {
    return this.box.top + ((sample - this.y.from) / this.y.span) * this.box.height;
  }

  /** @param {number} sample */
  timeOf(sample) {
    return this.section.start_ms + (sample - 1) * this.section.interval_ms;
  }

  render() {
    const { box } = this;
    const context = this.stage.context("#fff");
    context.save();
    context.beginPath();
    context.rect(box.left, box.top, box.width, box.height);
    context.clip();
    context.imageSmoothingQuality = "high";
    this.patches.forEach(({ first, last, top, bottom }, n) => {
      const [x, y] = [this.leftOf(first - 0.5), this.topOf(top - 0.5)];
      const [width, height] = [this.leftOf(last + 0.5) - x, this.topOf(bottom + 0.5) - y];
      context.drawImage(this.pictures[n], x, y, width, height);
    });
    context.restore();
    context.font = "13px system-ui, sans-serif";
    context.fillStyle = context.strokeStyle = "#17242d";
    context.textBaseline = "middle";
    context.strokeRect(box.left, box.top, box.width, box.height);
    this.drawAxes(context);
    this.drawColourBar(context);
  }

  /** @param {CanvasRenderingContext2D} context */
  drawAxes(context) {
    const { box, x, y, section } = this;
    context.textAlign = "center";
    context.fillText(gettext("Trace"), box.left + box.width / 2, 13);
    for (const trace of roundValues(x.from, x.from + x.span, box.width / 70, 1)) {
      context.fillRect(this.leftOf(trace) - 0.5, box.top - 5, 1, 5);
      context.fillText(String(trace), this.leftOf(trace), box.top - 14);
    }
    context.save();
    context.rotate(-Math.PI / 2);
    context.fillText(gettext("Two-way time (ms)"), -box.top - box.height / 2, 13);
    context.restore();
    context.textAlign = "right";
    const times_ms = roundValues(this.timeOf(y.from), this.timeOf(y.from + y.span), box.height / 45);
    for (const time_ms of times_ms) {
      const top = this.topOf(1 + (time_ms - section.start_ms) / section.interval_ms);
      context.fillRect(box.left - 5, top - 0.5, 5, 1);
      context.fillText(formatNumber(time_ms + 0, 3), box.left - 8, top);
    }
  }

  /** @param {CanvasRenderingContext2D} context */
  drawColourBar(context) {
    const { stops } = this.look;
    const [left, top, height] = [this.box.left + this.box.width + 10, this.box.top, 160];
    context.textAlign = "left";
    context.fillText(this.look.agc ? gettext("AGC") : gettext("Amplitude"), left, top - 16);
    for (const sign of [1, 0, -1]) {
      context.fillText(amplitudeText(sign * this.limit), left + 16, top + ((1 - sign) * height) / 2);
    }
    const shades = context.createLinearGradient(0, top + height, 0, top);
    stops.forEach((stop, n) => shades.addColorStop(n / (stops.length - 1), `rgb(${stop})`));
    context.fillStyle = shades;
    context.fillRect(left, top, 12, height);
    context.strokeRect(left, top, 12, height);
  }

  /** Says what lies under the pointer. @param {PointerEvent} event */
  point({ offsetX, offsetY }) {
    const { box, x, y } = this;
    const [across, down] = [(offsetX - box.left) / box.width, (offsetY - box.top) / box.height];
    const [trace, sample] = [x.from + across * x.span, y.from + down * y.span].map(Math.round);
    const isInside = Math.min(across, down) >= 0 && Math.max(across, down) < 1;
    const time = formatNumber(this.timeOf(sample), 3);
    this.stage.readout.textContent = isInside
      ? format(gettext("Trace {trace}, {time} ms"), { trace, time })
      : "";
  }
}
