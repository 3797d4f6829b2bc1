// Log tracks side by side on one depth axis. themes/shared/wells/tracks.py builds the spec.
import "../../css/wells.css";
import { el, fill } from "../lib/dom.js";
import { fetchJson, messageOf } from "../lib/http.js";
import { format, gettext } from "../lib/i18n.js";
import { CurveTrack } from "./tracks/curves.js";
import { RockColumn } from "./tracks/rocks.js";
import { DepthAxis } from "./tracks/view.js";

/** @typedef {{ depth: import("./tracks/view.js").Depth,
 *   tracks: import("./tracks/curves.js").TrackSpec[],
 *   columns: import("./tracks/rocks.js").ColumnSpec[], is_thinned: boolean, url: string }} Spec */

const LEAST_DRAG_PX = 6;
const SETTLING_MS = 150; // of the wheel, before detail is asked for

class Tracks {
  /** @param {Spec} spec */
  constructor(spec) {
    this.spec = spec;
    /** The whole log, which shows while a part's detail is on its way. */
    this.overview = structuredClone(spec);
    this.shownRange = "";
    this.timer = 0;
    this.note = el("span", { class: "muted", role: "status" });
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
      this.note,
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

  /** Puts these values in the tracks, which keep their choices and scales. @param {Spec} from */
  take(from) {
    this.spec.depth.values = from.depth.values;
    this.spec.tracks.forEach((track, n) => {
      track.curves.forEach((curve, m) => (curve.values = from.tracks[n].curves[m].values));
    });
    this.columns.forEach((column, n) => {
      column.spec.intervals = from.columns[n].intervals;
      column.depths = from.depth.values;
    });
    const note = gettext("The least and greatest values are shown. Zoom in for every step.");
    this.note.textContent = from.is_thinned ? note : "";
  }

  /** Asks for the steps of the range in view, if the page holds only an outline of them. */
  followZoom() {
    const range = this.axis.range.join();
    if (!this.overview.is_thinned || range === this.shownRange) return;
    this.shownRange = range;
    this.take(this.overview);
    const url = new URL(this.spec.url, location.href);
    url.searchParams.set("top", String(this.axis.range[0]));
    url.searchParams.set("bottom", String(this.axis.range[1]));
    this.sheet.setAttribute("aria-busy", "true");
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => this.fetchDetail(url.href, range), SETTLING_MS);
  }

  /** @param {string} url @param {string} range */
  async fetchDetail(url, range) {
    try {
      const detail = await fetchJson(url);
      if (!this.axis.isZoomed && range === this.shownRange) this.overview = detail;
      if (range === this.shownRange) this.take(detail);
    } catch (error) {
      const message = gettext("Only an outline is shown: {reason}");
      this.note.textContent = format(message, { reason: messageOf(error) });
    }
    if (range !== this.shownRange) return;
    this.redraw();
    this.sheet.setAttribute("aria-busy", "false");
  }

  redraw() {
    this.followZoom();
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
