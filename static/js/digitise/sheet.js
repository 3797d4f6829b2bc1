// The scan with the work drawn over it. It hands clicks and drags to the tool in use.
import { gettext } from "../lib/i18n.js";
import { numberText } from "../lib/number-input.js";
import { Scan } from "../plots/scan.js";
import { endsOf } from "./lines.js";
import { isDoubtful } from "./stops.js";

/** @typedef {import("./lines.js").Pixel} Pixel */
/** @typedef {object} Tool
 * @property {(pixel: Pixel) => unknown} click
 * @property {(pixel: Pixel) => ((to: Pixel) => void) | false} [grab] what a drag from here does
 * @property {boolean} [showsVertices]
 * @property {Pixel | null} [anchor] a first click, which waits for the second */

const [VALUED, UNVALUED, CHOSEN, GRIDDED, FAULT] = ["#0a5cff", "#d400c8", "#ff7a00", "#009e4f", "#e00000"];
const REACH_PX = 7; // on the screen
const STILL_PX = 4; // a pointer that moves less has clicked
const MOST_LABELS = 400;

export class Sheet extends Scan {
  /** @type {Tool | null} */
  tool = null;
  /** @type {{ contours: { pixels: Pixel[] }[], findings: { pixel: Pixel }[] } | null} */
  check = null;
  showsWork = true;
  /** @type {Pixel | null} */
  #pointer = null;
  /** @type {{ x: number, y: number, hasMoved: boolean, move: ((to: Pixel) => void) | false } | null} */
  #press = null;
  /** @type {WeakMap<Pixel[], Path2D>} */
  #paths = new WeakMap();

  /** @param {HTMLElement} element @param {import("../plots/scan.js").Spec} spec
   * @param {import("./store.js").Store} store @param {Node[]} controls */
  constructor(element, spec, store, controls) {
    super(element, spec, { hint: gettext("Drag to move, and turn the wheel to zoom."), controls });
    this.store = store;
    store.watch(() => this.stage.redraw());
    this.#listen(this.stage.canvas);
  }

  /** How near a click must be, in pixels of the scan. */
  get reach() {
    return REACH_PX / this.view.scale;
  }

  /** From the scan to the canvas. */
  get matrix() {
    const { x, y, scale } = this.view;
    const middle = new DOMMatrix().translate(this.stage.width / 2, this.stage.height / 2);
    return middle.rotate(90 * this.quarterTurns).scale(scale).translate(-x, -y);
  }

  /** @param {number} x @param {number} y @returns {Pixel} */
  pixelAt(x, y) {
    const found = this.matrix.inverse().transformPoint({ x, y });
    return [Math.round(found.x * 10) / 10, Math.round(found.y * 10) / 10];
  }

  /** @param {Pixel} pixel */
  goTo([x, y]) {
    this.chosen = { x, y, scale: Math.max(this.view.scale, 1) };
    this.stage.redraw();
  }

  /** @param {number} dx @param {number} dy */
  drag(dx, dy) {
    if (!this.#press || (this.#press.hasMoved && !this.#press.move)) super.drag(dx, dy);
  }

  /** @param {HTMLCanvasElement} canvas */
  #listen(canvas) {
    const at = (/** @type {MouseEvent} */ event) => {
      const { left, top } = canvas.getBoundingClientRect();
      return this.pixelAt(event.clientX - left, event.clientY - top);
    };
    canvas.ondblclick = null;
    canvas.addEventListener("wheel", () => canvas.focus({ preventScroll: true }), { capture: true, passive: true });
    canvas.addEventListener("pointerdown", (event) => {
      const isPlain = event.isPrimary && event.button === 0;
      const move = isPlain && (this.tool?.grab?.(at(event)) ?? false);
      this.#press = { x: event.clientX, y: event.clientY, hasMoved: !isPlain, move };
    });
    canvas.addEventListener("pointermove", (event) => {
      const press = this.#press;
      this.#pointer = at(event);
      if (press && Math.hypot(event.clientX - press.x, event.clientY - press.y) > STILL_PX) press.hasMoved = true;
      if (press?.move && press.hasMoved) press.move(this.#pointer);
      if (this.tool?.anchor) this.stage.redraw();
    });
    const release = (/** @type {PointerEvent} */ event) => {
      const press = this.#press;
      this.#press = null;
      if (this.store.work !== this.store.committed) this.store.change({});
      else if (press && !press.hasMoved && event.type === "pointerup") this.tool?.click(at(event));
    };
    canvas.addEventListener("pointerup", release);
    canvas.addEventListener("pointercancel", release);
    canvas.addEventListener("keyup", () => this.stage.redraw());
    canvas.addEventListener("keydown", (event) => {
      if (event.key === "Enter") this.tool?.click(this.pixelAt(this.stage.width / 2, this.stage.height / 2));
    });
  }

  render() {
    super.render();
    const context = /** @type {CanvasRenderingContext2D} */ (this.stage.canvas.getContext("2d"));
    const screen = new DOMMatrix().scale(devicePixelRatio);
    const { work, contour } = this.store;
    const anchor = this.tool?.anchor;
    context.lineJoin = "round";
    context.setTransform(screen.multiply(this.matrix));
    for (const each of this.showsWork ? work.contours : []) this.#stroke(context, each.pixels, this.#colourOf(each), each === contour ? 3 : 1.5);
    for (const each of this.check?.contours ?? []) this.#stroke(context, each.pixels, GRIDDED, 1.5);
    if (anchor) this.#stroke(context, [anchor, this.#pointer ?? anchor], CHOSEN, 2);
    context.setTransform(screen);
    this.#drawMarks(context);
  }

  /** @param {{ value_mgal: number | null }} item */
  #colourOf(item) {
    const { chosen, work } = this.store;
    if (chosen && item === work[chosen.list][chosen.index]) return CHOSEN;
    return item.value_mgal === null ? UNVALUED : VALUED;
  }

