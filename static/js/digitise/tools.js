// What a click on the scan does while tracing.
import { messageOf } from "../lib/http.js";
import { format, gettext } from "../lib/i18n.js";
import { crossedBy, cut, distance, extended, isClosed, joined, nearestOn, nearestWithin, withVertex } from "./lines.js";

/** @typedef {import("./lines.js").Pixel} Pixel */
/** @typedef {import("./lines.js").Contour} Contour */
/** @typedef {import("./sheet.js").Tool & { name: string, hint: string }} NamedTool */
/** @typedef {object} Panel
 * @property {(text: string) => void} say
 * @property {() => void} askValue
 * @property {() => [number, number]} run the first value and the step */

const ON_INK_PX = 3; // a click this near a traced line means that line, whatever the zoom

/** Clicking adds a point or chooses one, and dragging moves it.
 * @param {import("./sheet.js").Sheet} sheet @param {"control" | "stations"} list
 * @param {object} blank @param {() => void} then @returns {import("./sheet.js").Tool} */
export function pointTool(sheet, list, blank, then) {
  const { store } = sheet;
  const near = (/** @type {Pixel} */ pixel) => nearestWithin(store.work[list].map((each) => distance(each.pixel, pixel)), sheet.reach);
  return {
    click(pixel) {
      const index = near(pixel);
      if (index < 0) store.add(list, { pixel, ...blank });
      else store.choose({ list, index });
      then();
    },
    grab(from) {
      const index = near(from);
      return index >= 0 && ((pixel) => store.preview(store.replacing({ list, index }, { ...store.work[list][index], pixel })));
    },
  };
}

