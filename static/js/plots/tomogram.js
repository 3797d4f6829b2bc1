// A pseudosection or a model section. themes/methods/ert/plots.py builds its spec.
import { DIVERGING, rgbAt, sample } from "../lib/colours.js";
import { el } from "../lib/dom.js";
import { format, gettext } from "../lib/i18n.js";
import { Scale, formatValue, place } from "./curves/scale.js";
import { INK, MARGIN, drawAxes, drawColourBar } from "./tomogram/frame.js";
import { classColour, fillTriangles } from "./tomogram/raster.js";
import { toggle } from "./viewer/controls.js";
import { Stage, clamp } from "./viewer/stage.js";

/** @typedef {import("./curves/scale.js").Range} Range */
/** @typedef {object} Spec
 * @property {number[]} x @property {number[]} y @property {number[]} values
 * @property {number[]} triangles @property {string} x_label @property {string} y_label
 * @property {boolean} downwards @property {{ label: string, unit: string, log: boolean }} scale
 * @property {number[]} range @property {boolean} marked @property {number[][]} ground
 * @property {number[][][]} outlines @property {number[][]} faded @property {string} note */

const CLASSES = 18;
const REACH_PX = 40;
const MOST_ZOOM = 200;
const PLOT_HEIGHT_PX = { least: 220, most: 440 };
const COLOURS = sample(DIVERGING, CLASSES);
const PIXELS = COLOURS.map((_, n) => [...rgbAt(DIVERGING, n / (CLASSES - 1)), 255]);

/** @param {string} label */
const metres = (label, reversed = false) => ({ label, unit: "m", log: false, reversed, limits: [] });

/** @param {number[]} values @returns {Range} */
function extent(values) {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  const margin = (high - low) * 0.02 || 1;
  return [low - margin, high + margin];
}

class Tomogram {
  /** @param {HTMLElement} element @param {Spec} spec */
  constructor(element, spec) {
    this.spec = spec;
    this.axis = { ...spec.scale, reversed: false, limits: [] };
    const [low, high] = spec.range.map((value) => place(this.axis, value));
    /** @type {Range} */
    this.range = high > low ? [low, high] : [low - 0.5, high + 0.5];
    const perClass = (this.range[1] - this.range[0]) / CLASSES;
    this.classes = spec.values.map((value) => (place(this.axis, value) - this.range[0]) / perClass);

    const across = extent(spec.x);
    const ground = spec.ground.filter(([x]) => x >= across[0] && x <= across[1]).map(([, y]) => y);
    this.whole = [across, extent([...spec.y, ...(spec.downwards ? [0] : ground)])];
    this.view = this.whole;
    this.showsPoints = false;
    /** @type {Stage} */
    this.stage = new Stage(element, this, {
      label: spec.scale.label,
      hint: spec.note,
      controls: [
        !spec.marked &&
          toggle(gettext("Show points"), (on) => {
            this.showsPoints = on;
            this.stage.redraw();
          }),
      ],
    });
    this.marker = el("span", { class: "viewer-label", hidden: true });
    this.stage.frame.append(this.marker);
    this.stage.canvas.addEventListener("pointermove", (event) => this.readOut(event));
    this.stage.canvas.addEventListener("pointerdown", (event) => this.readOut(event));

    // As near to a true scale as keeps it legible.
    const [width, height] = this.whole.map(([from, to]) => to - from);
    const { least, most } = PLOT_HEIGHT_PX;
    const plotHeight = clamp(Math.round((this.box.width * height) / width), least, most);
    this.stage.frame.style.height = `${plotHeight + MARGIN.top + MARGIN.bottom}px`;
  }

  get box() {
    const width = Math.max(this.stage.width - MARGIN.left - MARGIN.right, 1);
    const height = Math.max(this.stage.height - MARGIN.top - MARGIN.bottom, 1);
    return { left: MARGIN.left, top: MARGIN.top, width, height };
  }

  get scales() {
    const { spec, view, box } = this;
    return [
      new Scale(metres(spec.x_label), view[0], box.left, box.left + box.width),
      new Scale(metres(spec.y_label, spec.downwards), view[1], box.top + box.height, box.top),
    ];
  }

  reset() {
    this.view = this.whole;
  }

  /** @param {number} dx @param {number} dy */
  drag(dx, dy) {
    this.#show((pixel, n) => pixel - [dx, dy][n]);
  }

  /** @param {number} factor @param {number} x @param {number} y */
  zoom(factor, x, y) {
    const [now, whole] = [this.view[0], this.whole[0]].map(([from, to]) => to - from);
    const allowed = clamp(factor, now / whole, (MOST_ZOOM * now) / whole);
    this.#show((pixel, n) => [x, y][n] + (pixel - [x, y][n]) / allowed);
  }

