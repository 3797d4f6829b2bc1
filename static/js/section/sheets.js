// Draws the two sheets of the editor: the anomaly above, the section below.
import { byId, fill, svg } from "../lib/dom.js";
import { format, formatNumber, gettext } from "../lib/i18n.js";
import { MARGIN, axes, clipped, curve, frameOf, legend, rangeOf, rectangle } from "./chart.js";
import { mean } from "./gravity.js";
import { between, centroidOf, edgesOf, place, sharedAt } from "./model.js";

/** @typedef {import("./model.js").Place} Place */
/** @typedef {import("./chart.js").Frame} Frame */
/** @typedef {ReturnType<typeof createSheets>} Sheets */

const SHORTEST_SPLIT_PX = 36;
const SPAN_M = [1, 1e7];
const KILOMETRES_FROM_M = 10_000;

/** @param {import("./store.js").Store} store */
export function createSheets(store) {
  const [curves, earth] = [byId("curves"), byId("earth")];
  let across = [0, 1];
  let up = [0, 1];
  let gravity = [0, 0];

  /** @param {Element} element @param {number} top @param {number} bottom */
  const boxOf = (element, top, bottom) => ({
    left: MARGIN.left, right: element.clientWidth - MARGIN.right, top, bottom: element.clientHeight - bottom,
  });

  function drawCurves() {
    const { section, response } = store;
    const distances = section.stations.map((each) => each.distance_m);
    const observed = section.stations.map((each) => each.observed_mgal);
    /** @type {import("./chart.js").Series[]} */
    const all = [
      { label: gettext("Observed"), colour: "#17242d", values: observed, style: "dots" },
      { label: gettext("Computed"), colour: "#d55e00", values: response.computed },
    ];
    // The scale holds still while the curves fit in it, or it would swim under a drag.
    const [low, high] = rangeOf([...observed, ...response.computed], 0);
    if (low < gravity[0] || high > gravity[1] || high - low < (gravity[1] - gravity[0]) / 2) gravity = rangeOf([low, high], 0.15);
    const body = store.body();
    if (body && section.bodies.length > 1) {
      const values = response.byBody[store.bodyIndex].map((each) => each + response.offset);
      all.push({ label: body.name, colour: body.colour, values, style: "dashes" });
    }
    const frame = frameOf(boxOf(curves, 28, 6), across, gravity);
    const misfits = observed.map((value, n) => (value === null ? "" : `M${frame.x(distances[n])} ${frame.y(value)}V${frame.y(response.computed[n])}`));
    fill(
      curves,
      axes(frame, gettext("Anomaly (mGal)")),
      clipped(frame, svg("path", { d: misfits.join(""), stroke: "#d55e00", opacity: 0.3 }), ...all.map((each) => curve(frame, distances, each))),
      legend(frame, all),
    );
  }

  function drawEarth() {
    const { section, response: { ground } } = store;
    const frame = sheets.frame();
    const [left, right] = across.map((x) => place(x, ground.at(x)));
    const surface = [left, ...ground.points.filter(({ distance_m: x }) => x > across[0] && x < across[1]), right];
    const closedAt = (/** @type {number} */ z) => pixels(frame, [...surface, place(across[1], z), place(across[0], z)]);
    const hadFocus = earth.contains(document.activeElement);
    const [unit, title] = Math.max(-up[0], up[1]) < KILOMETRES_FROM_M ? [1, gettext("Elevation (m)")] : [1000, gettext("Elevation (km)")];
    const exaggeration = format(gettext("Vertical scale ×{factor}"), { factor: formatNumber(frame.yScale / frame.xScale, 1) });
    fill(
      earth,
      clipped(
        frame,
        svg("rect", { class: "sky", ...rectangle(frame.box) }),
        svg("polygon", { class: "rock", points: closedAt(up[0]) }),
        ...section.bodies.map((body, n) =>
          svg("polygon", { class: `body ${body === store.body() ? "selected" : ""}`, points: pixels(frame, body.vertices), fill: body.colour, "data-body": n }),
        ),
        section.cut_at_ground && svg("polygon", { class: "air", points: closedAt(up[1]) }),
        svg("polyline", { class: "ground", points: pixels(frame, surface) }),
        ...section.bodies.map((body) => label(frame, body)),
      ),
      axes(frame, title, { withDistances: true, unit }),
      svg("text", { x: frame.box.right, y: frame.box.bottom + 28, "text-anchor": "end" }, exaggeration),
      clipped(frame, ...(sheets.sketch ? sketchMarks(frame, sheets.sketch) : handles(frame, store))),
    );
    if (hadFocus) sheets.focus();
  }

  /** @param {number[]} range @param {number} centre @param {number} factor */
  function scaled(range, centre, factor) {
    const span = (range[1] - range[0]) * factor;
    return span < SPAN_M[0] || span > SPAN_M[1] ? range : range.map((each) => centre + (each - centre) * factor);
  }

  const unseenCount = () =>
    store.section.bodies
      .flatMap((body) => body.vertices)
      .filter(({ distance_m: x, elevation_m: z }) => x < across[0] || x > across[1] || z < up[0] || z > up[1]).length;

  const sheets = {
    earth,
    /** The corners of a body being drawn. @type {Place[] | null} */
    sketch: null,
    frame: () => frameOf(boxOf(earth, 4, 34), across, up),
    focus() {
      // In two steps, because leaving a field redraws the handles.
      earth.focus({ preventScroll: true });
      /** @type {HTMLElement | null} */ (earth.querySelector(".handle.selected"))?.focus({ preventScroll: true });
    },
    draw() {
      drawCurves();
      drawEarth();
    },
    showAll() {
      const { stations, bodies } = store.section;
      const [distances, corners] = [stations.map((each) => each.distance_m), bodies.flatMap((body) => body.vertices)];
      // A layer that runs on far beyond the stations would squeeze them out of sight.
      const [from, to] = rangeOf(distances, 0.5);
      across = rangeOf([...distances, ...corners.map((each) => each.distance_m).filter((x) => x > from && x < to)], 0.06);
      const heights = stations.map((each) => each.elevation_m);
      up = rangeOf([...heights, ...corners.map((each) => each.elevation_m), Math.min(...heights) - (across[1] - across[0]) / 7], 0.12);
      sheets.draw();
    },
    /** Shows all, if the change takes vertices out of sight. @param {() => void} change */
    follow(change) {
      const before = unseenCount();
      change();
      if (unseenCount() > before) sheets.showAll();
    },
    /** Above 1 shows more. @param {number} factor */
    zoom(factor, { centre = place(mean(across), up[1]), onlyDepth = false } = {}) {
      if (!onlyDepth) across = scaled(across, centre.distance_m, factor);
      up = scaled(up, centre.elevation_m, factor);
      sheets.draw();
    },
    /** @param {number} distance @param {number} elevation in metres */
    pan(distance, elevation) {
      [across, up] = [across.map((each) => each + distance), up.map((each) => each + elevation)];
      sheets.draw();
    },
  };
  sheets.showAll();
  store.watch(sheets.draw);
  new ResizeObserver(sheets.draw).observe(earth);
  return sheets;
}

