// From data to pixels along one axis. A range is held in the axis's own space: decades, if log.
import { language } from "../../lib/i18n.js";

/** @typedef {{ label: string, unit: string, log: boolean, reversed: boolean, limits: (number | null)[] }} Axis */
/** @typedef {[number, number]} Range */
/** @typedef {{ at: number, label: string, major: boolean }} Tick */

const PADDING = 0.05;
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/** NaN where the axis cannot show the value. @param {Axis} axis @param {number | null} value */
export function place(axis, value) {
  if (value == null) return NaN;
  if (!axis.log) return value;
  return value > 0 ? Math.log10(value) : NaN;
}

/** The range that shows all these values, within the axis's limits.
 * @param {Axis} axis @param {(number | null)[]} values @returns {Range} */
export function fit(axis, values) {
  const [lowLimit, highLimit] = axis.limits.map((limit) => place(axis, limit));
  const places = values.map((value) => place(axis, value));
  let [low, high] = [Infinity, -Infinity];
  for (const at of [...places, lowLimit, highLimit].filter(Number.isFinite)) {
    [low, high] = [Math.min(low, at), Math.max(high, at)];
  }
  if (low > high) return [0, 1];
  // Less than a decade would make a flat curve look rough.
  const lacking = axis.log ? Math.max(0, 1 - (high - low)) / 2 : 0;
  const margin = Math.max(lacking, (high - low) * PADDING) || Math.abs(low) * PADDING || 1;
  return [
    Number.isNaN(lowLimit) ? low - margin : lowLimit,
    Number.isNaN(highLimit) ? high + margin : highLimit,
  ];
}

export class Scale {
  /** `start` and `end` are the pixels of the low and high ends, unless the axis is reversed.
   * @param {Axis} axis @param {Range} range @param {number} start @param {number} end */
  constructor(axis, range, start, end) {
    this.axis = axis;
    this.range = range;
    this.start = axis.reversed ? end : start;
    this.length = axis.reversed ? start - end : end - start;
  }

  /** @param {number} at */
  pixelAt(at) {
    const [low, high] = this.range;
    // Browsers drop a path that reaches too far outside the picture.
    const fraction = Math.min(Math.max((at - low) / (high - low), -1e3), 1e3);
    return this.start + fraction * this.length;
  }

  /** @param {number | null} value */
  pixel(value) {
    return this.pixelAt(place(this.axis, value));
  }

  /** The range between two pixels. @param {number[]} pixels @returns {Range} */
  between(pixels) {
    const [low, high] = this.range;
    const ends = pixels.map((pixel) => low + ((pixel - this.start) / this.length) * (high - low));
    return [Math.min(...ends), Math.max(...ends)];
  }

  /** @param {number} spacing the least distance between labels, in pixels @returns {Tick[]} */
  ticks(spacing) {
    const [low, high] = this.range;
    const count = Math.max(2, Math.abs(this.length) / spacing);
    if (this.axis.log && high - low >= 0.9) return logTicks(low, high, count);
    const [from, to] = this.axis.log ? [10 ** low, 10 ** high] : [low, high];
    return roundValues(from, to, count, this.axis.unit === "°").map((value) => ({
      at: place(this.axis, value),
      label: formatValue(value, 10),
      major: true,
    }));
  }
}

/** @param {number} value @param {number} [digits] significant ones, at most */
export function formatValue(value, digits = 6) {
  const size = Math.abs(value);
  const notation = size && (size < 1e-4 || size >= 1e7) ? "scientific" : "standard";
  const style = { maximumSignificantDigits: digits, useGrouping: false };
  return (value || 0).toLocaleString(language, { ...style, notation });
}

/** @param {number} low @param {number} high @param {number} count @param {boolean} isAngle */
function roundValues(low, high, count, isAngle) {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const steps = [1, 2, 5, 10].map((each) => each * power);
  if (isAngle && rough > 10) steps.unshift(15, 30, 45, 90, 180);
  const step = steps.find((each) => each >= rough * 0.9) ?? rough;
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length: Math.min(length || 0, 100) }, (_, n) => (first + n) * step);
}

/** @param {number} low @param {number} high @param {number} count */
function logTicks(low, high, count) {
  const perDecade = count / (high - low);
  const stride = Math.ceil(0.6 / perDecade);
  const asPowers = low < -4 || high >= 6;
  const labelled = perDecade >= 1.9 && !asPowers ? [1, 2, 5] : [1];
  const multiples = stride > 1 ? [1] : [1, 2, 3, 4, 5, 6, 7, 8, 9];
  const ticks = [];
  for (let decade = Math.floor(low); decade <= high; decade++) {
    for (const multiple of multiples) {
      const major = multiple === 1 && decade % stride === 0;
      const text = asPowers ? powerOfTen(decade) : formatValue(multiple * 10 ** decade);
      const label = major || (multiple > 1 && labelled.includes(multiple)) ? text : "";
      ticks.push({ at: decade + Math.log10(multiple), label, major });
    }
  }
  return ticks.filter(({ at }) => at >= low - 1e-9 && at <= high + 1e-9);
}

/** @param {number} exponent */
const powerOfTen = (exponent) =>
  `10${String(exponent).replace("-", "⁻").replace(/\d/g, (digit) => SUPERSCRIPTS[+digit])}`;