  /** Moves the edges of the view. @param {(pixel: number, axis: number) => number} move */
  #show(move) {
    this.view = this.scales.map((scale, n) => {
      const [low, high] = scale.between(scale.range.map((at) => move(scale.pixelAt(at), n)));
      const start = clamp(low, this.whole[n][0], this.whole[n][1] - (high - low));
      return /** @type {Range} */ ([start, start + high - low]);
    });
  }

  render() {
    const { box, spec } = this;
    const [x, y] = this.scales;
    const context = this.stage.context("#fff");
    this.marker.hidden = true;
    /** @param {number[][]} points */
    const path = (points) => points.map(([a, b]) => `${x.pixel(a)} ${y.pixel(b)}`).join("L");

    context.save();
    context.clip(new Path2D(`M${box.left} ${box.top}h${box.width}v${box.height}H${box.left}z`));
    context.save();
    if (spec.outlines.length) {
      context.clip(new Path2D(spec.outlines.map((each) => `M${path(each)}z`).join("")), "evenodd");
    }
    if (spec.ground.length) {
      const [first, last] = [spec.ground[0], spec.ground[spec.ground.length - 1]];
      const [left, right] = this.whole[0];
      const surface = [[Math.min(left, first[0]), first[1]], ...spec.ground];
      surface.push([Math.max(right, last[0]), last[1]]);
      context.clip(new Path2D(`M${path(surface)}V${this.stage.height}H${x.pixel(surface[0][0])}z`));
    }
    this.#paint(context);
    if (spec.faded.length) {
      const line = `M${path(spec.faded)}`;
      context.fillStyle = "rgb(255 255 255 / 70%)";
      context.fill(new Path2D(`${line}V${this.stage.height}H${x.pixel(spec.faded[0][0])}z`));
      context.strokeStyle = INK;
      context.setLineDash([5, 4]);
      context.stroke(new Path2D(line));
    }
    context.restore();
    context.strokeStyle = INK;
    if (spec.ground.length) context.stroke(new Path2D(`M${path(spec.ground)}`));
    context.restore();

    drawAxes(context, box, x, y);
    const [across, down] = [x, y].map(({ length, range }) => length / (range[1] - range[0]));
    const ratio = formatValue(Math.abs(down / across), 2);
    context.textAlign = "right";
    if (!spec.marked) {
      const text = format(gettext("Vertical scale ×{ratio}"), { ratio });
      context.fillText(text, box.left + box.width - 6, box.top + box.height - 10);
    }
    drawColourBar(context, box, this.axis, this.range, COLOURS);
  }

  /** @param {CanvasRenderingContext2D} context */
  #paint(context) {
    const { spec, classes } = this;
    const [xScale, yScale] = this.scales;
    const [x, y] = [spec.x.map((at) => xScale.pixel(at)), spec.y.map((at) => yScale.pixel(at))];
    const { width, height } = this.stage.canvas;
    const image = new ImageData(width, height);
    const [columns, rows] = [x, y].map((each) => each.map((at) => at * devicePixelRatio));
    fillTriangles(image, { x: columns, y: rows, classes }, spec.triangles, PIXELS);
    // Through a second canvas, because putImageData ignores the clip.
    const sheet = el("canvas", { width, height });
    sheet.getContext("2d")?.putImageData(image, 0, 0);
    context.drawImage(sheet, 0, 0, width / devicePixelRatio, height / devicePixelRatio);

    const joined = new Set(spec.triangles);
    classes.forEach((value, n) => {
      if (!joined.has(n)) {
        context.fillStyle = classColour(COLOURS, value);
        context.fillRect(x[n] - 3, y[n] - 3, 6, 6);
      }
      if (spec.marked || this.showsPoints) {
        context.fillStyle = "rgb(0 0 0 / 45%)";
        context.fillRect(x[n] - 0.75, y[n] - 0.75, 1.5, 1.5);
      }
    });
  }

  /** The nearest point's own value, not an interpolated one. @param {PointerEvent} event */
  readOut({ offsetX, offsetY }) {
    const { spec, marker } = this;
    const [x, y] = this.scales;
    let [nearest, least] = [-1, REACH_PX];
    spec.x.forEach((at, n) => {
      const distance = Math.hypot(x.pixel(at) - offsetX, y.pixel(spec.y[n]) - offsetY);
      if (distance < least) [nearest, least] = [n, distance];
    });
    marker.hidden = nearest < 0;
    this.stage.readout.textContent = "";
    if (nearest < 0) return;
    const value = `${formatValue(spec.values[nearest], 5)} ${spec.scale.unit}`;
    marker.textContent = value;
    marker.style.left = `${x.pixel(spec.x[nearest])}px`;
    marker.style.top = `${y.pixel(spec.y[nearest])}px`;
    this.stage.readout.textContent = [
      `${spec.x_label} ${formatValue(spec.x[nearest], 5)} m`,
      `${spec.y_label} ${formatValue(spec.y[nearest], 5)} m`,
      value,
    ].join(" · ");
  }
}

/** @param {HTMLElement} element @param {Spec} spec */
export function draw(element, spec) {
  new Tomogram(element, spec).stage.redraw();
}
