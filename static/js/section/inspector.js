// The list of bodies, and the forms of the selected body, the selected vertex and the section.
import { byId, el, fill, svg } from "../lib/dom.js";
import { format, formatNumber, gettext } from "../lib/i18n.js";
import { numberInput, numberText } from "../lib/number-input.js";
import { move, removeVertex, sharedAt, splitEdge } from "./model.js";

/** @typedef {import("./store.js").Store} Store */
/** @typedef {import("./model.js").Body} Body */
/** @typedef {import("./model.js").Vertex} Vertex */
/** @typedef {import("../lib/dom.js").Attributes} Attributes */
/** @typedef {import("../lib/number-input.js").Options} NumberOptions */

const DENSITY = { min: 0, max: 25 };
const LENGTH = { min: -1e8, max: 1e8 };
const FIT_RANGE = 0.2; // on each side, when a density is first set free
const FREEDOMS = [
  ["", gettext("Locked")],
  ["z", gettext("Up and down")],
  ["x", gettext("Sideways")],
  ["xz", gettext("In any direction")],
];

/** Controls that show a part of the store, and write to it as they are used.
 * @template T @param {Store} store @param {() => T | undefined} subject */
function formOf(store, subject) {
  /** @template {HTMLInputElement | HTMLSelectElement} C
   * @param {C} control @param {(subject: T) => unknown} read @param {(subject: T, control: C) => unknown} write */
  function bind(control, read, write) {
    let isTyping = false;
    control.addEventListener("input", () => {
      const now = subject();
      isTyping = true;
      if (now && control.checkValidity()) write(now, control);
      store.preview();
      isTyping = false;
    });
    control.addEventListener("change", store.commit);
    store.watch(() => {
      const now = subject();
      if (now && !isTyping) Object.assign(control, control.type === "checkbox" ? { checked: read(now) } : { value: read(now) ?? "" });
    });
    return control;
  }
  /** @param {string} label @param {HTMLElement} control */
  const field = (label, control, kind = "") => el("label", { class: kind }, el("span", {}, label), control);

  return {
    /** @param {string} label @param {NumberOptions & { refusalOf?: (subject: T, value: number) => string | false }} options
     * @param {(subject: T) => number | null | undefined} read @param {(subject: T, value: number) => unknown} write NaN if empty */
    number(label, { refusalOf, ...options }, read, write) {
      const now = () => /** @type {T} */ (subject());
      const input = numberInput({
        ...options,
        refusal: (value) => refusalOf?.(now(), value) ?? false,
        onCommit: (value) => (write(now(), value), store.commit()),
      });
      /** A refused entry stays in sight, until what it was meant for changes. @type {unknown[]} */
      let shown = [];
      store.watch(() => {
        if (!subject() || (shown[0] === now() && shown[1] === read(now()))) return;
        shown = [now(), read(now())];
        input.set(read(now()));
      });
      input.input.setAttribute("aria-label", label); // or the reason would become part of its name
      return field(label, input.element);
    },
    /** @param {string} label @param {Attributes} attributes
     * @param {(subject: T) => number} read @param {(subject: T, value: number) => unknown} write */
    slider: (label, attributes, read, write) =>
      field(label, bind(el("input", { type: "range", ...attributes }), read, (now, input) => write(now, input.valueAsNumber))),
    /** @param {string} label @param {string} type @param {(subject: T) => string} read @param {(subject: T, value: string) => unknown} write */
    text: (label, type, read, write, kind = "") =>
      field(label, bind(el("input", { type, maxlength: 200 }), read, (now, input) => write(now, input.value)), kind),
    /** @param {string} label @param {(subject: T) => boolean} read @param {(subject: T, value: boolean) => unknown} write */
    check: (label, read, write) =>
      el("label", { class: "check wide" }, bind(el("input", { type: "checkbox" }), read, (now, input) => write(now, input.checked)), label),
    /** @param {string} label @param {(subject: T) => Vertex[]} vertices */
    freedom(label, vertices) {
      const options = FREEDOMS.map(([value, words]) => el("option", { value }, words));
      const select = el("select", {}, ...options, el("option", { value: "mixed", disabled: true }, gettext("Each its own way")));
      const read = (/** @type {T} */ now) => (new Set(vertices(now).map((each) => each.free)).size > 1 ? "mixed" : vertices(now)[0].free);
      const write = (/** @type {T} */ now) =>
        vertices(now).flatMap((each) => sharedAt(store.section, each)).forEach((each) => (each.free = select.value));
      return field(label, bind(select, read, write), "wide");
    },
    /** @param {string} label @param {(subject: T) => unknown} act */
    button(label, act) {
      const onclick = () => (act(/** @type {T} */ (subject())), store.commit());
      return el("button", { type: "button", class: "button", onclick }, label);
    },
    /** Shown while there is a subject. @param {string} title @param {...HTMLElement} controls */
    group(title, ...controls) {
      const group = el("section", {}, el("h2", {}, title), el("div", { class: "form" }, ...controls));
      store.watch(() => (group.hidden = !subject()));
      return group;
    },
  };
}

