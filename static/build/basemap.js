// The offline base map: Spain from es-atlas (IGN), the rest from world-atlas (Natural Earth).
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { feature, mesh } from "topojson-client";

const SPAIN = "724";
const DETAILED_COUNTRIES = ["012", "020", "250", "504", "620"]; // Spain's neighbours
const NO_PROVINCE = "54";

/** Former and Castilian names that the atlas lacks. @type {Record<string, string[]>} */
const OTHER_NAMES = {
  "07": ["Baleares", "Islas Baleares", "Balearic Islands"],
  15: ["La Coruña", "Coruña"],
  17: ["Gerona"],
  20: ["Guipúzcoa"],
  25: ["Lérida"],
  26: ["Rioja"],
  31: ["Nafarroa"],
  32: ["Orense"],
  48: ["Vizcaya"],
};

/** @param {string} path */
const atlas = async (path) => JSON.parse(await readFile(`node_modules/${path}.json`, "utf8"));

/** @param {any} topology @param {string} name @returns {any[]} */
const featuresOf = (topology, name) =>
  /** @type {any} */ (feature(topology, topology.objects[name])).features;

/** @param {any[]} features */
const collection = (features) => ({ type: "FeatureCollection", features });

/** @param {any} geometry @param {any} properties */
const asFeature = (geometry, properties) => ({ type: "Feature", properties, geometry });

/** @param {any} geometry @returns {number[][][][]} */
const polygonsOf = (geometry) =>
  geometry.type === "Polygon" ? [geometry.coordinates] : geometry.coordinates;

/** The atlas is spherical: on a plane, a ring must not jump at the antimeridian.
 * @param {number[][]} ring */
function unwrap(ring) {
  for (let n = 1; n < ring.length; n++) {
    ring[n][0] -= 360 * Math.round((ring[n][0] - ring[n - 1][0]) / 360);
  }
  const [first, last] = [ring[0], ring[ring.length - 1]];
  if (Math.abs(first[0] - last[0]) > 180) ring.push([last[0], -90], [first[0], -90], first);
}

/** A point at the centroid of the largest part. @param {any} geometry @param {object} about */
function labelOf(geometry, about) {
  const parts = polygonsOf(geometry).map(([ring]) => {
    let [area, x, y] = [0, 0, 0];
    ring.slice(1).forEach(([x1, y1], n) => {
      const [x0, y0] = ring[n];
      const cross = x0 * y1 - x1 * y0;
      [area, x, y] = [area + cross, x + (x0 + x1) * cross, y + (y0 + y1) * cross];
    });
    return { area: Math.abs(area), at: area ? [x / area / 3, y / area / 3] : ring[0] };
  });
  const { area, at } = parts.reduce((one, other) => (other.area > one.area ? other : one));
  return asFeature({ type: "Point", coordinates: at }, { ...about, area });
}

/** @param {any} spain */
function provinces(spain) {
  return featuresOf(spain, "provinces")
    .filter(({ id }) => id !== NO_PROVINCE)
    .map(({ id, geometry, properties: { name } }) => {
      const other_names = [...(name.includes("/") ? name.split("/") : []), ...(OTHER_NAMES[id] ?? [])];
      return asFeature(geometry, { code: id, name, other_names });
    });
}

/** @param {boolean} withSpain as one country among the others */
async function world(withSpain) {
  const coarse = await atlas("world-atlas/countries-50m");
  const fine = await atlas("world-atlas/countries-10m");
  const detailed = (/** @type {any} */ { id }) => DETAILED_COUNTRIES.includes(id) || (withSpain && id === SPAIN);
  const countries = [
    ...featuresOf(coarse, "countries").filter((each) => !detailed(each) && each.id !== SPAIN),
    ...featuresOf(fine, "countries").filter(detailed),
  ];
  countries.flatMap(({ geometry }) => polygonsOf(geometry).flat()).forEach(unwrap);
  // The two atlases disagree along Spain's frontiers; a band of land fills the slivers.
  const seam = mesh(fine, fine.objects.countries, (one, other) => {
    const ids = [one.id, other.id];
    return one !== other && ids.includes(SPAIN) && !ids.includes("504") && ids.every(Boolean);
  });
  return [
    ...countries.map(({ geometry }) => asFeature(geometry, { kind: "country" })),
    ...countries.map(({ geometry, properties }) => labelOf(geometry, { kind: "name", ...properties })),
    ...(withSpain ? [] : [asFeature(seam, { kind: "seam" })]),
  ];
}

/** @param {string} folder */
export async function writeBasemap(folder) {
  const spain = await atlas("es-atlas/es/municipalities");
  const outlines = provinces(spain);
  const inner = (/** @type {string} */ name) => mesh(spain, spain.objects[name], (a, b) => a !== b);
  const files = {
    provinces: outlines,
    world: await world(false),
    countries: await world(true),
    spain: [
      ...featuresOf(spain, "border").map(({ geometry }) => asFeature(geometry, { kind: "land" })),
      asFeature(inner("provinces"), { kind: "provinces" }),
      asFeature(inner("autonomous_regions"), { kind: "regions" }),
      ...outlines.map(({ geometry, properties }) => labelOf(geometry, { kind: "name", name: properties.name })),
    ],
    municipalities: [
      asFeature(inner("municipalities"), { kind: "limits" }),
      ...featuresOf(spain, "municipalities")
        .filter(({ geometry }) => geometry)
        .map(({ geometry, properties: { name } }) => labelOf(geometry, { kind: "name", name })),
    ],
  };
  await mkdir(folder, { recursive: true });
  for (const [name, features] of Object.entries(files)) {
    const steps = ["world", "countries"].includes(name) ? 1e3 : 1e4; // to a degree; both are finer than the atlases
    /** @param {string} _ @param {unknown} value */
    const rounded = (_, value) => (typeof value === "number" ? Math.round(value * steps) / steps : value);
    await writeFile(`${folder}/${name}.json`, JSON.stringify(collection(features), rounded));
  }
}
