// The axes around a section, and the colour bar under it.
import { Scale } from "../curves/scale.js";

/** @typedef {import("../curves/scale.js").Axis} Axis */
/** @typedef {{ left: number, top: number, width: number, height: number }} Box */

export const MARGIN = { left: 62, right: 20, top: 12, bottom: 104 };
export const INK = "#17242d";
const MUTED = "#53636e";
const BAR_PX = { top: 52, height: 12, width: 560 };

/** @param {Axis} axis */
const titleOf = ({ label, unit }) => (unit ? `${label} (${unit})` : label);

/** @param {CanvasRenderingContext2D} context @param {string} text
 * @param {number} x @param {number} y @param {CanvasTextAlign} [align] */
function write(context, text, x, y, align = "center", colour = MUTED) {
  Object.assign(context, { fillStyle: colour, textAlign: align, textBaseline: "middle" });
  context.fillText(text, x, y);
}

/** @param {CanvasRenderingContext2D} context @param {Scale} scale @param {number} y */
function ticksBelow(context, scale, y) {
  let free = -Infinity;
  for (const { at, label } of scale.ticks(70)) {
    const [x, half] = [scale.pixelAt(at), context.measureText(label).width / 2];
    const fits = label && x - half > free;
    context.fillStyle = MUTED;
    context.fillRect(Math.round(x), y, 1, fits ? 5 : 3);
    if (!fits) continue;
    write(context, label, x, y + 13);
    free = x + half + 8;
  }
}

/** @param {CanvasRenderingContext2D} context @param {Box} box @param {Scale} x @param {Scale} y */
export function drawAxes(context, { left, top, width, height }, x, y) {
  context.font = "12px system-ui, sans-serif";
  context.strokeStyle = MUTED;
  context.strokeRect(left + 0.5, top + 0.5, width, height);
  ticksBelow(context, x, top + height);
  for (const { at, label } of y.ticks(36)) {
    context.fillRect(left - 5, Math.round(y.pixelAt(at)), 5, 1);
    write(context, label, left - 8, y.pixelAt(at), "right");
  }
  write(context, titleOf(x.axis), left + width / 2, top + height + 32, "center", INK);
  context.save();
  context.rotate(-Math.PI / 2);
  write(context, titleOf(y.axis), -(top + height / 2), 12, "center", INK);
  context.restore();
}

/** @param {CanvasRenderingContext2D} context @param {Box} box @param {Axis} axis
 * @param {[number, number]} range @param {string[]} colours */
export function drawColourBar(context, box, axis, range, colours) {
  const width = Math.min(box.width, BAR_PX.width);
  const [left, top] = [box.left + (box.width - width) / 2, box.top + box.height + BAR_PX.top];
  colours.forEach((colour, n) => {
    context.fillStyle = colour;
    const start = Math.round(left + (n * width) / colours.length);
    context.fillRect(start, top, Math.ceil(width / colours.length), BAR_PX.height);
  });
  ticksBelow(context, new Scale(axis, range, left, left + width), top + BAR_PX.height);
  write(context, titleOf(axis), left + width / 2, top + BAR_PX.height + 29, "center", INK);
}