/** @param {(number | null)[] | null} interval @param {number} end @param {number} value NaN for none */
const setEnd = (interval, end, value) => interval && (interval[end] = Number.isNaN(value) ? null : value);

/** Why an end would turn its interval over, if it would.
 * @param {(number | null)[] | null} interval @param {number} end @param {number} value */
function turnsOver(interval, end, value) {
  const other = interval?.[1 - end] ?? null;
  if (other === null || (end ? value > other : value < other)) return false;
  return format(end ? gettext("It must be greater than {limit}.") : gettext("It must be less than {limit}."), { limit: numberText(other) });
}

/** @param {Store} store */
function bodyForm(store) {
  const form = formOf(store, store.body);
  const density = (/** @type {Body} */ body) => body.density_g_cm3;
  const setDensity = (/** @type {Body} */ body, /** @type {number} */ value) => (body.density_g_cm3 = value);
  const limits = [gettext("Least density"), gettext("Greatest density")].map((label, end) =>
    form.number(label, { ...DENSITY, refusalOf: (body, value) => turnsOver(body.density_range_g_cm3, end, value) }, (body) => body.density_range_g_cm3?.[end], (body, value) => setEnd(body.density_range_g_cm3, end, value)),
  );
  store.watch(() => limits.forEach((each) => (each.hidden = !store.body()?.density_range_g_cm3)));
  const around = (/** @type {Body} */ body) =>
    [Math.max(density(body) - FIT_RANGE, DENSITY.min), Math.min(density(body) + FIT_RANGE, DENSITY.max)].map((each) => Number(each.toFixed(2)));
  return form.group(
    gettext("Body"),
    form.text(gettext("Name"), "text", (body) => body.name, (body, name) => (body.name = name)),
    form.text(gettext("Colour"), "color", (body) => body.colour, (body, colour) => (body.colour = colour)),
    form.number(gettext("Density (g/cm³)"), DENSITY, density, setDensity),
    form.slider(gettext("Lighter or denser"), { min: 1.5, max: 3.5, step: 0.01 }, density, setDensity),
    form.check(gettext("A fit may change the density"), (body) => !!body.density_range_g_cm3, (body, isFree) => (body.density_range_g_cm3 = isFree ? around(body) : null)),
    ...limits,
    form.freedom(gettext("A fit may move its vertices"), (body) => body.vertices),
    ...[gettext("Strike from (m)"), gettext("Strike to (m)")].map((label, end) =>
      form.number(
        label,
        { ...LENGTH, optional: true, placeholder: end ? "∞" : "−∞", refusalOf: (body, value) => turnsOver(body.strike_m, end, value) },
        (body) => body.strike_m[end],
        (body, value) => setEnd(body.strike_m, end, value),
      ),
    ),
    form.button(gettext("Delete body"), () => (store.section.bodies.splice(store.bodyIndex, 1), store.select(-1))),
  );
}

