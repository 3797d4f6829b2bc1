// A canvas that is dragged and zoomed by mouse, fingers or keys, with its buttons.
import "../../../css/viewer.css";
import { el, fill } from "../../lib/dom.js";
import { gettext } from "../../lib/i18n.js";

const ZOOM_STEP = 1.6;
const KEY_STEP_PX = 60;
/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** Lengths are CSS pixels from the canvas's upper left corner.
 * @typedef {object} Scene
 * @property {() => void} render
 * @property {(dx: number, dy: number, shift: boolean) => void} drag
 * @property {(factor: number, x: number, y: number, shift: boolean) => void} zoom
 * @property {() => void} reset */

export class Stage {
  /** @type {Map<number, {x: number, y: number}>} */
  #pointers = new Map();
  #isPending = false;

  /** @param {HTMLElement} element @param {Scene} scene
   * @param {{ label: string, hint: string, controls: (Node | false)[] }} words */
  constructor(element, scene, { label, hint, controls }) {
    this.scene = scene;
    this.canvas = el("canvas", { tabindex: 0, role: "img", "aria-label": label });
    this.notice = el("p", { class: "notice error", role: "alert", hidden: true });
    this.frame = el("div", { class: "viewer-frame" }, this.canvas, this.notice);
    this.readout = el("span");
    /** @type {HTMLElement} */
    this.root = el(
      "div",
      { class: "viewer" },
      el("div", { class: "row viewer-controls" }, ...controls, this.#buttons()),
      this.frame,
      el("div", { class: "row muted viewer-foot" }, el("span", {}, hint), this.readout),
    );
    fill(element, this.root);
    this.#listen();
    new ResizeObserver(() => this.redraw()).observe(this.canvas);
  }

  get width() {
    return this.canvas.clientWidth;
  }

  get height() {
    return this.canvas.clientHeight;
  }

  redraw() {
    if (this.#isPending) return;
    this.#isPending = true;
    requestAnimationFrame(() => {
      this.#isPending = false;
      const width = Math.round(this.width * devicePixelRatio);
      const height = Math.round(this.height * devicePixelRatio);
      if (!width || !height) return;
      if (this.canvas.width !== width || this.canvas.height !== height) {
        Object.assign(this.canvas, { width, height });
      }
      this.scene.render();
    });
  }

  /** A cleared 2D context that draws in CSS pixels. @param {string} background */
  context(background) {
    const context = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.fillStyle = background;
    context.fillRect(0, 0, this.width, this.height);
    return context;
  }

  /** Shows a failure over the canvas; an empty one clears it. @param {string} message */
  report(message) {
    this.notice.textContent = message;
    this.notice.hidden = !message;
  }

  /** @returns {HTMLElement} */
  #buttons() {
    /** @param {string} text @param {() => unknown} onclick @param {string} [title] */
    const button = (text, onclick, title) =>
      el("button", { class: "button", type: "button", onclick, title, "aria-label": title }, text);
    const fullScreen = () =>
      document.fullscreenElement ? document.exitFullscreen() : this.root.requestFullscreen();
    return el(
      "span",
      { class: "row viewer-buttons" },
      button("+", () => this.#zoom(ZOOM_STEP), gettext("Zoom in")),
      button("−", () => this.#zoom(1 / ZOOM_STEP), gettext("Zoom out")),
      button(gettext("Reset zoom"), () => {
        this.scene.reset();
        this.redraw();
      }),
      document.fullscreenEnabled && button(gettext("Full screen"), fullScreen),
    );
  }

  /** @param {number} factor */
  #zoom(factor, x = this.width / 2, y = this.height / 2, shift = false) {
    this.scene.zoom(factor, x, y, shift);
    this.redraw();
  }

  #listen() {
    const { canvas } = this;
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.#pointers.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
    };
    canvas.onlostpointercapture = (event) => this.#pointers.delete(event.pointerId);
    canvas.onpointermove = (event) => this.#move(event);
    canvas.ondblclick = (event) => this.#zoom(2, event.offsetX, event.offsetY, event.shiftKey);
    canvas.onkeydown = (event) => this.#key(event);
    canvas.onwheel = (event) => {
      // Until the canvas is chosen, the wheel scrolls the page.
      if (document.activeElement !== canvas && !event.ctrlKey) return;
      event.preventDefault();
      const pixels = (event.deltaY || event.deltaX) * (event.deltaMode ? 30 : 1);
      this.#zoom(Math.exp(-pixels / 400), event.offsetX, event.offsetY, event.shiftKey);
    };
  }

  /** @param {PointerEvent} event */
  #move({ pointerId, offsetX: x, offsetY: y, shiftKey }) {
    const last = this.#pointers.get(pointerId);
    if (!last) return;
    const other = [...this.#pointers.values()].find((each) => each !== last);
    if (other) {
      const before = Math.hypot(last.x - other.x, last.y - other.y);
      const after = Math.hypot(x - other.x, y - other.y);
      if (before && after) this.#zoom(after / before, (x + other.x) / 2, (y + other.y) / 2);
    }
    const share = this.#pointers.size;
    this.scene.drag((x - last.x) / share, (y - last.y) / share, shiftKey || share > 1);
    this.#pointers.set(pointerId, { x, y });
    this.redraw();
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const arrow = ARROWS[event.key];
    if (arrow) this.scene.drag(arrow[0] * KEY_STEP_PX, arrow[1] * KEY_STEP_PX, event.shiftKey);
    else if (event.key === "+" || event.key === "=") this.#zoom(ZOOM_STEP);
    else if (event.key === "-") this.#zoom(1 / ZOOM_STEP);
    else if (event.key === "0") this.scene.reset();
    else return;
    event.preventDefault();
    this.redraw();
  }
}

/** @param {number} value @param {number} least @param {number} most */
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
