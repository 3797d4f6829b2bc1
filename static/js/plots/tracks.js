// Log tracks side by side on one depth axis. themes/shared/wells/tracks.py builds the spec.
import "../../css/wells.css";
import { el, fill } from "../lib/dom.js";
import { gettext } from "../lib/i18n.js";
import { CurveTrack } from "./tracks/curves.js";
import { RockColumn } from "./tracks/rocks.js";
import { DepthAxis } from "./tracks/view.js";

/** @typedef {{ depth: import("./tracks/view.js").Depth,
 *   tracks: import("./tracks/curves.js").TrackSpec[],
 *   columns: import("./tracks/rocks.js").ColumnSpec[] }} Spec */

const LEAST_DRAG_PX = 6;

class Tracks {
  /** @param {Spec} spec */
  constructor(spec) {
    this.axis = new DepthAxis(spec.depth);
    this.columns = spec.columns.map((each) => new RockColumn(each, spec.depth.values));
    this.tracks = [...this.columns, ...spec.tracks.map((each) => new CurveTrack(each))];
    this.cursor = el("div", { class: "tracks-cursor", hidden: true });
    const parts = [this.axis, ...this.tracks].map((each) => each.element);
    this.sheet = el("div", { class: "tracks-sheet" }, ...parts, this.cursor);
    this.reset = this.button(gettext("Reset zoom"), () => this.axis.show(this.axis.whole));
    /** @type {import("./tracks/view.js").View | null} */
    this.view = null;
    /** @type {number | null} the pixel at which a drag began */
    this.dragStart = null;
    /** @type {number | null} the pixel that the pointer is at */
    this.pointer = null;
    this.listen();
  }

  /** @param {string} label @param {() => void} change */
  button(label, change) {
    const onclick = () => {
      change();
      this.redraw();
    };
    return el("button", { class: "button", onclick }, label);
  }

  controls() {
    return el(
      "div",
      { class: "row tracks-controls" },
      el("span", { class: "muted" }, gettext("Drag over an interval to zoom.")),
      this.button(gettext("Zoom in"), () => this.axis.zoom(0.5)),
      this.button(gettext("Zoom out"), () => this.axis.zoom(2)),
      this.button(gettext("Shallower"), () => this.axis.pan(-0.5)),
      this.button(gettext("Deeper"), () => this.axis.pan(0.5)),
      this.reset,
    );
  }

  chooser() {
    const boxes = this.tracks.flatMap((track) =>
      track.choices().map((choice) => {
        const onchange = () => {
          choice.shown = !choice.shown;
          this.redraw();
        };
        const box = el("input", { type: "checkbox", checked: choice.shown, onchange });
        return el("label", { title: choice.description }, box, choice.name);
      }),
    );
    const label = gettext("Curves shown");
    return el("div", { class: "tracks-chooser", role: "group", "aria-label": label }, ...boxes);
  }

  redraw() {
    for (const track of this.tracks) {
      track.element.hidden = !track.choices().some((choice) => choice.shown);
    }
    const view = (this.view = this.axis.draw());
    for (const track of this.tracks) if (!track.element.hidden) track.draw(view);
    this.reset.disabled = !this.axis.isZoomed;
    this.point(this.pointer);
  }

  /** How far an event is below the top of the tracks. @param {MouseEvent} event */
  pixelOf(event) {
    return event.clientY - this.axis.body.getBoundingClientRect().top;
  }

  /** Reads out the step nearest to a pixel, and marks it or the drag. @param {number | null} pixel */
  point(pixel) {
    this.pointer = pixel;
    const { pixels = [], height = 0 } = this.view ?? {};
    const at = pixel === null || (pixel < 0 && this.dragStart === null) ? NaN : pixel;
    /** @type {number | null} */
    let step = null;
    let least = Infinity;
    for (const [n, each] of pixels.entries()) {
      const distance = each >= -1 && each <= height + 1 ? Math.abs(each - at) : NaN;
      if (distance < least) [step, least] = [n, distance];
    }
    for (const each of [this.axis, ...this.tracks]) each.read(step);
    this.cursor.hidden = step === null;
    if (step === null) return;
    const ends = this.dragStart === null ? [pixels[step]] : [this.dragStart, at];
    const [top, bottom] = [Math.max(Math.min(...ends), 0), Math.min(Math.max(...ends), height)];
    this.cursor.style.bottom = `${height - bottom}px`;
    this.cursor.style.height = `${bottom - top}px`;
  }

  listen() {
    const { sheet, axis } = this;
    const leave = () => {
      this.dragStart = null;
      this.point(null);
    };
    sheet.addEventListener("pointerdown", (event) => {
      this.point(this.pixelOf(event));
      if (event.button || event.pointerType === "touch" || this.pixelOf(event) < 0) return;
      this.dragStart = this.pixelOf(event);
      sheet.setPointerCapture(event.pointerId);
    });
    sheet.addEventListener("pointermove", (event) => this.point(this.pixelOf(event)));
    sheet.addEventListener("pointerup", (event) => {
      const [start, end] = [this.dragStart, this.pixelOf(event)];
      this.dragStart = null;
      if (start === null || !this.view || Math.abs(end - start) < LEAST_DRAG_PX) return;
      axis.show(this.view.y.between([start, Math.min(Math.max(end, 0), this.view.height)]));
      this.redraw();
    });
    sheet.addEventListener("pointercancel", leave);
    sheet.addEventListener("mouseleave", leave);
    sheet.addEventListener("dblclick", () => this.reset.click());
    // A plain wheel is left to the page. With Ctrl it is also what a pinch on a touchpad sends.
    sheet.addEventListener("wheel", (event) => {
      if (!event.ctrlKey || !this.view) return;
      event.preventDefault();
      axis.zoom(event.deltaY > 0 ? 1.25 : 0.8, this.pixelOf(event) / this.view.height);
      this.redraw();
    });
  }
}

/** @param {HTMLElement} element @param {Spec} spec */
export function draw(element, spec) {
  const tracks = new Tracks(spec);
  const frame = el("div", { class: "scroll", tabindex: 0 }, tracks.sheet);
  const legends = tracks.columns.map((each) => each.legend());
  fill(element, tracks.chooser(), tracks.controls(), frame, ...legends);
  tracks.redraw();
  new ResizeObserver(() => requestAnimationFrame(() => tracks.redraw())).observe(frame);
}
