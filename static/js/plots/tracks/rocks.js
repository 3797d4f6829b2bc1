// A column of named intervals: lithology, core descriptions or formation tops.
import { el, fill, svg } from "../../lib/dom.js";

/** @typedef {{ name: string, description: string, classes: string[],
 *   intervals: [number, number, string][] }} ColumnSpec */
/** @typedef {import("./view.js").View} View */

const LABEL_HEIGHT_PX = 13;
// The customary colours, for the rocks whose Spanish or English name comes first in a label.
const USUAL = Object.entries({
  "#f2b872": /grava|conglom|gravel/i,
  "#f7e58b": /aren|sand/i,
  "#d9cba3": /limo|silt/i,
  "#b3b9a4": /arcill|lutit|pizarr|clay|shale/i,
  "#bcd9c2": /marg|marl/i,
  "#a9cdee": /caliz|limest|chalk/i,
  "#c5b8e6": /dolom/i,
  "#f3c1da": /yeso|anh[iy]dr|gypsum|halit/i,
});

/** No two classes of a column share a colour. @param {string[]} labels */
function coloursOf(labels) {
  /** @type {Map<string, string>} */
  const colours = new Map();
  for (const label of new Set(labels)) {
    const found = USUAL.map(([colour, words]) => ({ colour, at: label.search(words) }));
    const usual = found.filter(({ at }) => at >= 0).sort((a, b) => a.at - b.at)[0]?.colour;
    const isFree = usual && ![...colours.values()].includes(usual);
    const hue = Math.round((colours.size * 137.5 + 15) % 360);
    colours.set(label, isFree ? usual : `hsl(${hue} 38% ${colours.size % 2 ? 74 : 84}%)`);
  }
  return colours;
}

export class RockColumn {
  /** @param {ColumnSpec} spec @param {(number | null)[]} depths */
  constructor(spec, depths) {
    this.spec = { ...spec, shown: true };
    this.depths = depths;
    this.colours = coloursOf(spec.classes);
    this.readout = el("div", { class: "track-class" });
    this.body = svg("svg", { role: "img", "aria-label": spec.description || spec.name });
    const name = el("b", { title: spec.description }, spec.name);
    const head = el("div", { class: "track-head" }, name, this.readout);
    this.element = el("div", { class: "track rocks" }, head, this.body);
  }

  choices() {
    return [this.spec];
  }

  legend() {
    const entries = [...this.colours].map(([label, colour]) =>
      el("li", {}, svg("svg", { "aria-hidden": "true" }, svg("rect", { fill: colour })), label),
    );
    return el("ul", { class: "tracks-legend", "aria-label": this.spec.name }, ...entries);
  }

  /** @param {View} view */
  draw({ y, height }) {
    const beds = this.spec.intervals.flatMap(([from, to, label]) => {
      const [top, bottom] = [Math.max(y.pixel(from), -1), Math.min(y.pixel(to), height + 1)];
      if (bottom <= top) return [];
      const colour = this.colours.get(label);
      return [
        svg("rect", { y: top, width: "100%", height: bottom - top, fill: colour }),
        bottom - top >= LABEL_HEIGHT_PX && svg("text", { x: 4, y: (top + bottom) / 2 + 4 }, label),
      ];
    });
    fill(this.body, ...beds);
  }

  /** @param {number | null} step */
  read(step) {
    const depth = (step === null ? null : this.depths[step]) ?? NaN;
    const beds = this.spec.intervals.filter(([top, bottom]) => top <= depth && depth <= bottom);
    this.readout.textContent = beds.at(-1)?.[2] ?? "";
  }
}
