// Seismic amplitudes: fetched, scaled and coloured, for the section and the 3D view alike.
import { el } from "../../lib/dom.js";
import { request } from "../../lib/http.js";
import { formatNumber, gettext } from "../../lib/i18n.js";
import { choice, slider, toggle } from "../viewer/controls.js";

const AGC_SAMPLES = 125; // half a second at 4 ms
const CLIPS_PERCENT = [90, 95, 98, 99, 99.9, 100];
const STEPS = 255; // odd, so that zero has a colour of its own

/** A section's grid and where to fetch it. themes/methods/seismic_segy/plots.py builds it.
 * @typedef {{ url: string, traces: number, samples: number, start_ms: number,
 *   interval_ms: number }} Section */
/** Traces and samples count from 1, and both ends are included.
 * @typedef {{ first: number, last: number, top: number, bottom: number }} Extent */
/** `values` holds one column after another.
 * @typedef {Extent & { columns: number, rows: number, values: Float32Array }} Patch */

/** @param {Section} section @returns {Extent} */
export const whole = (section) => ({ first: 1, last: section.traces, top: 1, bottom: section.samples });

/** @param {Section} section @param {Extent} extent @param {number} width @param {number} height
 * @param {AbortSignal} [signal] @returns {Promise<Patch>} */
export async function fetchPatch(section, extent, width, height, signal) {
  const columns = Math.min(width, extent.last - extent.first + 1);
  const rows = Math.min(height, extent.bottom - extent.top + 1);
  const query = Object.entries({ ...extent, columns, rows }).map((pair) => pair.join("="));
  const response = await request(`${section.url}?${query.join("&")}`, { signal });
  return { ...extent, columns, rows, values: new Float32Array(await response.arrayBuffer()) };
}

/** From the most negative amplitude to the most positive. */
const palettes = () => [
  { name: gettext("Grey"), stops: [[255, 255, 255], [0, 0, 0]] },
  { name: gettext("Red and blue"), stops: [[165, 15, 21], [255, 255, 255], [8, 48, 140]] },
  { name: gettext("Orange and black"), stops: [[217, 95, 2], [255, 255, 255], [0, 0, 0]] },
  { name: gettext("Peaks only"), stops: [[255, 255, 255], [255, 255, 255], [0, 0, 0]] },
];

/** What the user chose, and the controls that change it. */
export class Look {
  gain_db = 0;
  clip_percent = 99;
  agc = false;
  stops = palettes()[0].stops;

  /** @param {() => void} changed */
  controls(changed) {
    /** @param {Partial<Look>} values */
    const set = (values) => {
      Object.assign(this, values);
      changed();
    };
    const clips = CLIPS_PERCENT.map((percent) => `${formatNumber(percent, 1)} %`);
    const names = palettes().map((each) => each.name);
    const range = { min: -24, max: 24, step: 1, value: this.gain_db };
    return [
      slider(gettext("Gain"), range, (db) => `${db} dB`, (gain_db) => set({ gain_db })),
      toggle(gettext("AGC"), (agc) => set({ agc })),
      choice(gettext("Clip"), clips, CLIPS_PERCENT.indexOf(this.clip_percent), (n) =>
        set({ clip_percent: CLIPS_PERCENT[n] }),
      ),
      choice(gettext("Colours"), names, 0, (n) => set({ stops: palettes()[n].stops })),
    ];
  }

  /** @param {Patch} patch */
  shown(patch) {
    return this.agc ? balanced(patch) : patch.values;
  }

  /** The amplitude that gets the strongest colour. @param {Patch} patch */
  limit(patch) {
    const values = this.shown(patch);
    const stride = 2 * Math.floor(values.length / 100_000) + 1;
    const sizes = values.filter((value, n) => value !== 0 && n % stride === 0).map(Math.abs).sort();
    const clip = sizes[Math.round(((sizes.length - 1) * this.clip_percent) / 100)] ?? 1;
    return clip / 10 ** (this.gain_db / 20);
  }

  /** A canvas with one pixel for each value. @param {Patch} patch @param {number} limit */
  paint(patch, limit) {
    const { columns, rows } = patch;
    const values = this.shown(patch);
    const colours = colourTable(this.stops);
    const image = new ImageData(columns, rows);
    const pixels = new Uint32Array(image.data.buffer);
    for (let column = 0; column < columns; column++) {
      for (let row = 0; row < rows; row++) {
        const share = Math.min(Math.max(values[column * rows + row] / limit, -1), 1);
        pixels[row * columns + column] = colours[Math.round(((share + 1) * (STEPS - 1)) / 2)];
      }
    }
    const canvas = el("canvas", { width: columns, height: rows });
    canvas.getContext("2d")?.putImageData(image, 0, 0);
    return canvas;
  }
}

/** @param {number[][]} stops */
function colourTable(stops) {
  const bytes = new Uint8ClampedArray(4 * STEPS);
  for (let step = 0; step < STEPS; step++) {
    const place = (step / (STEPS - 1)) * (stops.length - 1);
    const below = Math.min(Math.floor(place), stops.length - 2);
    const mixed = stops[below].map((low, n) => low + (stops[below + 1][n] - low) * (place - below));
    bytes.set([...mixed, 255], 4 * step);
  }
  return new Uint32Array(bytes.buffer);
}

/** Automatic gain control: each value over the mean size of those around it in its trace.
 * @param {Patch} patch */
function balanced({ values, columns, rows, top, bottom }) {
  const half = Math.max(Math.round((AGC_SAMPLES * rows) / (bottom - top + 1) / 2), 2);
  const result = new Float32Array(values.length);
  const sums = new Float64Array(rows + 1);
  for (let start = 0; start < columns * rows; start += rows) {
    for (let row = 0; row < rows; row++) sums[row + 1] = sums[row] + Math.abs(values[start + row]);
    for (let row = 0; row < rows; row++) {
      const [from, to] = [Math.max(row - half, 0), Math.min(row + half + 1, rows)];
      const mean = (sums[to] - sums[from]) / (to - from);
      result[start + row] = mean > 0 ? values[start + row] / mean : 0;
    }
  }
  return result;
}

/** About `count` round values within a range.
 * @param {number} from @param {number} to @param {number} count @param {number} [finest] step */
export function roundValues(from, to, count, finest = 0) {
  const rough = Math.max((to - from) / Math.max(count, 1), finest);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((each) => each * power >= rough) ?? 10);
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_each, n) => (first + n) * step);
}