  /** @param {CanvasRenderingContext2D} context @param {Pixel[]} pixels @param {string} colour @param {number} width */
  #stroke(context, pixels, colour, width) {
    let path = this.#paths.get(pixels);
    if (!path) this.#paths.set(pixels, (path = new Path2D(`M${pixels.join("L")}`)));
    context.strokeStyle = colour;
    context.lineWidth = width / this.view.scale;
    context.stroke(path);
  }

  /** What keeps its size whatever the zoom. @param {CanvasRenderingContext2D} context */
  #drawMarks(context) {
    const { work, contour } = this.store;
    const { a, b, c, d, e, f } = this.matrix;
    const { width, height, canvas } = this.stage;
    const shown = (/** @type {Pixel} */ [x, y]) => [a * x + c * y + e, b * x + d * y + f];
    const isSeen = (/** @type {Pixel} */ pixel) => {
      const [x, y] = shown(pixel);
      return x >= 0 && y >= 0 && x <= width && y <= height;
    };
    let labels = 0;
    /** @param {Pixel} pixel @param {string} colour @param {number} radius @param {string} [text] */
    const mark = (pixel, colour, radius, text = "") => {
      if (!pixel || !isSeen(pixel)) return;
      const [x, y] = shown(pixel);
      Object.assign(context, { strokeStyle: colour, fillStyle: colour, lineWidth: 1.5 });
      context.beginPath();
      context.arc(x, y, radius, 0, 2 * Math.PI);
      context.rect(x - 0.25, y - 0.25, 0.5, 0.5);
      context.stroke();
      if (!text || ++labels > MOST_LABELS) return;
      Object.assign(context, { strokeStyle: "#fff", lineWidth: 4 });
      context.strokeText(text, x + radius + 2, y - radius - 2);
      context.fillText(text, x + radius + 2, y - radius - 2);
    };
    const valueOf = (/** @type {{ value_mgal: number | null }} */ { value_mgal }) => (value_mgal === null ? "" : numberText(value_mgal));
    context.font = "bold 12px sans-serif";
    work.control.forEach((each, n) => mark(each.pixel, FAULT, 7, String(n + 1)));
    for (const each of this.showsWork ? work.contours : []) {
      const seen = each.value_mgal === null ? [] : each.pixels.filter(isSeen);
      mark(seen[seen.length >> 1], this.#colourOf(each), 0, valueOf(each));
      endsOf(each).forEach((end, n) => isDoubtful(each.stops[n]) && mark(end, CHOSEN, 9, "?"));
    }
    for (const each of this.showsWork ? work.stations : []) mark(each.pixel, this.#colourOf(each), 4, valueOf(each));
    for (const each of this.check?.findings ?? []) mark(each.pixel, FAULT, 14);
    if (this.tool?.showsVertices) contour?.pixels.forEach((each) => mark(each, CHOSEN, 3.5));
    if (canvas.matches(":focus-visible")) mark(this.pixelAt(width / 2, height / 2), "#000", REACH_PX);
  }
}
