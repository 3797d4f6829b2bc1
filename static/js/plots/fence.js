// A campaign's seismic sections, each hung under its line, in three dimensions.
import { el } from "../lib/dom.js";
import { messageOf } from "../lib/http.js";
import { format, formatNumber, gettext } from "../lib/i18n.js";
import { fetchPatch, Look, roundValues, whole } from "./seismic/amplitudes.js";
import { Camera } from "./seismic/camera.js";
import { Painter } from "./seismic/painter.js";
import { slider } from "./viewer/controls.js";
import { clamp, Stage } from "./viewer/stage.js";

/** The path is in metres. `trace` counts from 1 and says which trace lies at each vertex.
 * @typedef {import("./seismic/amplitudes.js").Section & { name: string, current: boolean,
 *   x_m: number[], y_m: number[], trace: number[] }} Line */
/** @typedef {{ lines: Line[], note: string }} Spec */

const METRES_PER_MS = 1; // of two-way time, at the 2000 m/s that the footer states
const EXAGGERATION_DOUBLINGS = { min: -3, max: 8, step: 0.25 };
const NAME_LIFTS = [0, 1, 2, 3]; // in heights of a label
const FRAME = [0.6, 0.66, 0.69];
const EDGE = [0.09, 0.14, 0.18];
const CURRENT_EDGE = [0.85, 0.37, 0.01];

/** @param {HTMLElement} element @param {Spec} spec */
export async function draw(element, spec) {
  // Counted from a point nearby, since WebGL's floats would lose the metres of a northing.
  const [east, north] = [spec.lines[0].x_m[0], spec.lines[0].y_m[0]];
  const lines = spec.lines.map((line) => ({
    ...line,
    x_m: line.x_m.map((x) => x - east),
    y_m: line.y_m.map((y) => y - north),
  }));
  const fence = new Fence(element, lines);
  if (spec.note) element.append(el("p", { class: "muted" }, spec.note));
  await fence.load();
}

/** @param {Line} line */
const timesOf = ({ start_ms, interval_ms, samples }) => [
  start_ms - interval_ms / 2,
  start_ms + (samples - 0.5) * interval_ms,
];

/** @param {number[]} values */
const rangeOf = (values) => [Math.min(...values), Math.max(...values)];

class Fence {
  look = new Look();
  camera = new Camera();
  /** @type {Map<Line, { patch: import("./seismic/amplitudes.js").Patch, texture: WebGLTexture }>} */
  loaded = new Map();
  /** @type {Set<Line>} */
  hidden = new Set();

  /** @param {HTMLElement} element @param {Line[]} lines */
  constructor(element, lines) {
    this.lines = lines;
    this.x_m = rangeOf(lines.flatMap((line) => line.x_m));
    this.y_m = rangeOf(lines.flatMap((line) => line.y_m));
    this.time_ms = rangeOf(lines.flatMap(timesOf));
    this.size_m = Math.hypot(this.x_m[1] - this.x_m[0], this.y_m[1] - this.y_m[0]) || 1;
    const depth_m = (this.time_ms[1] - this.time_ms[0]) * METRES_PER_MS;
    const { min, max } = EXAGGERATION_DOUBLINGS;
    this.doublings = clamp(Math.round(Math.log2((0.3 * this.size_m) / depth_m)), min, max);
    const exaggeration = slider(
      gettext("Vertical exaggeration"),
      { ...EXAGGERATION_DOUBLINGS, value: this.doublings },
      (doublings) => `× ${formatNumber(2 ** doublings, 2)}`,
      (doublings) => {
        this.doublings = doublings;
        this.stage.redraw();
      },
    );
    this.stage = new Stage(element, this, {
      label: gettext("The campaign's sections in three dimensions"),
      hint: gettext("Drag to orbit; with Shift, to move. Click, then turn the wheel to zoom."),
      controls: [exaggeration, ...this.look.controls(() => this.repaint())],
    });
    this.stage.readout.textContent = format(
      gettext("{east} km west to east, {north} km south to north. × 1 is true scale at 2000 m/s."),
      {
        east: formatNumber((this.x_m[1] - this.x_m[0]) / 1000, 1),
        north: formatNumber((this.y_m[1] - this.y_m[0]) / 1000, 1),
      },
    );
    this.stage.root.append(el("div", { class: "row viewer-controls" }, ...this.switches()));
    this.painter = new Painter(this.stage.canvas);
    this.labels = this.addLabels();
  }

  switches() {
    return this.lines.map((line) => {
      const onchange = () => {
        if (!this.hidden.delete(line)) this.hidden.add(line);
        this.stage.redraw();
      };
      return el("label", {}, el("input", { type: "checkbox", checked: true, onchange }), line.name);
    });
  }