/** @param {Store} store */
function vertexForm(store) {
  const form = formOf(store, store.vertex);
  const body = () => /** @type {Body} */ (store.body());
  /** @param {string} label @param {"distance_m" | "elevation_m"} axis */
  function coordinate(label, axis) {
    /** @param {import("./model.js").Section} section @param {Vertex} vertex @param {number} value */
    function moveTo(section, vertex, value) {
      const shared = sharedAt(section, vertex);
      return move(section, shared, shared.map(() => ({ ...vertex, [axis]: value })));
    }
    const refusalOf = (/** @type {Vertex} */ vertex, /** @type {number} */ value) =>
      !moveTo(structuredClone(store.section), vertex, value) && gettext("The body's outline would cross itself.");
    return form.number(label, { ...LENGTH, refusalOf }, (vertex) => Number(vertex[axis].toFixed(3)), (vertex, value) => moveTo(store.section, vertex, value));
  }
  return form.group(
    gettext("Vertex"),
    coordinate(gettext("Distance (m)"), "distance_m"),
    coordinate(gettext("Elevation (m)"), "elevation_m"),
    form.freedom(gettext("A fit may move it"), (vertex) => [vertex]),
    form.button(gettext("Add vertex"), () => splitEdge(store.section, body(), store.vertexIndex++)),
    form.button(gettext("Delete vertex"), () => removeVertex(body(), store.vertexIndex) && store.select(store.bodyIndex)),
  );
}

/** @param {Store} store */
function sectionForm(store) {
  const form = formOf(store, () => store.section);
  return form.group(
    gettext("Section"),
    form.text(gettext("Title"), "text", (section) => section.title, (section, title) => (section.title = title), "wide"),
    form.number(gettext("Background (g/cm³)"), DENSITY, (section) => section.background_g_cm3, (section, value) => (section.background_g_cm3 = value)),
    form.number(gettext("Offset (mGal)"), { min: -1e5, max: 1e5 }, () => Number(store.response.offset.toFixed(3)), (section, value) =>
      Object.assign(section, { offset_mgal: value, fit_offset: false }),
    ),
    form.check(gettext("Keep the offset that fits best"), (section) => section.fit_offset, (section, isOn) =>
      Object.assign(section, { offset_mgal: store.response.offset, fit_offset: isOn }),
    ),
    form.check(gettext("Cut bodies at the ground"), (section) => section.cut_at_ground, (section, isOn) => (section.cut_at_ground = isOn)),
  );
}

/** @param {Store} store @param {() => void} focusSection */
function bodyList(store, focusSection) {
  const list = el("ul");
  let shown = "";
  store.watch(() => {
    const { bodies } = store.section;
    const state = JSON.stringify([store.bodyIndex, bodies.map((each) => [each.name, each.colour, each.density_g_cm3])]);
    if (state === shown) return;
    shown = state;
    const items = bodies.map((body, n) => {
      // From the keyboard, go on to the body's vertices.
      const onclick = (/** @type {MouseEvent} */ { detail }) => (store.select(n, detail ? -1 : 0), focusSection());
      const swatch = svg("svg", { width: 14, height: 14, "aria-hidden": "true" }, svg("rect", { width: 14, height: 14, rx: 3, fill: body.colour }));
      const words = [el("span", { class: "name" }, body.name), el("span", {}, formatNumber(body.density_g_cm3, 3))];
      return el("li", {}, el("button", { type: "button", class: "button quiet", "aria-current": String(n === store.bodyIndex), onclick }, swatch, ...words));
    });
    fill(list, ...items, !items.length && el("li", { class: "muted" }, gettext("None yet. Draw one, or add a block.")));
  });
  return list;
}

/** @param {Store} store @param {() => void} focusSection */
export function startInspector(store, focusSection) {
  // A press on the drawing selects another body before the field is left.
  const commitEntry = () => document.activeElement?.matches(".number-input input") && document.activeElement.dispatchEvent(new Event("change"));
  byId("earth").addEventListener("pointerdown", commitEntry, { capture: true });
  fill(byId("inspector"), el("h2", {}, gettext("Bodies")), bodyList(store, focusSection), bodyForm(store), vertexForm(store), sectionForm(store));
}
