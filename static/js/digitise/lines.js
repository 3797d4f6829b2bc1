// The geometry of contours, in pixels of the scan. Nothing here changes what it is given.

/** @typedef {[number, number]} Pixel */
/** @typedef {{ pixels: Pixel[], value_mgal: number | null, stops: string[] }} Contour */

const JOINT_PX = 20; // ends that tracing has brought this near are one place

/** @param {Pixel} one @param {Pixel} other */
export const distance = (one, other) => Math.hypot(one[0] - other[0], one[1] - other[1]);

/** @param {Contour} contour */
export const endsOf = ({ pixels }) => [pixels[0], pixels[pixels.length - 1]];

/** @param {Contour} contour */
export function isClosed(contour) {
  const [first, last] = endsOf(contour);
  return contour.pixels.length > 3 && distance(first, last) === 0;
}

/** The nearest place on a line, which lies after its vertex `index`.
 * @param {Pixel[]} pixels @param {Pixel} to */
export function nearestOn(pixels, to) {
  let best = { index: 0, pixel: pixels[0], distance: Infinity };
  for (let index = 0; index < pixels.length - 1; index++) {
    const [x, y] = pixels[index];
    const [dx, dy] = [pixels[index + 1][0] - x, pixels[index + 1][1] - y];
    const share = Math.min(Math.max(((to[0] - x) * dx + (to[1] - y) * dy) / (dx * dx + dy * dy) || 0, 0), 1);
    /** @type {Pixel} */
    const pixel = [x + share * dx, y + share * dy];
    const apart = distance(pixel, to);
    if (apart < best.distance) best = { index, pixel, distance: apart };
  }
  return best;
}

/** The index of the least of some distances, or -1 if none is within reach.
 * @param {number[]} distances @param {number} reach */
export function nearestWithin(distances, reach) {
  return distances.reduce((best, each, n) => (each <= (distances[best] ?? reach) ? n : best), -1);
}

/** The indices of the contours that a stroke crosses, in order, and again if it crosses one again.
 * @param {Contour[]} contours @param {Pixel} from @param {Pixel} to */
export function crossedBy(contours, from, to) {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const aside = (/** @type {Pixel} */ [x, y]) => (x - from[0]) * dy - (y - from[1]) * dx;
  const along = (/** @type {Pixel} */ [x, y]) => ((x - from[0]) * dx + (y - from[1]) * dy) / (dx * dx + dy * dy);
  const crossings = contours.flatMap(({ pixels }, index) =>
    pixels.slice(1).flatMap((end, n) => {
      const [before, after] = [aside(pixels[n]), aside(end)];
      if (before > 0 === after > 0) return [];
      const at = along(pixels[n]) + ((along(end) - along(pixels[n])) * before) / (before - after);
      return at >= 0 && at <= 1 ? [{ index, at }] : [];
    }),
  );
  return crossings.sort((one, other) => one.at - other.at).map(({ index }) => index);
}

/** @param {Contour} contour @returns {Contour} */
const reversed = (contour) => ({ ...contour, pixels: [...contour.pixels].reverse(), stops: [...contour.stops].reverse() });

/** Turned so that its last end is the nearer to a place. @param {Contour} contour @param {Pixel} place */
function towards(contour, place) {
  const [first, last] = endsOf(contour);
  return distance(first, place) < distance(last, place) ? reversed(contour) : contour;
}

/** @param {Contour} contour @param {Pixel} pixel @returns {Contour} */
export function extended(contour, pixel) {
  const { pixels, stops } = towards(contour, pixel);
  return { ...contour, pixels: [...pixels, pixel], stops: [stops[0], ""] };
}

/** @param {Contour} contour @returns {Contour} */
export const closed = (contour) => ({ ...contour, pixels: [...contour.pixels, contour.pixels[0]], stops: ["closed", "closed"] });

/** By their nearest ends. Two halves of a ring close it.
 * @param {Contour} one @param {Contour} other @returns {Contour} */
export function joined(one, other) {
  const pairs = [one, reversed(one)].flatMap((head) => [other, reversed(other)].map((tail) => [head, tail]));
  const gaps = pairs.map(([head, tail]) => distance(endsOf(head)[1], endsOf(tail)[0]));
  const [head, tail] = pairs[nearestWithin(gaps, Infinity)];
  const stops = [head.stops[0], tail.stops[1]];
  const whole = { pixels: [...head.pixels, ...tail.pixels], value_mgal: one.value_mgal ?? other.value_mgal, stops };
  const [first, last] = endsOf(whole);
  return stops.includes("traced") && distance(first, last) < JOINT_PX ? closed(whole) : whole;
}

/** Two parts, or a ring opened. @param {Contour} contour @param {Pixel} at @returns {Contour[]} */
export function cut(contour, at) {
  const { index, pixel } = nearestOn(contour.pixels, at);
  const [before, after] = [contour.pixels.slice(0, index + 1), contour.pixels.slice(index + 1)];
  if (isClosed(contour)) return [{ ...contour, pixels: [...after, ...before.slice(1)], stops: ["", ""] }];
  return [
    { ...contour, pixels: [...before, pixel], stops: [contour.stops[0], ""] },
    { ...contour, pixels: [pixel, ...after], stops: ["", contour.stops[1]] },
  ];
}

/** With a vertex moved, or taken out. A ring stays closed.
 * @param {Contour} contour @param {number} index @param {Pixel | null} pixel @returns {Contour} */
export function withVertex(contour, index, pixel) {
  const isRing = isClosed(contour);
  const pixels = contour.pixels.slice(0, isRing ? -1 : undefined);
  if (pixel) pixels[index % pixels.length] = pixel;
  else if (pixels.length > (isRing ? 3 : 2)) pixels.splice(index % pixels.length, 1);
  return { ...contour, pixels: isRing ? [...pixels, pixels[0]] : pixels };
}