  addLabels() {
    const { x_m, y_m, time_ms } = this;
    /** @param {string} text @param {number[]} point @param {Line} [line] */
    const label = (text, point, line) => {
      const element = el(line?.current ? "strong" : "span", { class: "viewer-label" }, text);
      this.stage.frame.append(element);
      return { element, point, line };
    };
    const currentFirst = [...this.lines].sort((a, b) => Number(b.current) - Number(a.current));
    return [
      ...roundValues(time_ms[0], time_ms[1], 5).map((time) =>
        label(`${formatNumber(time + 0, 3)} ms`, [x_m[0], y_m[0], time]),
      ),
      label(gettext("North"), [(x_m[0] + x_m[1]) / 2, y_m[1] + 0.1 * this.size_m, time_ms[0]]),
      ...currentFirst.map((line) => label(line.name, [line.x_m[0], line.y_m[0], line.start_ms], line)),
    ];
  }

  /** One at a time, so that the first show at once and the server is not flooded. */
  async load() {
    const size = this.lines.length > 8 ? 500 : 1000;
    for (const line of this.lines) {
      try {
        const patch = await fetchPatch(line, whole(line), size, size);
        this.loaded.set(line, { patch, texture: this.painter.gl.createTexture() });
        this.repaint([line]);
      } catch (error) {
        this.stage.report(`${line.name}: ${messageOf(error)}`);
      }
    }
  }

  /** Each line has its own clip, as the amplitudes of different lines seldom compare. */
  repaint(lines = this.lines) {
    for (const { patch, texture } of lines.flatMap((line) => this.loaded.get(line) ?? [])) {
      this.painter.load(texture, this.look.paint(patch, this.look.limit(patch)));
    }
    this.stage.redraw();
  }

  reset() {
    this.camera = new Camera();
  }

  /** @param {number} dx @param {number} dy @param {boolean} shift */
  drag(dx, dy, shift) {
    if (shift) this.camera.move(dx / this.stage.height, dy / this.stage.height);
    else this.camera.orbit(dx, dy);
  }

  /** @param {number} factor */
  zoom(factor) {
    this.camera.zoom(factor);
  }

  render() {
    const scale = 3 / this.size_m;
    const [x, y, time] = [this.x_m, this.y_m, this.time_ms].map(([low, high]) => (low + high) / 2);
    const matrix = this.camera
      .matrix(this.stage.width / this.stage.height)
      .scale(scale, scale, -scale * METRES_PER_MS * 2 ** this.doublings)
      .translate(-x, -y, -time);
    this.painter.begin(matrix);
    for (const line of this.lines) if (!this.hidden.has(line)) this.drawLine(line);
    this.drawFrame();
    this.placeLabels(matrix);
  }

  /** A label stands centred above its point, but never over the frame's edge or an earlier label:
   * a name moves up, with a line to its point, and any other is left out. @param {DOMMatrix} matrix */
  placeLabels(matrix) {
    /** @type {{ x: number, y: number, halfWidth: number }[]} */
    const placed = [];
    for (const { element, point, line } of this.labels) {
      const at = matrix.transformPoint(new DOMPoint(...point));
      const [across, down] = [(1 + at.x / at.w) / 2, (1 - at.y / at.w) / 2];
      const isInSight = at.w > 0 && [across, down].every((share) => share >= 0 && share <= 1);
      element.hidden = !isInSight || (line !== undefined && this.hidden.has(line));
      if (element.hidden) continue;
      const [halfWidth, height] = [element.offsetWidth / 2, 1.1 * element.offsetHeight];
      const x = clamp(across * this.stage.width, halfWidth, this.stage.width - halfWidth);
      const y = (line ? NAME_LIFTS : [0])
        .map((lift) => Math.max(down * this.stage.height - lift * height, height))
        .find((y) => placed.every((other) => Math.abs(other.y - y) > height - 1 || Math.abs(other.x - x) >= other.halfWidth + halfWidth));
      element.hidden = y === undefined;
      if (y === undefined) continue;
      placed.push({ x, y, halfWidth });
      Object.assign(element.style, { left: `${x}px`, top: `${y}px` });
      element.style.setProperty("--leader", `${Math.max(down * this.stage.height - y, 0)}px`);
    }
  }

  /** @param {Line} line */
  drawLine(line) {
    const [top, bottom] = timesOf(line).map((time_ms, down) =>
      line.trace.map((trace, n) => [line.x_m[n], line.y_m[n], time_ms, (trace - 0.5) / line.traces, down]),
    );
    const texture = this.loaded.get(line)?.texture;
    if (texture) this.painter.strip(top.flatMap((vertex, n) => [vertex, bottom[n]]), texture);
    this.painter.line([...top, ...bottom.reverse(), top[0]], line.current ? CURRENT_EDGE : EDGE);
  }

  drawFrame() {
    const [[west, east], [south, north], [top, bottom]] = [this.x_m, this.y_m, this.time_ms];
    const corners = [[west, south], [east, south], [east, north], [west, north], [west, south]];
    for (const time_ms of [top, bottom]) {
      this.painter.line(corners.map((corner) => [...corner, time_ms]), FRAME);
    }
    for (const corner of corners) this.painter.line([[...corner, top], [...corner, bottom]], FRAME);
    const middle = (west + east) / 2;
    this.painter.line([[middle, north, top], [middle, north + 0.1 * this.size_m, top]], EDGE);
  }
}
