// Builds static/dist/: a bundle for each module of static/js/pages/, and the base map.
import { cp, readdir, rm } from "node:fs/promises";
import { build } from "esbuild";
import { writeBasemap } from "./basemap.js";

const PAGES = "static/js/pages";
const OUT = "static/dist";

const pages = (await readdir(PAGES)).filter((name) => name.endsWith(".js"));
const common = { bundle: true, minify: true, outdir: OUT, target: "es2022" };

await rm(`${OUT}/chunks`, { recursive: true, force: true });
await Promise.all([
  build({
    ...common,
    entryPoints: pages.map((name) => `${PAGES}/${name}`),
    format: "esm",
    splitting: true,
    chunkNames: "chunks/[name]-[hash]",
  }),
  build({
    ...common,
    entryPoints: { "maplibre-worker": "maplibre-gl/dist/maplibre-gl-worker.mjs" },
    format: "esm",
  }),
  cp("static/images", `${OUT}/images`, { recursive: true }),
  writeBasemap(`${OUT}/basemap`),
]);