/** @param {Frame} frame @param {Place[]} places */
const pixels = ({ x, y }, places) => places.map((each) => `${x(each.distance_m)},${y(each.elevation_m)}`).join(" ");

/** @param {Frame} frame @param {Place} at */
const centreAt = ({ x, y }, at) => ({ cx: x(at.distance_m), cy: y(at.elevation_m) });

/** @param {Frame} frame @param {import("./model.js").Body} body */
function label(frame, { vertices, density_g_cm3: density }) {
  const { cx, cy } = centreAt(frame, centroidOf(vertices));
  return svg("text", { class: "label", x: cx, y: cy + 4 }, formatNumber(density, 3));
}

/** @param {Frame} frame @param {Place[]} corners */
const sketchMarks = (frame, corners) => [
  svg("polygon", { class: "sketch", points: pixels(frame, corners) }),
  ...corners.map((each) => svg("circle", { class: "handle", r: 4, ...centreAt(frame, each) })),
];

/** @param {Frame} frame @param {import("./store.js").Store} store */
function handles(frame, store) {
  const vertices = store.body()?.vertices ?? [];
  const middles = edgesOf(vertices).map(([a, b], n) => {
    const length = Math.hypot((b.distance_m - a.distance_m) * frame.xScale, (b.elevation_m - a.elevation_m) * frame.yScale);
    return length > SHORTEST_SPLIT_PX && svg("circle", { class: "middle", r: 3.5, "data-edge": n, ...centreAt(frame, between(a, b)) });
  });
  const corners = vertices.flatMap((vertex, n) => [
    sharedAt(store.section, vertex).length > 1 && svg("circle", { class: "shared", r: 9.5, ...centreAt(frame, vertex) }),
    svg("circle", {
      class: `handle ${vertex.free ? "" : "locked"} ${n === store.vertexIndex ? "selected" : ""}`,
      r: 6,
      ...centreAt(frame, vertex),
      "data-vertex": n,
      tabindex: 0,
      role: "button",
      "aria-label": format(gettext("Vertex {number}, at {distance} m, elevation {elevation} m"), {
        number: n + 1, distance: formatNumber(vertex.distance_m), elevation: formatNumber(vertex.elevation_m),
      }),
    }),
  ]);
  return [...middles, ...corners];
}
