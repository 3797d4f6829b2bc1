// Drawing and reshaping bodies, by pointer, touch or keyboard.
import { byId } from "../lib/dom.js";
import { formatNumber, gettext } from "../lib/i18n.js";
import { roundStep } from "./chart.js";
import { addBody, isSimple, move, place, removeVertex, sharedAt, splitEdge } from "./model.js";
import { likelyContrast } from "./starters.js";

/** @typedef {import("./model.js").Place} Place */
/** @typedef {import("./store.js").Store} Store */
/** @typedef {import("./sheets.js").Sheets} Sheets */

const SNAP_PX = 9;
const SLACK_PX = 3; // a click may move this far
/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** @param {Event} event @param {string} name */
const indexOf = ({ target }, name) => Number(/** @type {SVGElement} */ (target).dataset[name] ?? -1);

/** @param {number} value @param {number} scale pixels to a metre */
function rounded(value, scale) {
  const step = roundStep(0.4 / scale);
  return Number((Math.round(value / step) * step).toFixed(3));
}

/** @param {Store} store @param {Sheets} sheets @param {(message: string) => void} warn */
export function startGestures(store, sheets, warn) {
  const { earth } = sheets;
  /** @type {Place[]} */
  let corners = [];
  /** @type {((event: PointerEvent) => void) | null} */
  let drag = null;

  /** @param {MouseEvent} event */
  function placeOf(event) {
    const [frame, { left, top }] = [sheets.frame(), earth.getBoundingClientRect()];
    return place(rounded(frame.distanceAt(event.clientX - left), frame.xScale), rounded(frame.valueAt(event.clientY - top), frame.yScale));
  }

  /** @param {Place} a @param {Place} b */
  function isNear(a, b) {
    const { xScale, yScale } = sheets.frame();
    return Math.hypot((a.distance_m - b.distance_m) * xScale, (a.elevation_m - b.elevation_m) * yScale) < SNAP_PX;
  }

  /** Onto another body's vertex, which is then shared. @param {MouseEvent} event @param {Place[]} moving */
  function snapped(event, moving = []) {
    const at = placeOf(event);
    const others = store.section.bodies.filter(({ vertices }) => !vertices.some((each) => moving.includes(each)));
    return (!event.altKey && others.flatMap((body) => body.vertices).find((each) => isNear(each, at))) || at;
  }

  /** @param {boolean} isOn */
  function setDrawing(isOn) {
    [corners, sheets.sketch] = [[], isOn ? [] : null];
    byId("draw").setAttribute("aria-pressed", String(isOn));
    earth.classList.toggle("drawing", isOn);
    store.preview();
    if (isOn) earth.focus();
  }

  function finishBody() {
    if (!isSimple(corners)) return warn(gettext("A body needs three corners or more, and edges that do not cross."));
    const isBuried = (/** @type {Place} */ at) => at.elevation_m < store.response.ground.at(at.distance_m);
    const vertices = corners.map((at) => ({ ...at, free: sharedAt(store.section, at)[0]?.free ?? (isBuried(at) ? "xz" : "") }));
    addBody(store.section, vertices, likelyContrast(store, vertices));
    store.select(store.section.bodies.length - 1);
    store.commit();
    setDrawing(false);
  }

  /** @param {Place} at */
  function mark(at) {
    const isRepeat = corners.length > 0 && [corners[0], corners[corners.length - 1]].some((each) => isNear(each, at));
    if (isRepeat) return corners.length >= 3 && finishBody();
    sheets.sketch = corners = [...corners, { ...at }];
    sheets.draw();
  }

  /** What a drag from here does. @param {PointerEvent} down @returns {(event: PointerEvent) => unknown} */
  function grab(down) {
    const [edge, bodyIndex, from] = [indexOf(down, "edge"), indexOf(down, "body"), placeOf(down)];
    const [body, vertexIndex] = [store.body(), edge >= 0 ? edge + 1 : indexOf(down, "vertex")];
    if (body && vertexIndex >= 0) {
      if (edge >= 0) splitEdge(store.section, body, edge);
      store.select(store.bodyIndex, vertexIndex);
      const vertex = body.vertices[vertexIndex];
      const moving = down.altKey ? [vertex] : sharedAt(store.section, vertex);
      return (event) => move(store.section, moving, Array(moving.length).fill(snapped(event, moving))) && store.preview();
    }
    store.select(bodyIndex);
    const vertices = store.body()?.vertices;
    if (!vertices) return (event) => sheets.pan(from.distance_m - placeOf(event).distance_m, from.elevation_m - placeOf(event).elevation_m);
    const moving = down.altKey ? vertices : vertices.flatMap((each) => sharedAt(store.section, each));
    const starts = structuredClone(moving);
    return (event) => {
      const to = placeOf(event);
      const targets = starts.map((at) => place(at.distance_m + to.distance_m - from.distance_m, at.elevation_m + to.elevation_m - from.elevation_m));
      if (move(store.section, moving, targets)) store.preview();
    };
  }

  earth.addEventListener("pointerdown", (down) => {
    if (down.button !== 0 || !down.isPrimary) return;
    down.preventDefault();
    if (sheets.sketch) return mark(snapped(down));
    earth.setPointerCapture(down.pointerId);
    sheets.focus();
    const follow = grab(down);
    let hasMoved = false;
    drag = (event) => (hasMoved ||= Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > SLACK_PX) && follow(event);
  });
  earth.addEventListener("pointermove", (event) => {
    const at = placeOf(event);
    byId("pointer").textContent = `${formatNumber(at.distance_m, 1)} m; ${formatNumber(at.elevation_m, 1)} m`;
    if (event.isPrimary) drag?.(event);
    if (!sheets.sketch) return;
    sheets.sketch = [...corners, snapped(event)];
    sheets.draw();
  });
  for (const type of ["pointerup", "pointercancel"]) {
    earth.addEventListener(type, () => {
      if (drag) store.commit();
      drag = null;
    });
  }
  earth.addEventListener("wheel", (event) => {
    event.preventDefault();
    const turned = Math.max(-120, Math.min((event.deltaY || event.deltaX) * (event.deltaMode ? 30 : 1), 120));
    sheets.zoom(Math.exp(turned / 600), { centre: placeOf(event), onlyDepth: event.shiftKey });
  }, { passive: false });

  earth.addEventListener("focusin", (event) => {
    const index = indexOf(event, "vertex");
    if (index >= 0 && index !== store.vertexIndex) store.select(store.bodyIndex, index);
  });
  earth.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey) return;
    if (!sheets.sketch) return editByKey(event, store, sheets);
    if (event.key === "Enter") finishBody();
    if (event.key === "Escape") setDrawing(false);
    if (event.key === "Backspace") sheets.sketch = corners = corners.slice(0, -1);
    sheets.draw();
  });
  byId("draw").addEventListener("click", () => setDrawing(!sheets.sketch));
  store.watch(() => (byId("hint").textContent = hintFor(store, sheets)));
}