/** @param {import("./sheet.js").Sheet} sheet @param {Panel} panel @returns {NamedTool[]} */
export function tracingTools(sheet, { say, askValue, run }) {
  const { store } = sheet;
  const place = (/** @type {number} */ index) => /** @type {const} */ ({ list: "contours", index });
  const chosenIndex = () => store.chosen?.index ?? -1;
  /** @param {Pixel} pixel */
  const contourAt = (pixel, reach = sheet.reach) =>
    nearestWithin(store.work.contours.map((each) => nearestOn(each.pixels, pixel).distance), reach);
  const tracedAt = (/** @type {Pixel} */ pixel) => contourAt(pixel, Math.max(sheet.reach / 2, ON_INK_PX));
  const vertexAt = (/** @type {Pixel} */ pixel) => nearestWithin(store.contour?.pixels.map((each) => distance(each, pixel)) ?? [], sheet.reach);
  const choose = (/** @type {number} */ index) => store.choose(index < 0 ? null : place(index));
  const put = (/** @type {Contour[]} */ ...parts) => store.replacing(place(chosenIndex()), ...parts);
  let queue = Promise.resolve();

  /** Quick clicks wait their turn, so each knows of the contours before it.
   * @param {(pixel: Pixel) => Promise<unknown>} act */
  const inTurn = (act) => (/** @type {Pixel} */ pixel) => {
    const { canvas } = sheet.stage;
    canvas.ariaBusy = "true";
    const mine = (queue = queue
      .then(() => act(pixel))
      .catch((error) => say(messageOf(error)))
      .then(() => void (queue === mine && (canvas.ariaBusy = "false"))));
  };

  /** @param {Pixel} pixel @returns {Promise<Contour | null>} */
  async function trace(pixel) {
    const { contour } = await store.ask("trace/", { x: pixel[0], y: pixel[1], snap: sheet.reach });
    if (!contour) say(gettext("There is no clear line there. Click on the ink, away from labels and crossings."));
    return contour;
  }

  /** @param {Pixel} pixel */
  async function traceOrChoose(pixel) {
    const index = tracedAt(pixel);
    if (index >= 0) choose(index);
    else {
      const contour = await trace(pixel);
      if (!contour) return;
      store.add("contours", contour);
    }
    askValue();
  }

  /** @param {Pixel} pixel */
  async function continueTo(pixel) {
    const [one, index] = [store.contour, tracedAt(pixel)];
    if (!one || isClosed(one) || store.work.contours[index] === one) return choose(index);
    const other = store.work.contours[index] ?? (await trace(pixel));
    if (!other || store.contour !== one) return;
    if (isClosed(other)) return say(gettext("That contour is closed, so nothing can be joined to it."));
    if (one.value_mgal !== null && (other.value_mgal ?? one.value_mgal) !== one.value_mgal) {
      return say(gettext("They have different values, so they were not joined."));
    }
    const whole = joined(one, other);
    const contours = store.work.contours.filter((each) => each !== other).map((each) => (each === one ? whole : each));
    store.change({ contours }, place(contours.indexOf(whole)));
  }

  /** @param {Pixel} from @param {Pixel} to */
  function giveRun(from, to) {
    const [first, step] = run();
    const crossed = crossedBy(store.work.contours, from, to);
    if (Number.isNaN(first + step)) return say(gettext("Give the first value and the step."));
    if (!crossed.length) return say(gettext("The line crosses no traced contour."));
    if (new Set(crossed).size < crossed.length) {
      return say(gettext("The line crosses a contour twice, so no value was given. Keep to one slope."));
    }
    const valueAt = (/** @type {number} */ rank) => Number((first + rank * step).toFixed(6));
    const contours = store.work.contours.map((each, n) => (crossed.includes(n) ? { ...each, value_mgal: valueAt(crossed.indexOf(n)) } : each));
    store.change({ contours }, null);
    say(format(gettext("Contours given a value: {count}."), { count: crossed.length }));
  }

  /** A tool of two clicks. @param {NamedTool} tool @param {Pixel} pixel @param {(from: Pixel) => void} finish */
  function anchored(tool, pixel, finish) {
    const from = tool.anchor;
    tool.anchor = from ? null : pixel;
    if (from) finish(from);
    sheet.stage.redraw();
  }

  return [
    {
      name: gettext("Trace a contour"),
      hint: gettext("Click on a contour to trace it, then type its value. Click on a traced one to choose it."),
      click: inTurn(traceOrChoose),
    },
    {
      name: gettext("Continue"),
      hint: gettext("Choose a contour, then click where it goes on: on the ink, or on another traced part."),
      click: inTurn(continueTo),
    },
    {
      name: gettext("Run of values"),
      hint: gettext("Click on both sides of neighbouring contours. Those between get their values in that order."),
      click(pixel) {
        anchored(this, pixel, (from) => giveRun(from, pixel));
      },
    },
    {
      name: gettext("Station"),
      hint: gettext("Click on a station, then type its value. Drag one to move it."),
      ...pointTool(sheet, "stations", { value_mgal: null }, askValue),
    },
    {
      name: gettext("Draw"),
      hint: gettext("Each click lengthens the chosen contour at its nearer end. With none chosen, it starts one. Escape lets go of it."),
      showsVertices: true,
      click(pixel) {
        if (store.contour && !isClosed(store.contour)) return store.change(put(extended(store.contour, pixel)));
        anchored(this, pixel, (from) => store.add("contours", { pixels: [from, pixel], value_mgal: null, stops: ["", ""] }));
      },
    },
    {
      name: gettext("Reshape"),
      hint: gettext("Choose a contour. Drag a vertex to move it, drag the line to add one, or click on one to remove it."),
      showsVertices: true,
      click(pixel) {
        const index = vertexAt(pixel);
        if (store.contour && index >= 0) store.change(put(withVertex(store.contour, index, null)));
        else choose(contourAt(pixel));
      },
      grab(from) {
        const [contour, vertex] = [store.contour, vertexAt(from)];
        if (!contour) return false;
        if (vertex >= 0) return (to) => store.preview(put(withVertex(contour, vertex, to)));
        const { index, distance: apart } = nearestOn(contour.pixels, from);
        const [before, after] = [contour.pixels.slice(0, index + 1), contour.pixels.slice(index + 1)];
        return apart < sheet.reach && ((to) => store.preview(put({ ...contour, pixels: [...before, to, ...after] })));
      },
    },
    {
      name: gettext("Cut"),
      hint: gettext("Click where a contour took a wrong turn. Then click on the wrong part with the first tool, and delete it."),
      click(pixel) {
        const index = contourAt(pixel);
        if (index >= 0) store.change(store.replacing(place(index), ...cut(store.work.contours[index], pixel)), place(index));
      },
    },
  ];
}
