// A scanned sheet of any size, drawn from tiles. themes/shared/scans.py builds its spec.
import { el } from "../lib/dom.js";
import { format, formatNumber, gettext } from "../lib/i18n.js";
import { choice } from "./viewer/controls.js";
import { clamp, Stage } from "./viewer/stage.js";

const MAX_SCALE = 4;
const KEPT_TILES = 200;
const STRIP_RATIO = 3; // a page this much taller than wide is a log, and opens at its top

/** @typedef {{ width_px: number, height_px: number, levels: number }} Page */
/** @typedef {{ url: string, tile_px: number, pages: Page[] }} Spec */

/** @param {HTMLElement} element @param {Spec} spec */
export async function draw(element, spec) {
  const scan = new Scan(element, spec);
  await scan.tile(scan.page.levels - 1, 0, 0).decode().catch(() => scan.fail());
}

export class Scan {
  /** @type {Map<string, HTMLImageElement>} in order of last use */
  tiles = new Map();
  pageIndex = 0;
  quarterTurns = 0;
  /** The page's pixel at the middle of the canvas, and its size there. Null follows the canvas.
   * @type {{ x: number, y: number, scale: number } | null} */
  chosen = null;

  /** @param {HTMLElement} element @param {Spec} spec @param {{ hint?: string, controls?: Node[] }} [own] */
  constructor(element, spec, own = {}) {
    this.spec = spec;
    const turnPage = (/** @type {number} */ index) => {
      this.pageIndex = index;
      this.reset();
      this.stage.redraw();
    };
    const rotate = () => {
      this.quarterTurns = (this.quarterTurns + 1) % 4;
      this.stage.redraw();
    };
    const numbers = spec.pages.map((_page, n) => String(n + 1));
    this.stage = new Stage(element, this, {
      label: gettext("Scanned image"),
      hint: own.hint ?? gettext("Drag to move. Click, then turn the wheel to zoom."),
      controls: [
        numbers.length > 1 && choice(gettext("Page"), numbers, 0, turnPage),
        el("button", { class: "button", type: "button", onclick: rotate }, gettext("Rotate")),
        ...(own.controls ?? []),
      ],
    });
  }

  get page() {
    return this.spec.pages[this.pageIndex];
  }

  /** The canvas's size along the page's width and height. */
  get span() {
    const { width, height } = this.stage;
    return this.quarterTurns % 2 ? [height, width] : [width, height];
  }

  get wholeScale() {
    return Math.min(this.span[0] / this.page.width_px, this.span[1] / this.page.height_px, 1);
  }

  get view() {
    const { width_px, height_px } = this.page;
    const isStrip = height_px > STRIP_RATIO * width_px;
    const scale = isStrip ? Math.min(this.span[0] / width_px, 1) : this.wholeScale;
    return this.bounded(this.chosen ?? { x: 0, y: 0, scale });
  }

  /** Keeps the page on the canvas. @param {{ x: number, y: number, scale: number }} view */
  bounded({ x, y, scale }) {
    const [across, down] = [this.page.width_px, this.page.height_px].map((size, n) => {
      const half = Math.min(this.span[n] / scale, size) / 2;
      return clamp(n ? y : x, half, size - half);
    });
    return { x: across, y: down, scale };
  }

  /** A step on the canvas, along the page's axes. @param {number} dx @param {number} dy */
  unturned(dx, dy) {
    return new DOMPoint(dx, dy).matrixTransform(new DOMMatrix().rotate(-90 * this.quarterTurns));
  }

  reset() {
    this.chosen = null;
  }

  /** @param {number} dx @param {number} dy */
  drag(dx, dy) {
    const { x, y, scale } = this.view;
    const step = this.unturned(dx, dy);
    this.chosen = { x: x - step.x / scale, y: y - step.y / scale, scale };
  }

  /** @param {number} factor @param {number} atX @param {number} atY */
  zoom(factor, atX, atY) {
    const { x, y, scale: before } = this.view;
    const scale = clamp(before * factor, this.wholeScale, MAX_SCALE);
    const at = this.unturned(atX - this.stage.width / 2, atY - this.stage.height / 2);
    const change = 1 / before - 1 / scale;
    this.chosen = { x: x + at.x * change, y: y + at.y * change, scale };
  }

  render() {
    const { stage, page, view } = this;
    const context = stage.context("#e4eaed");
    context.translate(stage.width / 2, stage.height / 2);
    context.rotate((this.quarterTurns * Math.PI) / 2);
    context.imageSmoothingQuality = "high";
    const halvings = Math.floor(-Math.log2(view.scale * devicePixelRatio) + 0.25);
    const finest = clamp(halvings, 0, page.levels - 1);
    // Coarser tiles that are at hand stand in for those still on their way.
    for (let level = page.levels - 1; level >= finest; level--) {
      this.drawLevel(context, level, level === finest);
    }
    stage.readout.textContent = format(gettext("{width} × {height} pixels, shown at {percent} %"), {
      width: formatNumber(page.width_px),
      height: formatNumber(page.height_px),
      percent: formatNumber(100 * view.scale),
    });
  }

  /** @param {CanvasRenderingContext2D} context @param {number} level @param {boolean} load */
  drawLevel(context, level, load) {
    const { x, y, scale } = this.view;
    const size = this.spec.tile_px * 2 ** level;
    /** @param {number} middle @param {number} span @param {number} end */
    const visible = (middle, span, end) => {
      const first = Math.max(Math.floor((middle - span / scale / 2) / size), 0);
      const stop = Math.ceil(Math.min(middle + span / scale / 2, end) / size);
      return Array.from({ length: stop - first }, (_each, n) => first + n);
    };
    for (const row of visible(y, this.span[1], this.page.height_px)) {
      for (const column of visible(x, this.span[0], this.page.width_px)) {
        if (!load && !this.tiles.has(this.address(level, column, row))) continue;
        const image = this.tile(level, column, row);
        if (!image.complete || !image.naturalWidth) continue;
        const pixel = 2 ** level * scale;
        const [left, top] = [(column * size - x) * scale, (row * size - y) * scale];
        // Half a pixel of overlap hides the seams.
        context.drawImage(image, left, top, image.width * pixel + 0.5, image.height * pixel + 0.5);
      }
    }
  }

  /** @param {number} level @param {number} column @param {number} row */
  address(level, column, row) {
    return `${this.spec.url}&page=${this.pageIndex + 1}&level=${level}&x=${column}&y=${row}`;
  }

  /** @param {number} level @param {number} column @param {number} row */
  tile(level, column, row) {
    const src = this.address(level, column, row);
    const image =
      this.tiles.get(src) ??
      el("img", { onload: () => this.stage.redraw(), onerror: () => this.fail(), src });
    this.tiles.delete(src);
    this.tiles.set(src, image);
    for (const oldest of this.tiles.keys()) {
      if (this.tiles.size <= KEPT_TILES) break;
      this.tiles.delete(oldest);
    }
    return image;
  }

  fail() {
    this.stage.report(gettext("Part of the image could not be loaded. Reload the page."));
  }
}