/** @param {KeyboardEvent} event @param {Store} store @param {Sheets} sheets */
function editByKey(event, store, sheets) {
  const [body, vertex, { section }] = [store.body(), store.vertex(), store];
  if (event.key in ARROWS) {
    const { xScale, yScale } = sheets.frame();
    const [x, z] = [xScale, yScale].map((scale, n) => ARROWS[event.key][n] * roundStep(2 / scale) * (event.shiftKey ? 10 : 1));
    const moving = (vertex ? [vertex] : (body?.vertices ?? [])).flatMap((each) => sharedAt(section, each));
    if (body) move(section, moving, moving.map((at) => place(at.distance_m + x, at.elevation_m + z)));
    else sheets.pan(10 * x, 10 * z);
  } else if (event.key === "Escape") store.select(vertex ? store.bodyIndex : -1);
  else if (body && ["Delete", "Backspace"].includes(event.key)) {
    if (!vertex) section.bodies.splice(store.bodyIndex, 1);
    else if (removeVertex(body, store.vertexIndex)) store.vertexIndex %= body.vertices.length;
    if (!vertex) store.bodyIndex = -1;
  } else if (body && vertex && ["+", "Insert"].includes(event.key)) splitEdge(section, body, store.vertexIndex++);
  else if (vertex && event.key.toLowerCase() === "l") {
    const free = vertex.free ? "" : "xz";
    for (const each of sharedAt(section, vertex)) each.free = free;
  } else return;
  event.preventDefault();
  store.commit();
}

/** @param {Store} store @param {Sheets} sheets */
function hintFor(store, sheets) {
  if (sheets.sketch) return gettext("Click each corner, then the first one again. What is above the ground does not count. Esc cancels.");
  if (store.vertex()) return gettext("Arrows move the vertex, + adds one, Delete removes it, L locks it. Drag with Alt to part a shared vertex.");
  if (store.body()) return gettext("Drag a vertex or the whole body. Drag the dot on an edge to add a vertex. Vertices that meet are shared.");
  return gettext("Draw a body, or click one to edit it. Drag to pan and scroll to zoom; with Shift, only the depth.");
}
